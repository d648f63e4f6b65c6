//! The types of the intermediate language.

use base::typed::{Collection, Ground, ParamId, TypeId};

use super::ids::{DataId, FnId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// A ground type that is not data.
    Scalar(Ground),
    /// A position in the user's program.
    Site,
    /// An overflow that has not been raised yet, if there is one.
    Fault,
    /// The identity of an instance.
    Instance,
    /// A Rust value.
    Opaque(Foreign),
    /// A continuation as the machine holds it.
    Continuation,
    /// A handler's place in the machine.
    Depth,
    Data(DataId),
}

/// Which Rust type an opaque value has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Foreign {
    /// A parameter of an export or of a declared type, which is one in Rust too.
    Param(ParamId),
    /// Declared with `rust { }`, or left to rustc.
    Type(TypeId),
    Closure,
}

#[derive(Clone)]
pub struct Data {
    pub name: String,
    pub kind: DataKind,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DataKind {
    /// Rust may build its values too.
    Plain,
    /// Only the program builds its values, so a variant that it never builds can go.
    Private,
    /// What a function returns to its caller, who opens it at once. It is never boxed.
    Outcome,
    /// An instance's identity and its resource.
    Instance,
    /// Mutable state, of the type of its one field. Only primitives make and open it.
    Cell,
    /// The same in a Rust variable. Functions only borrow it, and no value holds it.
    Slot,
    /// Like a cell, it is a pointer that only primitives open. Its fields are its type arguments.
    Collection(Collection),
    Closure(Signature),
    /// A closure that stands for the rest of a handled computation.
    Return(Signature),
    /// A closure that stands for the innermost case of an operation.
    Case(Signature),
    /// A closure that gives a handler's next state.
    Delayed(Signature),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signature {
    pub parameter: Ty,
    pub result: Ty,
}

#[derive(Clone)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Ty>,
    /// In a closure or a frame, a function of the fields and one more argument.
    pub function: Option<FnId>,
}

impl DataId {
    pub const UNIT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const EMPTY: Self = Self(2);
}

impl Ty {
    pub const INT: Self = Self::of(Ground::Int);
    pub const NAT: Self = Self::of(Ground::Nat);
    pub const FLOAT: Self = Self::of(Ground::Float);
    pub const CHAR: Self = Self::of(Ground::Char);
    pub const TEXT: Self = Self::of(Ground::String);
    pub const UNIT: Self = Self::of(Ground::Unit);
    pub const BOOL: Self = Self::of(Ground::Bool);
    pub const EMPTY: Self = Self::of(Ground::Empty);

    pub const fn of(ground: Ground) -> Self {
        match ground {
            Ground::Unit => Self::Data(DataId::UNIT),
            Ground::Bool => Self::Data(DataId::BOOL),
            Ground::Empty => Self::Data(DataId::EMPTY),
            _ => Self::Scalar(ground),
        }
    }

    pub fn ground(self) -> Option<Ground> {
        Ground::ALL.iter().copied().find(|&ground| Self::of(ground) == self)
    }

    /// For a type that the caller knows to be data.
    pub fn data(self) -> DataId {
        match self {
            Self::Data(data) => data,
            other => unreachable!("{other:?} has no variants"),
        }
    }
}

impl Data {
    /// Whether it is a pointer of the runtime's, and no enum.
    pub fn is_pointer(&self) -> bool {
        matches!(self.kind, DataKind::Cell | DataKind::Slot | DataKind::Collection(_))
    }

    pub fn is_private(&self) -> bool {
        self.kind == DataKind::Private || self.signature().is_some()
    }

    pub fn is_cell(&self) -> bool {
        matches!(self.kind, DataKind::Cell | DataKind::Slot)
    }

    /// For a type that the caller knows to be a closure.
    pub fn signature_mut(&mut self) -> &mut Signature {
        use DataKind::*;
        let (Closure(signature) | Return(signature) | Case(signature) | Delayed(signature)) =
            &mut self.kind
        else {
            unreachable!("only a closure has a signature")
        };
        signature
    }

    pub fn signature(&self) -> Option<Signature> {
        match self.kind {
            DataKind::Closure(signature)
            | DataKind::Return(signature)
            | DataKind::Delayed(signature)
            | DataKind::Case(signature) => Some(signature),
            _ => None,
        }
    }
}
