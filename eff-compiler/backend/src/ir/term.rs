//! The code of a function.

use super::data::Ty;
use super::ids::*;
use super::prim::Prim;

/// Bound at most once on any path through a function.
#[derive(Clone, Copy)]
pub struct Var {
    pub id: u32,
    pub ty: Ty,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    /// The last use of a variable. Only the emitter marks these.
    Moved(Var),
    Const(Const),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    Int(i64),
    Nat(u64),
    /// The bits of an `f64`.
    Float(u64),
    Char(char),
    Text(TextId),
    Site(TextId),
    NoFault,
    Instance(u32),
    /// The depth of the outermost handler.
    Outermost,
    /// A variant without fields.
    Tag(DataId, Tag),
}

#[derive(Clone)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub tail: Expr,
}

#[derive(Clone)]
pub enum Stmt {
    Let(Var, Expr),
    /// Names the fields of a value that is known to be this variant.
    Unpack(Atom, Tag, Vec<Var>),
}

#[derive(Clone)]
pub enum Expr {
    Atom(Atom),
    Prim(Prim, Vec<Atom>),
    Construct(DataId, Tag, Vec<Atom>),
    Call(Call),
    /// Calls a closure.
    Apply(Atom, Atom),
    /// A variant that has no arm cannot occur.
    Match(Atom, Vec<Arm>),
    Perform(Box<Perform>),
    Handle(Box<Handle>),
}

/// A function with its arguments, or in a [`Handle`] with all but the last.
#[derive(Clone)]
pub struct Call {
    pub function: FnId,
    pub args: Vec<Atom>,
}

#[derive(Clone)]
pub struct Arm {
    /// `None` in a last arm, for all other variants.
    pub tag: Option<Tag>,
    pub fields: Vec<Var>,
    pub body: Block,
}

#[derive(Clone)]
pub struct Perform {
    pub op: OpId,
    pub instance: Atom,
    pub resource: Atom,
    pub parameter: Atom,
    pub site: Atom,
}

#[derive(Clone)]
pub struct Handle {
    /// Awaits `()`.
    pub body: Call,
    /// Awaits the body's result.
    pub value: Call,
    pub cases: Vec<Case>,
}

#[derive(Clone)]
pub struct Case {
    pub op: OpId,
    pub instance: Atom,
    /// Awaits the parameter and the continuation.
    pub call: Call,
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Var {}

impl std::hash::Hash for Var {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u32(self.id);
    }
}

impl Atom {
    pub const UNIT: Self = Self::tag(DataId::UNIT, 0);

    pub const fn tag(data: DataId, tag: Tag) -> Self {
        Self::Const(Const::Tag(data, tag))
    }

    pub const fn bool(value: bool) -> Self {
        Self::tag(DataId::BOOL, value as Tag)
    }

    pub const fn int(value: i64) -> Self {
        Self::Const(Const::Int(value))
    }

    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) | Self::Moved(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    pub fn ty(self) -> Ty {
        match self {
            Self::Var(var) | Self::Moved(var) => var.ty,
            Self::Const(Const::Int(_)) => Ty::INT,
            Self::Const(Const::Nat(_)) => Ty::NAT,
            Self::Const(Const::Float(_)) => Ty::FLOAT,
            Self::Const(Const::Char(_)) => Ty::CHAR,
            Self::Const(Const::Text(_)) => Ty::TEXT,
            Self::Const(Const::Site(_)) => Ty::Site,
            Self::Const(Const::NoFault) => Ty::Fault,
            Self::Const(Const::Instance(_)) => Ty::Instance,
            Self::Const(Const::Outermost) => Ty::Depth,
            Self::Const(Const::Tag(data, _)) => Ty::Data(data),
        }
    }

    /// Whether two instances are the same one, if that shows.
    pub fn same_instance(self, other: Self) -> Option<bool> {
        match (self, other) {
            _ if self == other => Some(true),
            (Self::Const(_), Self::Const(_)) => Some(false),
            _ => None,
        }
    }
}

pub fn atoms(vars: &[Var]) -> Vec<Atom> {
    vars.iter().copied().map(Atom::Var).collect()
}
