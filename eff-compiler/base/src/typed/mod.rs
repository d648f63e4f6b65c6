//! The typed tree: a whole program with names resolved, sugar removed and a skeleton on every term.
//!
//! Regions and dirt appear only where the user wrote them. The effect system is descriptive, so
//! the effect checker, the reference semantics and the back end each read this tree on their own.

mod access;
mod attributes;
mod collection;
mod exports;
mod ground;
mod ids;
mod literal;
mod primitive;
mod term;
mod types;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use indexmap::IndexSet;

pub use self::access::*;
pub use self::attributes::*;
pub use self::collection::*;
pub use self::ground::*;
pub use self::ids::*;
pub use self::literal::*;
pub use self::primitive::*;
pub use self::term::*;
pub use self::types::*;
use crate::source::{SourceId, Span};
use crate::table::Table;

#[derive(Clone)]
pub struct Program {
    pub skeletons: Skeletons,
    pub types: Table<TypeId, TypeDef>,
    pub labels: Table<LabelId, Label>,
    pub operations: Table<OperationId, Operation>,
    pub vars: Table<VarId, Var>,
    pub inputs: Table<InputId, Input>,
    /// Where the braces of each Rust block and Rust type are, or the last name of each access.
    pub rust: Table<RustId, Span>,
    /// What stands for a block where Eff spells the Rust by itself.
    pub accesses: HashMap<RustId, Access>,
    /// By the name in a pattern, the lists of constructors that must each cover that pattern's type.
    pub complete: HashMap<Span, Vec<Vec<Constructor>>>,
    /// The prelude's `'a list`, with the labels `[]` and `:: of 'a * 'a list`, in that order.
    pub list: TypeId,
    /// The prelude's `'a option`, with the labels `None` and `Some of 'a`, in that order.
    pub option: TypeId,
    /// The `instance` declarations, which are in scope before any phrase runs.
    pub instances: Vec<Instance>,
    /// The definitions of the prelude that the program reaches, then the program's own phrases.
    pub phrases: Vec<Phrase>,
    /// The header of the module form.
    pub module: Option<Module>,
    /// The other modules whose definitions come before the program's own, each after those it uses.
    pub imports: Table<ImportId, Import>,
    /// The type parameters whose values are compared, printed or seen by a Rust block.
    pub inspected: Vec<ParamId>,
    /// The variables of phrases that were left out for their errors, which have no binder and every
    /// type. Such a program is only searched for more errors.
    pub assumed: HashSet<VarId>,
}

/// A module that `#use` brings in, directly or through another.
#[derive(Clone)]
pub struct Import {
    pub name: String,
    pub send: bool,
    /// Its macro call, and then its files.
    pub sources: Range<SourceId>,
    /// Its variables whose types it left open and its users have decided, each with that type.
    pub decided: Vec<(VarId, String)>,
}

impl Program {
    /// The other module in which something is written.
    pub fn import_at(&self, span: Span) -> Option<ImportId> {
        self.imports.ids().find(|&id| self.imports[id].sources.contains(&span.source))
    }

    /// Whether something is written neither in the prelude nor in another module.
    pub fn owns(&self, span: Span) -> bool {
        !span.in_prelude() && self.import_at(span).is_none()
    }

    /// A name for a place in a module, which is the same in each program that uses the module.
    pub fn key(&self, span: Span) -> String {
        let source = match (self.import_at(span), self.imports.iter().next_back()) {
            (Some(import), _) => span.source.0 - self.imports[import].sources.start.0,
            (None, Some((_, last))) if span.source != SourceId::MAIN => {
                span.source.0 - last.sources.end.0 + 1
            }
            (None, _) => span.source.0 - SourceId::MAIN.0,
        };
        format!("{source}x{}", span.start)
    }
}

#[derive(Clone)]
pub struct Var {
    pub name: String,
    pub span: Span,
    /// May mention the parameters of its own binding and of those around it.
    pub skeleton: SkeletonId,
    /// Those of the phrase that defines it.
    pub attributes: Attributes,
}

/// `instance var : annotation`.
#[derive(Clone, Debug)]
pub struct Instance {
    pub var: VarId,
    pub annotation: Type,
}

/// `$name`. All uses of one name with one hygiene share an input, which is never polymorphic.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    /// The name's token at its first use.
    pub span: Span,
    pub skeleton: SkeletonId,
    /// Whether its value is used, and not only its fields and methods.
    pub is_read: bool,
}

#[derive(Clone, Debug)]
pub enum Phrase {
    Let {
        definition: Definition,
        export: Option<Export>,
    },
    Term(Term),
    Law(Law),
    /// `#type term`, which is checked and never run.
    TypeOf(Term),
}

/// What the effect system finds of a value that Rust may use.
#[derive(Clone)]
pub struct ExportType {
    pub var: VarId,
    /// Its type, in the inline spelling if it is defined inline.
    pub ty: String,
    /// What its annotation leaves to Rust when each argument is given, from the first: a top-level
    /// instance and an operation. Resources answer all else that it, or a function in it, calls.
    pub operations: Vec<Vec<(VarId, OperationId)>>,
}

impl ExportType {
    /// Each operation that it leaves to Rust, once.
    pub fn listed(&self) -> IndexSet<(VarId, OperationId)> {
        self.operations.concat().into_iter().collect()
    }
}

/// `law name parameters : left ~ right`.
#[derive(Clone, Debug)]
pub struct Law {
    pub name: String,
    pub span: Span,
    pub parameters: Vec<LawParameter>,
    pub left: Term,
    pub right: Term,
}

/// `(x : type)`, or `(c : type ! dirt)` for a computation.
///
/// A computation is held as a function from `unit`, and each mention of it is an application.
#[derive(Clone, Debug)]
pub struct LawParameter {
    pub var: VarId,
    pub annotation: Dirty,
}

/// `mod name { ... }`. Its visibility and Rust attributes stay with the Rust tokens.
#[derive(Clone)]
pub struct Module {
    pub name: String,
    pub span: Span,
    /// Whether it is marked `#[send]`.
    pub send: bool,
}
