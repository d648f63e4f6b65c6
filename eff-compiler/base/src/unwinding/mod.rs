//! Makes a program's own operations and handlers run the clean-up that they leave behind.
//!
//! The prelude's `task.eff` has clean-up as a handler of one operation, `unwind`. This rewrite adds the
//! calls of it, wherever an operation will not return. It comes after the effect checker, which need
//! not know: a resource answers each added call, and any handler that takes one beyond the reach of
//! the operation itself resumes at once. A program that reaches nothing of `task.eff` stays as it is.
//!
//! `calls` rewrites calls and handlers, and `owed` the cases that may or may not resume. `apart`
//! marks the branches whose orders a search may skip.

mod apart;
mod build;
mod calls;
mod owed;
mod walk;

use std::borrow::Cow;

use indexmap::{IndexMap, IndexSet};

use self::calls::Twins;
use crate::typed::{
    Binding, ExportType, LabelId, OperationId, ParamId, PatternKind, Phrase, Program, Skeleton,
    TermKind, TypeKind, VarId,
};

/// The definitions of `task.eff` that only the compiler calls.
pub const HELPERS: [&str; 8] = [
    "call_handler",
    "call_exception",
    "answer_with",
    "unwind_first",
    "abandon",
    "holding",
    "apart",
    "await_answer",
];

fn rewrite(source: &Program, exports: &[ExportType]) -> Program {
    let helper = |(var, binding): (VarId, &Binding)| {
        (source.vars[var].name.clone(), (var, binding.params.clone()))
    };
    let mut rewriter = Rewriter {
        program: Program { phrases: Vec::new(), ..source.clone() },
        helpers: source.prelude_bindings().map(helper).collect(),
        twins: IndexMap::new(),
    };
    let listed: IndexSet<_> = exports.iter().flat_map(ExportType::listed).map(|it| it.1).collect();
    rewriter.declare_twins(source, &listed);
    let apart = if listed.is_empty() { IndexSet::new() } else { apart::calls(source) };
    for mut phrase in helpers_first(source) {
        for term in walk::terms_mut(&mut phrase) {
            rewriter.term(term, &apart);
        }
        rewriter.program.phrases.push(phrase);
    }
    rewriter.program
}

struct Rewriter {
    program: Program,
    /// The prelude's variables by name, each with what it is generalised over.
    helpers: IndexMap<String, (VarId, Vec<ParamId>)>,
    twins: IndexMap<OperationId, Twins>,
}

impl Program {
    /// The program as the back end and the reference semantics are to read it.
    pub fn with_unwinding(&self, exports: &[ExportType]) -> Cow<'_, Self> {
        match self.prelude_variable(HELPERS[0]) {
            Some(_) => Cow::Owned(crate::limits::on_large_stack(|| rewrite(self, exports))),
            None => Cow::Borrowed(self),
        }
    }

    pub fn prelude_variable(&self, name: &str) -> Option<VarId> {
        self.prelude_bindings().map(|(var, _)| var).find(|&var| self.vars[var].name == name)
    }

    /// What an operation gives if no handler takes it, if it is one that only asks the handlers.
    pub fn unanswered(&self, operation: OperationId) -> Option<LabelId> {
        let result = self.operations[operation].result.skeleton;
        let Skeleton::Named(id, _) = self.skeletons[result] else { return None };
        let ty = &self.types[id];
        match &ty.kind {
            TypeKind::Variant(labels) if ty.span.in_prelude() && ty.name == "reply" => {
                Some(labels[0])
            }
            _ => None,
        }
    }

    /// Whether the operation is one of those with which `task.eff` schedules and unwinds.
    pub fn is_scheduling(&self, operation: OperationId) -> bool {
        let effect = &self.types[self.operations[operation].effect];
        effect.span.in_prelude() && matches!(&*effect.name, "flow" | "host" | "mailbox")
    }

    /// Whether only `task.eff` has instances for the operation. Each of them has a resource for it.
    pub fn is_internal(&self, operation: OperationId) -> bool {
        let effect = &self.types[self.operations[operation].effect];
        self.is_scheduling(operation) || effect.span.in_prelude() && effect.name == "cell"
    }

    fn prelude_bindings(&self) -> impl Iterator<Item = (VarId, &Binding)> {
        self.phrases.iter().map_while(prelude_binding)
    }
}

fn prelude_binding(phrase: &Phrase) -> Option<(VarId, &Binding)> {
    let Phrase::Let { definition, .. } = phrase else { return None };
    let binding = definition.bindings.first().filter(|it| it.pattern.span.in_prelude())?;
    if let PatternKind::Var(var) = binding.pattern.bare().kind {
        Some((var, binding))
    } else {
        None
    }
}

/// The phrases, with the helpers and all that they need at the start. The prelude raises exceptions too.
fn helpers_first(source: &Program) -> Vec<Phrase> {
    let mut needed: IndexSet<_> =
        HELPERS.iter().filter_map(|name| source.prelude_variable(name)).collect();
    let bindings: Vec<_> = source.prelude_bindings().collect();
    for (var, binding) in bindings.into_iter().rev() {
        if needed.contains(&var) {
            walk::each(&binding.term, &mut |term| {
                if let TermKind::Var(var, _) = term.kind {
                    needed.insert(var);
                }
            });
        }
    }
    let mut phrases = source.phrases.clone();
    phrases.sort_by_key(|it| !prelude_binding(it).is_some_and(|(var, _)| needed.contains(&var)));
    phrases
}
