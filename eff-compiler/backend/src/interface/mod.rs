//! What a compiled program and the Rust around it expect of each other.

mod holding;
mod private;
mod shape;
mod tasks;
mod traits;

use base::source::Span;
use base::typed::{self, Access, Attributes, Constructor, Ground, ImportId, RustId, Word};
use indexmap::IndexMap;

pub use self::holding::{Holding, Use};
pub use self::shape::{Crossing, Declaration, Declarations, Form, Member, Shape};
pub use self::tasks::{DriverMethod, Tasks};
pub use self::traits::{Handled, Home, Method, Methods};
use super::error::Unusable;
use super::ir::{DataId, Foreign, HostId, Ty};

pub struct Interface {
    pub send: bool,
    /// Whether nothing would show if a module's phrases ran more than once.
    pub is_repeatable: bool,
    pub declarations: Declarations,
    /// For each copy of a declared type that crosses, what its Rust parameters are inside Eff.
    pub arguments: IndexMap<DataId, Vec<Ty>>,
    /// The parameters of the first entry, and its result.
    pub inputs: Vec<Input>,
    pub result: Crossing,
    pub result_span: Span,
    pub holding: Holding,
    pub calls: Vec<Call>,
    pub exports: Vec<Export>,
    pub operations: Vec<Operation>,
    pub handled: IndexMap<typed::VarId, Handled>,
    pub accessors: Vec<Accessor>,
    pub tasks: Option<Tasks>,
}

/// `$name`.
pub struct Input {
    pub name: String,
    pub span: Span,
    /// Its position, for panics.
    pub site: String,
    /// Whether its fields or methods are used too, so that it must stay where it is.
    pub is_accessed: bool,
    pub passed: Passed,
}

/// Something that Rust hands to an entry.
pub enum Passed {
    Value(Crossing),
    Closure(Closure),
}

/// A Rust closure that Eff calls.
pub struct Closure {
    pub host: HostId,
    pub signature: Signature,
    /// Whether Eff may hold it after the entry returns. If so it is an argument of the entry, and the
    /// first of the host call. If not it stays with the host.
    pub is_kept: bool,
    /// Whether Rust gives an iterator for it.
    pub is_iterator: bool,
}

/// A curried function with all its arguments at once.
pub struct Signature {
    pub params: Vec<Crossing>,
    pub result: Crossing,
}

/// A host call whose Rust code is the same for every entry.
pub struct Call {
    pub host: HostId,
    pub signature: Signature,
    pub callee: Callee,
    pub uses: Vec<Use>,
    pub span: Span,
    /// Its position, for panics.
    pub site: String,
}

pub enum Callee {
    /// With a variable for each parameter. Its value may be dropped at once, whatever the type.
    Block { id: RustId, variables: Vec<Variable>, is_discarded: bool },
    /// With where each operand is written, and the name of the input that it starts from.
    Access { access: Access, operands: Vec<Span>, input: Option<Word>, is_discarded: bool },
    /// Whether a value matches. rustc is to check that each list of constructors covers its type.
    Test(Constructor, Vec<Vec<Constructor>>),
    /// This field, of a value that matches.
    Part(Constructor, usize),
    /// The [`Accessor`] of this name in another module.
    Accessor(ImportId, String),
}

/// A variable of Eff's that a block sees.
pub struct Variable {
    pub name: String,
    /// Where it is bound, if that and the block are both Rust's tokens, and so have hygiene.
    pub binder: Option<Span>,
}

/// A variable of a `pub let`.
pub struct Export {
    pub name: String,
    pub span: Span,
    /// The path in `pub(in path)`.
    pub restriction: Option<Vec<String>>,
    pub attributes: Attributes,
    /// Its type in Eff.
    pub ty: String,
    pub names: Vec<Option<String>>,
    /// Or why there is none, and how many arguments Rust would try to give it.
    pub entry: Result<Entry, (Unusable, usize)>,
}

pub struct Entry {
    pub number: usize,
    pub generics: Vec<Foreign>,
    pub params: Vec<Passed>,
    pub result: Returned,
}

pub enum Returned {
    Value(Crossing),
    /// A function, and the entry that applies it to arguments.
    Function(usize, Signature),
    Pausable(Pausable),
}

/// The result of an export that lists operations.
pub struct Pausable {
    /// The result type of its entries.
    pub outcome: DataId,
    pub value: Crossing,
    /// Each operation's place in [`Interface::operations`], and the entry that goes on from it.
    pub operations: Vec<(usize, usize)>,
    /// If the module has [`Tasks`], the entry that goes on after its driver has paused the call.
    pub resume: Option<usize>,
}

/// An operation of one instance, which some export leaves to Rust.
pub struct Operation {
    pub instance: typed::VarId,
    pub id: typed::OperationId,
    pub span: Span,
    /// A tuple's parts are parameters of their own, and `()` is none.
    pub signature: Signature,
    pub host: HostId,
    /// The result type of that call.
    pub answer: DataId,
    /// Asks whether the export that is running lists it.
    pub is_listed: HostId,
}

/// An entry through which other programs reach what they cannot copy from a module.
pub struct Accessor {
    pub name: String,
    pub entry: usize,
    pub signature: Signature,
}

impl Interface {
    pub fn operations_of(&self, instance: typed::VarId) -> Vec<&Operation> {
        self.operations.iter().filter(|each| each.instance == instance).collect()
    }

    pub fn method(&self, operation: &Operation) -> &Method {
        &self.handled[&operation.instance].methods[&operation.id]
    }

    pub fn new(source: &typed::Program) -> Self {
        Self {
            send: source.module.as_ref().is_some_and(|module| module.send),
            is_repeatable: true,
            declarations: Declarations::new(source),
            arguments: IndexMap::new(),
            inputs: Vec::new(),
            result: Crossing { ty: Ty::UNIT, shape: Shape::Ground(Ground::Unit) },
            result_span: Span::START,
            holding: Holding::default(),
            calls: Vec::new(),
            exports: Vec::new(),
            operations: Vec::new(),
            handled: IndexMap::new(),
            accessors: Vec::new(),
            tasks: None,
        }
    }
}

impl Signature {
    /// The shapes of the parameters, and then of the result.
    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        let mut shapes: Vec<_> = self.params.iter().map(|param| &param.shape).collect();
        shapes.push(&self.result.shape);
        shapes.into_iter()
    }
}

impl Passed {
    pub fn shapes(&self) -> Vec<&Shape> {
        match self {
            Self::Value(value) => vec![&value.shape],
            Self::Closure(closure) => closure.signature.shapes().collect(),
        }
    }
}

/// What a program panics with if nothing answers the operation.
pub fn unhandled(operation: &str) -> String {
    format!("unhandled operation `{operation}`")
}
