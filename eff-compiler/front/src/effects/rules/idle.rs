//! The cases of handlers that no call reaches. This is for a warning, and no rule depends on it.
//!
//! A case is idle if the text shows every place where its handler is installed, and none of the
//! computations there may call its operation.

use std::collections::HashSet;

use base::source::Span;
use base::typed::{OperationId, Phrase, Term, TermKind};

use super::{Binding, Inference};
use crate::effects::graph::Watch;
use crate::effects::member::Node;
use crate::effects::trail::HandlerId;

impl Inference<'_> {
    /// Watches the cases of `handler`, which is installed around a computation with this dirt.
    pub(super) fn watch(&mut self, handler: &Term, ingoing: Node) {
        let Some(id) = self.evident_handler(handler) else { return };
        let (outline, is_here) =
            (&self.found.outline, matches!(handler.bare().kind, TermKind::Handler(_)));
        for &(operation, case, instance) in &outline.handlers[id] {
            let instance = instance.filter(|var| is_here || outline.top_level.contains(var));
            let region = match instance.map(|var| &self.context[var]) {
                Some(Binding::Monomorphic(ty)) => Some(ty.last()),
                _ => None,
            };
            if self.program.owns(case) {
                self.graph.watches.push(Watch { case, operation, region, ingoing });
            }
        }
    }

    /// For a program that has been solved.
    pub fn idle_cases(&self) -> Vec<(Span, OperationId)> {
        let watched = self.graph.watched.iter().filter(|(_, (_, is_reached))| !is_reached);
        let mut idle: Vec<_> = watched.map(|(&case, &(operation, _))| (case, operation)).collect();
        if !idle.is_empty() {
            let cases =
                self.loose_handlers().into_iter().flat_map(|id| &self.found.outline.handlers[id]);
            let excused: HashSet<_> = cases.map(|case| case.1).collect();
            idle.retain(|(case, _)| !excused.contains(case));
        }
        idle
    }

    /// Those that are exported, passed on, or tried out by a law.
    fn loose_handlers(&self) -> HashSet<HandlerId> {
        let outline = &self.found.outline;
        let unwatched = outline.installations.rows().filter(|it| it.handler.is_none());
        let unwatched: HashSet<_> = unwatched.map(|it| it.head).collect();
        // Each term with whether it runs, and whether it gives the handler of a watched `with`.
        let (mut loose, mut terms) = (HashSet::new(), Vec::new());
        for phrase in &self.program.phrases {
            match phrase {
                Phrase::Let { definition, export } => {
                    for binding in &definition.bindings {
                        loose.extend(
                            export.as_ref().and_then(|_| self.evident_handler(&binding.term)),
                        );
                        terms.push((&binding.term, true, false));
                    }
                }
                Phrase::Term(term) => terms.push((term, true, false)),
                Phrase::TypeOf(term) => terms.push((term, false, false)),
                Phrase::Law(law) => {
                    terms.extend([&law.left, &law.right].map(|it| (it, false, false)))
                }
            }
        }
        while let Some((term, runs, is_head)) = terms.pop() {
            let head = match &term.kind {
                TermKind::With(head, _) => {
                    (runs && !unwatched.contains(&head.span)).then_some(&**head)
                }
                TermKind::Apply(head, _) | TermKind::Annotated(head, _) => {
                    is_head.then_some(&**head)
                }
                _ => None,
            };
            if matches!(
                (&term.kind, runs, is_head),
                (TermKind::Var(..), _, false) | (TermKind::Handler(_), false, _)
            ) {
                loose.extend(self.evident_handler(term));
            }
            let is_head = |child| head.is_some_and(|head| std::ptr::eq(head, child));
            term.for_each_child(&mut |child| terms.push((child, runs, is_head(child))));
        }
        loose
    }
}
