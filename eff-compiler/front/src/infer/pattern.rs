//! Patterns.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::*;

use super::store::{ERROR, NAT, Ty};
use super::{CONS, Infer, NIL};
use crate::syntax::ast::{self, Name};

/// The variables of patterns that are matched together.
pub type Bound<'a> = Map<&'a str, VarId>;

impl<'a> Infer<'a> {
    pub(super) fn bind(&mut self, bound: &Bound<'a>) {
        for (name, var) in bound.iter() {
            self.scope.bind(name, *var);
        }
    }

    pub(super) fn arms(&mut self, arms: &'a [ast::Arm], from: Ty, to: Ty) -> Vec<Arm> {
        let errors = self.errors.len();
        let arm = |arm: &'a ast::Arm| {
            let mut bound = Bound::new();
            let pattern = self.pattern(&arm.pattern, from, &mut bound);
            Arm { pattern, body: self.term_under(&bound, &arm.body, to) }
        };
        let arms = arms.mapped(arm);
        self.merge_disputes(from, errors);
        self.merge_disputes(to, errors);
        arms
    }

    pub(super) fn term_under(
        &mut self,
        bound: &Bound<'a>,
        term: &'a ast::Term,
        expected: Ty,
    ) -> Term {
        let mark = self.scope.mark();
        self.bind(bound);
        let term = self.term(term, expected);
        self.scope.leave(mark);
        term
    }

    pub(super) fn pattern(
        &mut self,
        pattern: &'a ast::Pattern,
        expected: Ty,
        bound: &mut Bound<'a>,
    ) -> Pattern {
        let span = pattern.span;
        let (found, kind) = match &pattern.kind {
            ast::PatternKind::Wildcard => (expected, PatternKind::Wildcard),
            ast::PatternKind::Var(name) => {
                (expected, PatternKind::Var(self.binder(name, span, expected, bound)))
            }
            ast::PatternKind::Literal(literal) => {
                (self.literal(literal), PatternKind::Literal(literal.clone()))
            }
            ast::PatternKind::Succ(less) => {
                (NAT, PatternKind::Succ(self.pattern(less, NAT, bound).into()))
            }
            ast::PatternKind::Tuple(parts) => {
                let (ty, types) = self.tuple_type(parts.len(), expected);
                let parts = parts.iter().zip(types).map(|(part, ty)| self.pattern(part, ty, bound));
                (ty, PatternKind::Tuple(parts.collect_vec()))
            }
            ast::PatternKind::Nil => (self.list_type(expected).0, PatternKind::Label(NIL, None)),
            ast::PatternKind::Cons(head, tail) => {
                let (list, element) = self.list_type(expected);
                let parts =
                    vec![self.pattern(head, element, bound), self.pattern(tail, list, bound)];
                let skeleton = self.store.known(Skeleton::Tuple(vec![element, list]));
                let pair = Pattern { span, skeleton, kind: PatternKind::Tuple(parts) };
                (list, PatternKind::Label(CONS, Some(pair.into())))
            }
            ast::PatternKind::Label(name, payload) => {
                self.label_pattern(name, payload.as_deref(), expected, bound)
            }
            ast::PatternKind::Record(fields) => self.record_pattern(fields, span, expected, bound),
            ast::PatternKind::As(inner, name) => {
                let inner = self.pattern(inner, expected, bound).into();
                (
                    expected,
                    PatternKind::As(inner, self.binder(&name.text, name.span, expected, bound)),
                )
            }
            ast::PatternKind::Annotated(inner, ty) => {
                let ty = self.annotation(ty);
                (
                    ty.skeleton,
                    PatternKind::Annotated(
                        self.pattern(inner, ty.skeleton, bound).into(),
                        ty.into(),
                    ),
                )
            }
        };
        if let Some(mut error) = self.mismatch(span, expected, found) {
            error.message =
                error.message.replacen("mismatched types", "mismatched types in a pattern", 1);
            self.report(error);
        }
        Pattern { span, skeleton: found, kind }
    }

    fn binder(&mut self, name: &'a str, span: Span, ty: Ty, bound: &mut Bound<'a>) -> VarId {
        let var = self.new_var(name, span, ty);
        if let Some(first) = bound.insert(name, var) {
            let error = Diagnostic::error(span, format!("`{name}` is bound twice at once"));
            self.report(error.note(self.program.vars[first].span, "the first is here"));
        }
        var
    }

    fn label_pattern(
        &mut self,
        name: &Name,
        payload: Option<&'a ast::Pattern>,
        expected: Ty,
        bound: &mut Bound<'a>,
    ) -> (Ty, PatternKind) {
        let label = self.label(name, payload.is_some(), expected);
        let inside = label.as_ref().and_then(|label| label.payload).unwrap_or(ERROR);
        let payload = payload.map(|payload| self.pattern(payload, inside, bound).into());
        let Some(label) = label else { return (ERROR, PatternKind::Wildcard) };
        if label.payload.is_some() && payload.is_none() {
            let message =
                format!("the label `{}` has a payload, which this pattern leaves out", name.text);
            self.report(
                Diagnostic::error(name.span, message).help(format!("write `{} _`", name.text)),
            );
        }
        (label.ty, PatternKind::Label(label.id, payload))
    }

    fn record_pattern(
        &mut self,
        fields: &'a [(Name, ast::Pattern)],
        span: Span,
        expected: Ty,
        bound: &mut Bound<'a>,
    ) -> (Ty, PatternKind) {
        let record = self.record(fields.mapped(|(name, _)| name), expected);
        let wildcard = |&skeleton| Pattern { span, skeleton, kind: PatternKind::Wildcard };
        let mut parts = record.fields.mapped(wildcard);
        for ((_, pattern), place) in fields.iter().zip(record.places) {
            match place {
                Some(place) => parts[place] = self.pattern(pattern, record.fields[place], bound),
                None => drop(self.pattern(pattern, ERROR, bound)),
            }
        }
        (record.ty, PatternKind::Record(parts))
    }
}
