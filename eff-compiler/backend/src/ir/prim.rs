//! The primitives of the intermediate language.

use base::typed::Primitive;

use super::ids::{DataId, GlobalId, HostId, Tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prim {
    /// Of two integers and a site, at which it panics if the result does not fit.
    Checked(Arithmetic),
    /// Of two integers. The result means nothing if it does not fit.
    Wrapping(Arithmetic),
    /// Of two integers, a site and an earlier fault: the first fault so far.
    Overflow(Arithmetic),
    /// Of two integers: whether the result does not fit.
    Overflows(Arithmetic),
    /// Panics if there is a fault.
    Raise,
    Float(Arithmetic),
    FloatNegate,
    /// To the type of the result, as `as` does.
    Cast,
    /// Between `int` and `nat`, with a site.
    CheckedCast,
    /// Of two numbers, strings, booleans or instances.
    Test(Relation),
    /// Of the same: -1, 0 or 1, or 2 if they are unordered.
    Compare,
    Concat,
    /// A number or string as Eff source.
    Show,
    /// A number as the payload of a label.
    ShowPayload,
    /// The function of the runtime's `data` that this primitive names.
    Library(Primitive),
    /// The same for one that gives an `Option`, which becomes this type.
    Optional(Primitive, DataId),
    /// The function of this name in the runtime's `world`.
    World(&'static str),
    /// Of a message and a site. Like `Impossible`, it has any type.
    Panic,
    Impossible,
    FreshInstance,
    NewCell,
    ReadCell,
    WriteCell,
    /// Reads a cell that will be written before it is read again, and leaves it empty.
    TakeCell,
    /// The same without a result.
    VacateCell,
    NewSlot,
    /// Of a cell that threads share: how often it has been written.
    CellVersion,
    /// Of such a cell, a state and a version: writes unless another thread has since, and says whether.
    CommitCell,
    Host(HostId),
    /// Drops a value. Only the emitter makes these.
    Release,
    ReadGlobal(GlobalId),
    WriteGlobal(GlobalId),
    Machine(MachinePrim),
    /// Of the fields of this variant: adds it to the result that the function is building, with a
    /// hole in this field for the rest. Only the emitter makes these.
    Link(Tag, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Less,
    LessOrEqual,
}

/// The methods of the runtime's `Machine`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MachinePrim {
    /// Of an operation symbol and an instance: the depth of its handler, for `Found` to test.
    Find,
    Found,
    Handler,
    Mask,
    /// Of the mask to restore, and the depth that was masked.
    Unmask,
    SaveFrame,
    SaveMask,
    Install,
    Capture,
    Resume,
    /// Returns to Rust, which may go on later with a result for it.
    Pause,
    /// Of that result. Its own is that of the entry that paused.
    Proceed,
    /// Of the value to give if the program pauses.
    Drive,
}

/// An update takes its collection, and each takes the keys and items that it is given.
fn keeps(primitive: Primitive, place: usize) -> bool {
    use Primitive::*;
    match primitive {
        ArrayAppend | BytesAppend => place == 0,
        MapHas | MapFind | MapGet | SetHas => place == 1,
        TextPush | ArrayMake | ArraySet | ArraySwap | ArrayPush | ArrayTruncate | BytesSet
        | BytesPush | MapAdd | MapRemove | SetAdd | SetRemove | QueuePush | QueueRest => true,
        _ => false,
    }
}

impl Prim {
    /// Whether it keeps this argument, and does not just look at it.
    pub fn consumes(self, place: usize) -> bool {
        match self {
            Self::Concat => place == 0,
            Self::Library(primitive) | Self::Optional(primitive, _) => keeps(primitive, place),
            Self::WriteCell | Self::CommitCell => place == 1,
            Self::Host(_) | Self::Release | Self::NewCell | Self::NewSlot | Self::Link(..) => true,
            Self::WriteGlobal(_) | Self::Machine(_) => true,
            _ => false,
        }
    }

    /// Whether it changes its first argument in place, if nothing else holds that.
    pub fn updates(self) -> bool {
        matches!(self, Self::Concat | Self::Library(_)) && self.consumes(0)
    }

    /// Whether it is an operation on the cell or slot that is its first argument.
    pub fn opens_cell(self) -> bool {
        use Prim::*;
        matches!(self, ReadCell | WriteCell | TakeCell | VacateCell | CellVersion | CommitCell)
    }

    pub fn uses_context(self) -> bool {
        matches!(
            self,
            Self::Host(_)
                | Self::FreshInstance
                | Self::ReadGlobal(_)
                | Self::WriteGlobal(_)
                | Self::Machine(_)
        )
    }

    /// Whether it can be left out when its result is not needed.
    pub fn is_removable(self) -> bool {
        self.is_pure()
            || matches!(
                self,
                Self::FreshInstance | Self::NewCell | Self::ReadCell | Self::CellVersion
            )
    }

    /// Whether its result depends on its arguments alone, and nothing shows that it ran.
    pub fn is_pure(self) -> bool {
        matches!(
            self,
            Self::Wrapping(_)
                | Self::Overflow(_)
                | Self::Overflows(_)
                | Self::Float(_)
                | Self::FloatNegate
                | Self::Cast
                | Self::Test(_)
                | Self::Compare
                | Self::Concat
                | Self::Show
                | Self::ShowPayload
                | Self::Library(_)
                | Self::Optional(..)
                | Self::ReadGlobal(_)
        )
    }

    pub fn diverges(self) -> bool {
        matches!(self, Self::Panic | Self::Impossible)
    }

    /// Whether it leaves a request to the machine, for which its caller must unwind.
    pub fn is_request(self) -> bool {
        matches!(
            self,
            Self::Machine(
                MachinePrim::Install
                    | MachinePrim::Capture
                    | MachinePrim::Resume
                    | MachinePrim::Pause
                    | MachinePrim::Proceed
            )
        )
    }
}
