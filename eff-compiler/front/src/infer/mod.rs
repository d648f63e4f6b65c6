//! Infers the skeletons of a resolved tree, by Hindley-Milner with levels.
//!
//! The typed tree is built as inference goes. Until [`finish`] has rewritten it, each `SkeletonId`
//! in it is a node of the [`store::Store`].
//!
//! A phrase with an error is set aside, and so is one that needs its declarations. Each variable that
//! it defines is assumed to have every type and no dirt, so no use of it is wrong. What is left is a
//! tree without holes, in which the effect system can look for more errors.

mod access;
mod annotation;
mod application;
mod binding;
mod class;
mod data;
mod declaration;
mod error;
mod finish;
mod handler;
mod hints;
mod log;
mod member;
mod mismatch;
mod module;
mod pattern;
mod phrase;
mod print;
mod store;
mod term;

use std::collections::{HashMap, HashSet};

use base::diagnostic::Diagnostic;
use base::source::Span;
use base::table::Table;
use base::typed::*;

use self::annotation::Written;
use self::error::TypeError;
use self::log::{Log, Pending};
use self::module::Undecided;
use self::store::{ERROR, NodeId, Params, Store};
use crate::resolve::tree::{Definitions, Place, Resolved};

pub struct Inferred {
    /// Missing if inference has stopped at a limit.
    pub typed: Option<Typed>,
    /// Those of the resolver too.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// The type in which each label, field and operation was looked for. A later entry wins.
    pub owners: Vec<(Span, TypeId)>,
}

/// All that is typed of a program, whether or not it has errors.
pub struct Typed {
    /// The sound phrases. Its tables hold the definitions of the others too.
    pub program: Program,
    /// The others. What has an error in them is an assumed variable, of a type that nothing binds.
    pub set_aside: Vec<Phrase>,
}

pub fn infer(resolved: &Resolved) -> Inferred {
    let mut infer = Infer::new(&resolved.definitions);
    let is_whole = resolved.modules.iter().all(|module| infer.module(module));
    let (typed, Log { errors, warnings, owners, .. }) = match is_whole {
        true => infer.finish(),
        false => (None, infer.log),
    };
    Inferred { typed, errors, warnings, owners }
}

struct Infer<'a> {
    definitions: &'a Definitions,
    /// The module that is being checked.
    place: Place,
    program: Program,
    store: Store,
    /// What each variable is generalised over.
    schemes: Table<VarId, Params>,
    /// The type scheme of each primitive that has been used.
    signatures: HashMap<Primitive, (Params, NodeId)>,
    written: Written<'a>,
    undecided: Undecided<'a>,
    log: Log,
    faulty: Faulty,
    /// The user's text that is being checked, which is blamed if a limit is reached.
    visiting: Span,
}

/// What is left of the phrases that are set aside.
#[derive(Default)]
struct Faulty {
    phrases: Vec<Phrase>,
    types: HashSet<TypeId>,
    /// Variables that they may have been meant to define again.
    redefined: HashSet<VarId>,
    /// The variable that stands for any term with an error.
    hole: Option<VarId>,
}

/// The labels of `'a list`, which is declared first.
const NIL: LabelId = LabelId(0);
const CONS: LabelId = LabelId(1);

impl<'a> Infer<'a> {
    /// Each definition has its row in the program from the start, and gets its type in its turn.
    fn new(definitions: &'a Definitions) -> Self {
        let program = Program {
            skeletons: Skeletons::default(),
            types: Table::default(),
            labels: Table::default(),
            operations: Table::default(),
            vars: definitions.vars.map(|var| Var {
                name: var.name.text.clone(),
                span: var.name.span,
                skeleton: ERROR,
                attributes: var.attributes.clone(),
            }),
            inputs: definitions.inputs.map(|name| Input {
                name: name.text.clone(),
                span: name.span,
                skeleton: ERROR,
                is_read: false,
            }),
            rust: definitions.rust.clone(),
            accesses: HashMap::new(),
            complete: HashMap::new(),
            // The prelude declares these two first.
            list: TypeId(0),
            option: TypeId(1),
            instances: Vec::new(),
            phrases: Vec::new(),
            module: None,
            imports: Table::default(),
            inspected: Vec::new(),
            assumed: HashSet::new(),
        };
        let mut store = Store::new();
        let mut infer = Self {
            definitions,
            place: Place::default(),
            program,
            written: Written::new(definitions, &mut store),
            store,
            schemes: definitions.vars.map(|_| Params::NONE),
            signatures: HashMap::new(),
            undecided: Undecided::default(),
            log: Log::default(),
            faulty: Faulty::default(),
            visiting: Span::START,
        };
        definitions.types.rows().for_each(|def| infer.outline_type(def));
        infer.program.labels[NIL].name = "[]".into();
        infer.program.labels[CONS].name = "::".into();
        infer
    }

    /// Whether another error would be reported, and so is worth wording.
    fn wants_errors(&self) -> bool {
        self.log.has_room() && self.store.exhausted().is_none()
    }

    fn report(&mut self, span: Span, error: TypeError) {
        if self.store.exhausted().is_none() {
            self.log.push(Pending { span, error, hint: None, expected: None });
        }
    }

    /// Notes the text that is being checked.
    fn visit(&mut self, span: Span) {
        if !span.in_prelude() && self.store.exhausted().is_none() {
            self.visiting = span;
        }
    }

    /// A variable that the program does not write.
    fn new_var(&mut self, name: &str, span: Span, skeleton: NodeId) -> VarId {
        self.schemes.push(Params::NONE);
        let attributes = Attributes::default();
        self.program.vars.push(Var { name: name.into(), span, skeleton, attributes })
    }
}
