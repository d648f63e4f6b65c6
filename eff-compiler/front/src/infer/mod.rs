//! Resolves names and infers skeletons, by Hindley-Milner with levels.
//!
//! The typed tree is built as inference goes. Until [`finish`] has rewritten it, each `SkeletonId`
//! in it is a node of the [`store::Store`].

mod annotation;
mod application;
mod binding;
mod class;
mod data;
mod declaration;
mod finish;
mod handler;
mod hints;
mod import;
mod mismatch;
mod pattern;
mod phrase;
mod recovery;
mod scope;
mod spelling;
mod store;
mod term;
mod unknown;

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Sources, Span};
use base::table::Table;
use base::typed::*;

use self::annotation::{Abbreviation, Mention, TypeVariables};
use self::recovery::Gaps;
pub use self::recovery::{Inferred, infer};
use self::scope::{Declared, Scope};
use self::store::{Params, Store, Ty};
use crate::syntax::archive::Imported;
use crate::syntax::ast;

struct Infer<'a> {
    sources: &'a Sources,
    program: Program,
    errors: Vec<Diagnostic>,
    gaps: Gaps<'a>,
    store: Store,
    /// The user's text that is being checked, which is blamed if a limit is reached.
    place: Span,
    /// Whether the rest of the phrase is not what its writer meant, so that its errors say nothing.
    misread: bool,
    /// The place and the expected type of each mismatch.
    disputed: Vec<(Span, Ty)>,
    /// The phrases after the current one.
    later: &'a [ast::Phrase],
    /// The definitions around the current term, innermost last.
    defining: Vec<&'a ast::Definition>,

    /// The variables in scope, without the prelude's.
    scope: Scope<'a, VarId>,
    own: Declared<'a>,
    imported: Declared<'a>,
    prelude: Declared<'a>,
    /// The definitions of the prelude that have been checked, and their phrases.
    reached: Map<&'a str, VarId>,
    prelude_phrases: Vec<Phrase>,
    /// Every `instance` and `effect Name` of the program.
    instances: Map<&'a str, VarId>,
    inputs: Map<&'a str, InputId>,
    laws: Map<&'a str, Span>,
    /// The parameters of laws that stand for computations.
    computations: Set<VarId>,

    /// What each variable is generalised over.
    schemes: Table<VarId, Params>,
    /// The type scheme of each primitive that has been used.
    signatures: Vec<Option<(Params, Ty)>>,
    type_variables: TypeVariables<'a>,
    abbreviations: Vec<Abbreviation<'a>>,
    /// How many abbreviations are being expanded, one inside another.
    expanding: usize,
    /// Instances in dirt and regions, checked once every instance has its type.
    mentions: Vec<Mention<'a>>,
    /// The types of what comes from Rust, each with its name in messages.
    foreign: Vec<(Ty, Span, String)>,
}

impl<'a> Infer<'a> {
    fn new(sources: &'a Sources, gaps: Gaps<'a>) -> Self {
        Self {
            sources,
            program: empty_program(),
            errors: Vec::new(),
            gaps,
            store: Store::new(),
            place: Span::START,
            misread: false,
            disputed: Vec::new(),
            later: &[],
            defining: Vec::new(),
            scope: Scope::default(),
            own: Declared::default(),
            imported: Declared::default(),
            prelude: Declared::default(),
            reached: Map::new(),
            prelude_phrases: Vec::new(),
            instances: Map::new(),
            inputs: Map::new(),
            laws: Map::new(),
            computations: Set::new(),
            schemes: Table::default(),
            signatures: vec![None; Primitive::ALL.len()],
            type_variables: TypeVariables::default(),
            abbreviations: Vec::new(),
            expanding: 0,
            mentions: Vec::new(),
            foreign: Vec::new(),
        }
    }

    /// The typed program, unless some phrase fails.
    fn program(
        &mut self,
        phrases: &'a [ast::Phrase],
        (imports, uses): (&'a [Imported], &[usize]),
    ) -> Option<Program> {
        self.declare_prelude_types();
        let mut shared = Vec::new();
        for module in imports {
            let first = self.program.phrases.len();
            for &used in &module.uses {
                self.open(&shared[used]);
            }
            self.phrases(&module.phrases)?;
            shared.push(self.close(module, first));
        }
        for &used in uses {
            self.open(&shared[used]);
        }
        self.phrases(phrases)?;
        self.finish()
    }

    /// Checks the phrases of one module. It gives up only at a limit.
    fn phrases(&mut self, phrases: &'a [ast::Phrase]) -> Option<()> {
        self.announce_instances(phrases);
        for (index, phrase) in phrases.iter().enumerate() {
            self.later = &phrases[index + 1..];
            self.phrase(phrase);
            if !self.wants_errors() {
                return None;
            }
        }
        Some(())
    }

    /// Whether another error would be reported, and so is worth wording.
    fn wants_errors(&self) -> bool {
        !self.misread && self.errors.len() < limits::ERRORS && self.store.exhausted().is_none()
    }

    fn report(&mut self, error: Diagnostic) {
        if self.wants_errors() {
            self.errors.push(error);
        }
    }

    /// Notes the text that is being checked.
    fn visit(&mut self, span: Span) {
        if !span.in_prelude() && self.store.exhausted().is_none() {
            self.place = span;
        }
    }

    fn new_var(&mut self, name: &str, span: Span, skeleton: Ty) -> VarId {
        self.schemes.push(Params::NONE);
        self.program.vars.push(Var { name: name.into(), span, skeleton })
    }

    fn list_of(&mut self, element: Ty) -> Ty {
        self.store.known(Skeleton::Named(self.program.list, vec![element]))
    }
}

fn empty_program() -> Program {
    Program {
        skeletons: Skeletons::default(),
        types: Table::default(),
        labels: Table::default(),
        operations: Table::default(),
        vars: Table::default(),
        inputs: Table::default(),
        rust: Table::default(),
        // The prelude declares these two first.
        list: TypeId(0),
        option: TypeId(1),
        instances: Vec::new(),
        phrases: Vec::new(),
        module: None,
        imports: Table::default(),
        inspected: Vec::new(),
        assumed: Set::new(),
    }
}

/// The labels of `'a list`, which is declared first.
const NIL: LabelId = LabelId(0);
const CONS: LabelId = LabelId(1);

/// `1 field`, `2 fields`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
