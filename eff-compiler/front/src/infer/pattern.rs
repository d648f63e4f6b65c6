//! Patterns.

use base::source::Span;
use base::typed::*;

use super::error::{Site, TypeError};
use super::store::{BOOL, ERROR, NAT, NodeId};
use super::{CONS, Infer, NIL};
use crate::resolve::tree::{self, Member};

impl<'a> Infer<'a> {
    pub(super) fn arms(&mut self, arms: &'a [tree::Arm], from: NodeId, to: NodeId) -> Vec<Arm> {
        let errors = self.log.pending.len();
        let arm = |arm: &'a tree::Arm| Arm {
            pattern: self.pattern(&arm.pattern, from),
            guard: self.guard(arm.guard.as_deref()),
            body: self.term(&arm.body, to),
        };
        let arms = arms.iter().map(arm).collect();
        self.log.merge_disputes(from, errors);
        self.log.merge_disputes(to, errors);
        arms
    }

    pub(super) fn guard(&mut self, guard: Option<&'a tree::Term>) -> Option<Box<Term>> {
        guard.map(|guard| self.term(guard, BOOL).into())
    }

    pub(super) fn pattern(&mut self, pattern: &'a tree::Pattern, expected: NodeId) -> Pattern {
        let span = pattern.span;
        let (found, kind) = match &pattern.kind {
            tree::PatternKind::Wildcard => (expected, PatternKind::Wildcard),
            tree::PatternKind::Var(var) => {
                (expected, PatternKind::Var(self.binder(*var, expected)))
            }
            tree::PatternKind::Literal(literal) => {
                (self.literal(literal), PatternKind::Literal(literal.clone()))
            }
            tree::PatternKind::Succ(less) => {
                (NAT, PatternKind::Succ(self.pattern(less, NAT).into()))
            }
            tree::PatternKind::Tuple(parts) => {
                let (ty, types) = self.tuple_type(parts.len(), expected);
                let parts = parts.iter().zip(types).map(|(part, ty)| self.pattern(part, ty));
                (ty, PatternKind::Tuple(parts.collect()))
            }
            tree::PatternKind::Nil => (self.list_type(expected).0, PatternKind::Label(NIL, None)),
            tree::PatternKind::Cons(head, tail) => {
                let (list, element) = self.list_type(expected);
                let parts = vec![self.pattern(head, element), self.pattern(tail, list)];
                let skeleton = self.store.known(Skeleton::Tuple(vec![element, list]));
                let pair = Pattern { span, skeleton, kind: PatternKind::Tuple(parts) };
                (list, PatternKind::Label(CONS, Some(pair.into())))
            }
            tree::PatternKind::Label(name, payload) => {
                self.label_pattern(name, payload.as_deref(), expected)
            }
            tree::PatternKind::Built(constructor, parts) => {
                self.built_pattern(constructor, parts, span, expected)
            }
            tree::PatternKind::Record(fields) => self.record_pattern(fields, span, expected),
            tree::PatternKind::As(inner, var) => {
                let inner = self.pattern(inner, expected).into();
                (expected, PatternKind::As(inner, self.binder(*var, expected)))
            }
            tree::PatternKind::Or(alternatives) => {
                let alternatives = alternatives.iter().map(|each| self.pattern(each, expected));
                (expected, PatternKind::Or(alternatives.collect()))
            }
            tree::PatternKind::Error(parts) => {
                self.log.fail();
                (
                    ERROR,
                    PatternKind::Tuple(
                        parts.iter().map(|part| self.pattern(part, ERROR)).collect(),
                    ),
                )
            }
            tree::PatternKind::Annotated(inner, ty) => {
                let ty = self.annotation(ty);
                (
                    ty.skeleton,
                    PatternKind::Annotated(self.pattern(inner, ty.skeleton).into(), ty.into()),
                )
            }
        };
        if let Some(error) = self.mismatch(span, Site::Pattern, expected, found) {
            self.log.push(error);
        }
        Pattern { span, skeleton: found, kind }
    }

    pub(super) fn binder(&mut self, var: VarId, ty: NodeId) -> VarId {
        self.program.vars[var].skeleton = ty;
        let mut first = var;
        while let Some(earlier) = self.definitions.vars[first].same_as {
            first = earlier;
        }
        if first != var {
            self.expect(self.program.vars[var].span, self.program.vars[first].skeleton, ty);
        }
        first
    }

    fn label_pattern(
        &mut self,
        member: &Member,
        payload: Option<&'a tree::Pattern>,
        expected: NodeId,
    ) -> (NodeId, PatternKind) {
        let label = self.label(member, payload.is_some(), expected);
        let inside = label.as_ref().and_then(|label| label.payload).unwrap_or(ERROR);
        let payload = payload.map(|payload| self.pattern(payload, inside).into());
        let Some(label) = label else { return (ERROR, PatternKind::Wildcard) };
        if label.payload.is_some() && payload.is_none() {
            self.report(member.name.span, TypeError::MissingPayload(member.name.text.clone()));
        }
        (label.ty, PatternKind::Label(label.id, payload))
    }

    fn record_pattern(
        &mut self,
        fields: &'a [(Member, tree::Pattern)],
        span: Span,
        expected: NodeId,
    ) -> (NodeId, PatternKind) {
        let members: Vec<_> = fields.iter().map(|(member, _)| member).collect();
        let record = self.record(&members, false, expected);
        let wildcard = |&skeleton| Pattern { span, skeleton, kind: PatternKind::Wildcard };
        let mut parts: Vec<_> = record.fields.iter().map(wildcard).collect();
        for ((_, pattern), place) in fields.iter().zip(record.places) {
            match place {
                Some(place) => parts[place] = self.pattern(pattern, record.fields[place]),
                None => drop(self.pattern(pattern, ERROR)),
            }
        }
        (record.ty, PatternKind::Record(parts))
    }
}
