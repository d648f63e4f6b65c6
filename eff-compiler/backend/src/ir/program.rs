//! A whole program.

use base::table::Table;
use indexmap::IndexMap;

use super::data::{Data, Ty};
use super::ids::*;
use super::term::{Block, Var};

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
    /// How many [`Const::Instance`](super::term::Const::Instance) there are.
    pub fixed_instances: u32,
    /// The types of the cells that are kept in the context, each with that of their states.
    pub fixed_cells: IndexMap<DataId, Ty>,
    pub(super) tuples: IndexMap<Vec<Ty>, DataId>,
    pub(super) delayed: IndexMap<Ty, DataId>,
    pub(super) vars: u32,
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
