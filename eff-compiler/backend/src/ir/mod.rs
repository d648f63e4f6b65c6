//! The intermediate language: monomorphic, with every function at the top and every operand an atom.
//!
//! A closure is a variant of a data type, so passes treat it like any other value. A handler is a
//! closure that takes a thunk and runs it in a [`Handle`].

mod build;
mod data;
mod prim;
mod print;
mod walk;

use base::table::Table;
pub use build::{Code, split_at_last};
pub use data::*;
use indexmap::IndexMap;
pub use prim::*;

base::id! {
    FnId
}
base::id! {
    /// An operation symbol of an effect whose type arguments are known.
    OpId
}
base::id! {
    /// A value that is computed once, at the top of the program.
    GlobalId
}
base::id! {
    TextId
}
base::id! {
    /// Something that the program asks of the Rust around it.
    HostId
}

#[derive(Default)]
pub struct Program {
    pub data: Table<DataId, Data>,
    pub functions: Table<FnId, Function>,
    pub ops: Table<OpId, Op>,
    pub globals: Table<GlobalId, Ty>,
    pub texts: Table<TextId, String>,
    /// The functions that Rust calls. The first runs the phrases.
    pub entries: Vec<FnId>,
    pub hosts: Table<HostId, Host>,
    /// Whether Rust keeps the globals, and calls the entries after the first any number of times.
    pub is_module: bool,
    /// The result types of the entries that can pause. Each has the variants [`READY`] and [`PAUSED`].
    pub pausable: Vec<DataId>,
    /// The functions that a pass may yet add calls of.
    pub kept: Vec<FnId>,
    /// Present once the handlers that remain have been turned into requests to the runtime.
    pub machine: Option<Machine>,
    /// How many [`Const::Instance`] there are.
    pub fixed_instances: u32,
    tuples: IndexMap<Vec<Ty>, DataId>,
    vars: u32,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub params: Vec<Var>,
    pub result: Ty,
    pub body: Block,
}

pub struct Op {
    pub name: String,
    pub parameter: Ty,
    pub result: Ty,
    /// What happens when no handler takes it: a function of the resource, parameter and site.
    pub answer: FnId,
}

pub struct Host {
    pub params: Vec<Ty>,
    pub result: Ty,
    /// Whether it is worth a method of its own, for each piece of Rust that can answer it.
    pub is_hot: bool,
}

/// The variant that holds the result of an entry, or Rust's answer to an operation.
pub const READY: Tag = 0;
/// The variant for there being none yet.
pub const PAUSED: Tag = 1;

/// The parts of the runtime's `machine::Program`.
#[derive(Clone, Copy)]
pub struct Machine {
    pub value: DataId,
    pub frame: DataId,
    pub handler: DataId,
    pub takes: FnId,
    pub run: FnId,
}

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
