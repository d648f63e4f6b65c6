//! `let` and `let rec`, with generalisation under the value restriction.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::typed::*;

use super::Infer;
use super::pattern::Bound;
use super::store::{ERROR, Params, Ty};
use crate::syntax::ast;

impl<'a> Infer<'a> {
    /// Checks a definition and brings its variables into scope.
    pub(super) fn definition(&mut self, definition: &'a ast::Definition) -> Definition {
        let (mark, faults) = (self.type_variables.mark(), self.faults());
        let mut bound = Bound::default();
        self.store.level += 1;
        let mut patterns = Vec::new();
        for (pattern, _) in &definition.bindings {
            let ty = self.store.fresh();
            patterns.push(self.pattern(pattern, ty, &mut bound));
        }
        if definition.recursive {
            self.bind(&bound);
        }
        let errors = self.errors.len();
        self.defining.push(definition);
        let bindings = definition.bindings.iter().zip(patterns).map(|((_, term), pattern)| {
            Binding { params: Vec::new(), term: self.term(term, pattern.skeleton), pattern }
        });
        let mut bindings = bindings.collect_vec();
        self.defining.pop();
        self.store.level -= 1;
        self.type_variables.leave(mark);
        if definition.recursive {
            if self.wants_errors()
                && let Some(error) = bindings.iter().find_map(unfit_for_recursion)
            {
                // The errors in its body are mostly of its uses as a function.
                self.errors.truncate(errors);
                self.report(error);
            }
            self.generalise(&mut bindings);
        } else {
            self.generalise_each(&mut bindings);
            self.bind(&bound);
        }
        // What was inferred beside an error may be far from what was meant.
        if self.faults() > faults {
            for (_, &var) in bound.iter() {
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
        let (mut owners, mut shared) = (Map::new(), false);
        for (index, binding) in bindings.iter().enumerate() {
            self.store.for_each_open(binding.pattern.skeleton, &mut |store, open| {
                shared |=
                    store.is_generalisable(open) && *owners.get_or_insert(open, index) != index;
            });
        }
        shared
    }

    /// Gives some bindings the same parameters.
    fn generalise(&mut self, bindings: &mut [Binding]) {
        let types: Vec<Ty> = bindings.mapped(|binding| binding.pattern.skeleton);
        self.visit(bindings[0].pattern.span);
        let params: Params = self.store.generalise(&types, bindings[0].pattern.span.in_prelude());
        if !self.store.spend(params.len() * bindings.len()) {
            return;
        }
        for binding in bindings {
            binding.params = params.ids().collect_vec();
            binding.pattern.for_each_var(&mut |var| self.schemes[var] = params);
        }
    }
}

fn unfit_for_recursion(Binding { pattern, term, .. }: &Binding) -> Option<Diagnostic> {
    if !matches!(pattern.bare().kind, PatternKind::Var(_)) {
        return Some(Diagnostic::error(pattern.span, "`let rec` binds a name, not a pattern"));
    }
    (!matches!(term.bare().kind, TermKind::Function(_))).then(|| {
        let error = Diagnostic::error(pattern.span, "`let rec` defines only functions");
        error.help("give it a parameter, such as `()`, or remove `rec`")
    })
}
