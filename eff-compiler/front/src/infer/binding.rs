//! `let` and `let rec`, with generalisation under the value restriction.

use std::collections::HashMap;

use base::source::Span;
use base::typed::*;

use super::Infer;
use super::error::TypeError;
use super::store::{ERROR, NodeId, Params};
use crate::resolve::tree;

impl<'a> Infer<'a> {
    pub(super) fn definition(&mut self, definition: &'a tree::Definition) -> Definition {
        let faults = self.log.faults();
        self.store.level += 1;
        let mut patterns = Vec::new();
        for (pattern, _) in &definition.bindings {
            let ty = self.store.fresh();
            patterns.push(self.pattern(pattern, ty));
        }
        let errors = self.log.pending.len();
        let bindings = definition.bindings.iter().zip(patterns).map(|((_, term), pattern)| {
            Binding { params: Vec::new(), term: self.term(term, pattern.skeleton), pattern }
        });
        let mut bindings: Vec<_> = bindings.collect();
        self.store.level -= 1;
        if definition.recursive {
            if let Some((span, error)) = bindings.iter().find_map(unfit_for_recursion) {
                // The errors in its body are mostly of its uses as a function.
                self.log.pending.truncate(errors);
                self.report(span, error);
            }
            self.generalise(&mut bindings);
        } else {
            self.generalise_each(&mut bindings);
        }
        // What was inferred beside an error may be far from what was meant.
        if self.log.faults() > faults {
            for &var in &definition.bound {
                self.program.vars[var].skeleton = ERROR;
            }
        }
        Definition { recursive: definition.recursive, bindings }
    }

    fn generalise_each(&mut self, bindings: &mut [Binding]) {
        // A type variable in annotations can join the types of two bindings, and so must stay one.
        let joined = bindings.len() > 1 && self.share_unknowns(bindings);
        for binding in bindings.iter().filter(|binding| joined || !binding.term.is_value()) {
            self.store.restrict(binding.pattern.skeleton);
        }
        for binding in bindings.iter_mut().filter(|binding| binding.term.is_value()) {
            self.generalise(std::slice::from_mut(binding));
        }
    }

    fn share_unknowns(&mut self, bindings: &[Binding]) -> bool {
        let (mut owners, mut shared) = (HashMap::new(), false);
        for (index, binding) in bindings.iter().enumerate() {
            self.store.for_each_open(binding.pattern.skeleton, &mut |store, open| {
                shared |=
                    store.is_generalisable(open) && *owners.entry(open).or_insert(index) != index;
            });
        }
        shared
    }

    /// Gives some bindings the same parameters.
    fn generalise(&mut self, bindings: &mut [Binding]) {
        let types: Vec<NodeId> = bindings.iter().map(|binding| binding.pattern.skeleton).collect();
        self.visit(bindings[0].pattern.span);
        let params: Params = self.store.generalise(&types, bindings[0].pattern.span.in_prelude());
        if !self.store.spend(params.len() * bindings.len()) {
            return;
        }
        for binding in bindings {
            binding.params = params.ids().collect();
            binding.pattern.for_each_var(&mut |var| self.schemes[var] = params);
        }
    }
}

fn unfit_for_recursion(Binding { pattern, term, .. }: &Binding) -> Option<(Span, TypeError)> {
    match (&pattern.bare().kind, &term.bare().kind) {
        (PatternKind::Var(_), TermKind::Function(_)) => None,
        (PatternKind::Var(_), _) => Some((pattern.span, TypeError::RecursiveValue)),
        _ => Some((pattern.span, TypeError::RecursivePattern)),
    }
}
