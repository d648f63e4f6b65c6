//! The parameters that a `let` function is written with, and running its body on arguments for them.

use base::source::Span;
use base::typed::{Arm, Binding, Dirty, Pattern, PatternKind, Term, TermKind, Type, TypeForm};

use super::{Inference, Inferred};
use crate::effects::decoration::Decoration;

type Body<'a, 'p> = &'a mut dyn FnMut(&mut Inference<'p>, &[Decoration]) -> Inferred;

impl<'p> Inference<'p> {
    /// The result of a function that is given as many arguments as its [`arity`].
    pub(super) fn run_as_written(
        &mut self,
        binding: &'p Binding,
        given: &[Decoration],
    ) -> Inferred {
        self.under_pattern(&binding.pattern, &binding.term, given)
    }

    fn under_pattern(
        &mut self,
        pattern: &'p Pattern,
        term: &'p Term,
        given: &[Decoration],
    ) -> Inferred {
        let PatternKind::Annotated(inner, ty) = &pattern.kind else {
            return self.body(term, given);
        };
        self.under_annotation(ty, inner.span, given, &mut |this, given| {
            this.under_pattern(inner, term, given)
        })
    }

    fn body(&mut self, term: &'p Term, given: &[Decoration]) -> Inferred {
        match (&term.kind, given) {
            (_, []) => self.term(term),
            (TermKind::Function(arms), [last]) => {
                self.arms(arms, last, self.sides(term.skeleton).1)
            }
            (TermKind::Function(arms), [first, rest @ ..]) => {
                self.bind(&arms[0].pattern, first)?;
                self.body(&arms[0].body, rest)
            }
            (TermKind::Annotated(inner, annotation), _) => {
                let body: Body<'_, 'p> = &mut |this, given| this.body(inner, given);
                self.under_annotation(&annotation.ty, inner.span, given, body)
            }
            _ => unreachable!("the arity counts functions"),
        }
    }

    /// Holds the arguments and the result to what an annotation of the whole function says of them.
    fn under_annotation(
        &mut self,
        mut ty: &'p Type,
        span: Span,
        given: &[Decoration],
        body: Body<'_, 'p>,
    ) -> Inferred {
        let mut given = given.to_vec();
        for index in 0..given.len() {
            let TypeForm::Function(from, to) = &ty.form else { break };
            given[index] = self.check(&given[index], from, span)?;
            if index + 1 == given.len() {
                return self.annotated(to, span, &mut |this| body(this, &given));
            }
            ty = &to.ty;
        }
        body(self, &given)
    }
}

/// How many arguments a variable's function takes before it computes, or an annotation says it may.
pub fn arity(Binding { pattern, term, .. }: &Binding) -> usize {
    let (mut pattern, mut arity) = (pattern, of_term(term));
    while let PatternKind::Annotated(inner, ty) = &pattern.kind {
        (pattern, arity) = (inner, arity.min(of_type(ty)));
    }
    if matches!(pattern.kind, PatternKind::Var(_)) { arity } else { 0 }
}

fn of_term(term: &Term) -> usize {
    match &term.kind {
        TermKind::Function(arms) if let Some(only) = Arm::sole(arms) => 1 + of_term(&only.body),
        TermKind::Function(_) => 1,
        TermKind::Annotated(inner, annotation) => of_term(inner).min(of_dirty(annotation)),
        _ => 0,
    }
}

fn of_type(ty: &Type) -> usize {
    match &ty.form {
        TypeForm::Function(_, result) => of_dirty(result).saturating_add(1),
        _ => usize::MAX,
    }
}

fn of_dirty(dirty: &Dirty) -> usize {
    if dirty.dirt.iter().all(Vec::is_empty) { of_type(&dirty.ty) } else { 0 }
}
