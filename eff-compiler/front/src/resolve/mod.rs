//! Finds what each name means, and gives each definition its identifier.
//!
//! A name is looked for among the module's own, then in the modules that it opens, the later first,
//! and then in the prelude. An error leaves an error node in the [`tree`], and resolution goes on.

mod builtin;
mod declaration;
pub mod error;
mod format;
mod gaps;
pub mod identity;
mod import;
mod lookup;
mod names;
pub mod notes;
mod pattern;
mod phrase;
mod prelude;
pub mod rust;
pub mod spelling;
mod term;
pub mod tree;
mod types;
mod unknown;
mod variables;

use std::collections::{HashMap, HashSet};

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Sources, Span};
use base::typed::{Attributes, Import, InputId, TypeId, VarId};
use indexmap::IndexSet;

use self::error::{NameError, Namespace, Role};
use self::gaps::Gaps;
use self::import::Qualifier;
use self::names::{Defined, Names};
use self::notes::Notes;
use self::prelude::Reached;
use self::tree::{Definitions, Faults, Module, Name, Place, Resolved, Var, VarKind};
use self::types::TypeVariables;
use self::variables::Variables;
use crate::syntax::archive::Use;
use crate::syntax::ast;
use crate::syntax::token::Mark;

/// One module of a program, parsed.
pub struct Input<'a> {
    /// For another module, its identity and where its text is.
    pub import: Option<(&'a str, Import)>,
    /// The identity of its crate.
    pub home: &'a str,
    pub uses: &'a [Use],
    pub phrases: Vec<ast::Phrase>,
}

/// Each module comes after those that it uses, and the program itself is last. An editor gives `notes`.
pub fn resolve(inputs: &[Input], sources: &Sources, notes: &mut Option<Notes>) -> Resolved {
    let mut resolver = Resolver {
        sources,
        definitions: Definitions::default(),
        prelude: Reached::default(),
        scope: Scope::default(),
        interfaces: HashMap::new(),
        owners: HashMap::new(),
        log: Log::default(),
        notes: notes.take(),
    };
    resolver.declare_prelude_types();
    let (mut modules, mut homes) = (Vec::new(), IndexSet::new());
    for input in inputs {
        // The prelude is module 0.
        let place = Place { module: modules.len() + 1, home: homes.insert_full(input.home).0 };
        modules.push(resolver.module(input, place));
    }
    resolver.note_names();
    *notes = resolver.notes;
    let (phrases, vars) = (resolver.prelude.phrases, VarId(0)..VarId(0));
    modules.insert(0, Module { import: None, place: Place::default(), vars, phrases });
    Resolved { definitions: resolver.definitions, modules, warnings: resolver.log.warnings }
}

struct Resolver<'a> {
    sources: &'a Sources,
    definitions: Definitions,
    prelude: Reached<'a>,
    scope: Scope<'a>,
    /// What each module so far defines, by its identity.
    interfaces: HashMap<&'a str, Vec<Defined<'a>>>,
    /// For each name of a member, in scope or not, the latest type that has it.
    owners: HashMap<(Namespace, &'a str), TypeId>,
    log: Log<'a>,
    notes: Option<Notes>,
}

/// What names mean at the current place in one module.
#[derive(Default)]
struct Scope<'a> {
    place: Place,
    variables: Variables<'a>,
    type_variables: TypeVariables<'a>,
    /// All other names that need no qualifier, but for the prelude's variables.
    names: Names<'a>,
    qualifiers: HashMap<&'a str, Qualifier<'a>>,
    /// Its top-level definitions so far.
    defined: Vec<Defined<'a>>,
    /// Every `instance` and `effect Name` of the module, even those that are still to come.
    instances: HashMap<&'a str, VarId>,
    inputs: HashMap<(&'a str, Mark), InputId>,
    laws: HashMap<&'a str, Span>,
    /// The names in its Rust types so far.
    rust_words: HashSet<&'a str>,
}

/// What has gone wrong, and what helps to say why.
#[derive(Default)]
struct Log<'a> {
    /// Those of the current phrase.
    faults: Faults,
    errors: usize,
    /// How many unknown members have been compared with the names in scope.
    guesses: usize,
    warnings: Vec<Diagnostic>,
    /// Each is reported once.
    unknown: HashSet<(Role, &'a str)>,
    gaps: Gaps<'a>,
    /// The phrases after the current one.
    later: &'a [ast::Phrase],
    /// The definitions around the current term, the innermost last.
    defining: Vec<&'a ast::Definition>,
}

impl<'a> Resolver<'a> {
    fn module(&mut self, input: &'a Input, place: Place) -> Module {
        self.scope = Scope { place, names: self.prelude.names.clone(), ..Scope::default() };
        (self.log.gaps, self.log.warnings) = (Gaps::new(&input.phrases), Vec::new());
        let first = self.definitions.vars.next_id();
        for used in input.uses {
            self.open(used);
        }
        self.announce_instances(&input.phrases);
        let phrases = input.phrases.iter().enumerate().map(|(index, phrase)| {
            self.log.later = &input.phrases[index + 1..];
            self.phrase(phrase, index)
        });
        let mut phrases: Vec<_> = phrases.collect();
        for &index in &self.log.gaps.lacking_let {
            phrases[index].faults.blame_missing_let(&input.phrases[index]);
        }
        let import = input.import.as_ref().map(|(id, import)| {
            self.close(id);
            import.clone()
        });
        Module { import, place, vars: first..self.definitions.vars.next_id(), phrases }
    }

    fn new_var(&mut self, name: &Name, kind: VarKind) -> VarId {
        self.definitions.vars.push(Var {
            name: name.clone(),
            kind,
            same_as: None,
            attributes: Attributes::default(),
        })
    }

    /// Whether another error would be reported, and so is worth wording.
    fn wants_errors(&self) -> bool {
        !self.log.faults.is_misread && self.log.errors < limits::ERRORS
    }

    fn report(&mut self, span: Span, error: NameError) {
        self.log.faults.any = true;
        if self.wants_errors() {
            self.log.errors += 1;
            self.log.faults.errors.push(error.at(span));
        }
    }

    /// Says no more of the current phrase.
    fn give_up(&mut self) {
        (self.log.faults.any, self.log.faults.is_misread) = (true, true);
    }
}
