//! Operations, handlers and instances.

use std::collections::BTreeMap;

use base::source::Span;
use base::typed::*;

use super::Infer;
use super::error::{Hint, Site, TypeError};
use super::log::Pending;
use super::store::{ERROR, NodeId, UNIT};
use super::term::{Outcome, unit};
use crate::resolve::error::Namespace;
use crate::resolve::tree::{self, Member};

/// An operation of one instance.
#[derive(Clone, Copy)]
struct OperationUse {
    id: OperationId,
    parameter: NodeId,
    result: NodeId,
}

impl OperationUse {
    const UNKNOWN: Self = Self { id: OperationId(0), parameter: ERROR, result: ERROR };
}

impl<'a> Infer<'a> {
    /// The effect that `ty` must be.
    pub(super) fn effect_of(&mut self, ty: NodeId, span: Span) -> Option<TypeId> {
        let effect = self.known_owner(ty, Namespace::Operation);
        if effect.is_none() && self.store.find(ty) != ERROR {
            let ty = self.show(ty);
            self.report(span, TypeError::NotAnEffect(ty));
        }
        effect
    }

    pub(super) fn operations_of(&self, effect: TypeId) -> &[OperationId] {
        match &self.program.types[effect].kind {
            TypeKind::Effect(operations) => operations,
            _ => &[],
        }
    }

    pub(super) fn operation_of(&mut self, effect: TypeId, member: &Member) -> Option<OperationId> {
        let place = self.place_in(effect, member);
        if place.is_none() {
            self.missing_member(member, Some(effect));
        }
        Some(self.operations_of(effect)[place?])
    }

    /// Which operation of an instance is meant. Without a name, it is the only one.
    fn choose_operation(
        &mut self,
        instance: NodeId,
        member: Option<&Member>,
    ) -> Option<OperationId> {
        match (self.known_owner(instance, Namespace::Operation), member) {
            (Some(effect), Some(member)) => self.operation_of(effect, member),
            (Some(effect), None) => self.operations_of(effect).first().copied(),
            (None, Some(member)) if self.store.find(instance) != ERROR => {
                let latest = self.latest(member, |_| true);
                if latest.is_none() {
                    self.missing_member(member, None);
                }
                latest.map(|latest| self.operations_of(latest.owner)[latest.index])
            }
            (None, _) => None,
        }
    }

    fn operation_on(
        &mut self,
        instance: NodeId,
        span: Span,
        member: Option<&Member>,
    ) -> OperationUse {
        let id = self.choose_operation(instance, member);
        let Some(id) = id else {
            self.log.fail();
            return OperationUse::UNKNOWN;
        };
        let Operation { effect, parameter, result, .. } = &self.program.operations[id];
        let (parameter, result) = (parameter.skeleton, result.skeleton);
        let effect = self.instantiate(*effect, instance);
        self.expect(span, effect.ty, instance);
        OperationUse {
            id,
            parameter: self.part_of(&effect, parameter),
            result: self.part_of(&effect, result),
        }
    }

    pub(super) fn generic_effect(&mut self, instance: Term, member: &Member) -> Outcome {
        let is_assumed =
            matches!(instance.kind, TermKind::Var(var, _) if self.program.assumed.contains(&var));
        if is_assumed && member.latest.is_none() {
            return self.erroneous();
        }
        let OperationUse { id, parameter, result } =
            self.operation_on(instance.skeleton, instance.span, Some(member));
        let ty = if result == ERROR { ERROR } else { self.store.function(parameter, result) };
        (ty, TermKind::Operation(instance.into(), id))
    }

    pub(super) fn perform(
        &mut self,
        effect: &'a tree::Term,
        argument: Option<&'a tree::Term>,
        span: Span,
    ) -> Outcome {
        let instance = self.any_term(effect);
        let OperationUse { id, parameter, result } =
            self.operation_on(instance.skeleton, effect.span, None);
        let argument = match argument {
            Some(argument) => self.term(argument, parameter),
            None => {
                if let Some(error) = self.mismatch(effect.span, Site::Term, parameter, UNIT) {
                    let hint = self.name_of(effect).map(|name| Hint::MissingParameter(name.into()));
                    self.log.push(Pending { hint, ..error });
                    return self.erroneous();
                }
                unit(effect.span)
            }
        };
        let skeleton = self.store.function(parameter, result);
        let generic = Term { span, skeleton, kind: TermKind::Operation(instance.into(), id) };
        (result, TermKind::Apply(generic.into(), vec![argument]))
    }

    /// A handler of the type `from => to`.
    pub(super) fn handler(
        &mut self,
        handler: &'a tree::Handler,
        from: NodeId,
        to: NodeId,
    ) -> Outcome {
        let errors = self.log.pending.len();
        let answer = if handler.finally.is_empty() { to } else { self.store.fresh() };
        if handler.value.is_empty()
            && let Some(error) =
                self.mismatch(handler.span, Site::HandlerWithoutValueCase, answer, from)
        {
            self.log.push(error);
        }
        let value = self.arms(&handler.value, from, answer);
        let cases: Vec<_> =
            handler.cases.iter().map(|case| self.operation_case(case, answer)).collect();
        self.log.merge_disputes(answer, errors);
        let finally = self.arms(&handler.finally, answer, to);
        let handler = Handler { cases, value, answer, finally };
        (self.store.known(Skeleton::Handler(from, to)), TermKind::Handler(handler.into()))
    }

    fn operation_case(&mut self, case: &'a tree::OperationCase, answer: NodeId) -> OperationCase {
        let instance = self.any_term(&case.instance);
        let operation =
            self.operation_on(instance.skeleton, instance.span, case.operation.as_ref());
        let continuation = self.store.function(operation.result, answer);
        let arm = self.case_arm(&case.arm, operation.parameter, continuation, answer);
        let span =
            case.operation.as_ref().map_or(instance.span, |it| instance.span.to(it.name.span));
        OperationCase { span, instance, operation: operation.id, arm }
    }

    fn case_arm(
        &mut self,
        arm: &'a tree::CaseArm,
        parameter: NodeId,
        second: NodeId,
        body: NodeId,
    ) -> CaseArm {
        let parameter = self.pattern(&arm.parameter, parameter);
        let second = self.pattern(&arm.second, second);
        let guard = self.guard(arm.guard.as_deref());
        CaseArm { parameter, second, guard, body: self.term(&arm.body, body) }
    }

    pub(super) fn with(
        &mut self,
        handler: &'a tree::Term,
        computation: &'a tree::Term,
        expected: NodeId,
    ) -> Outcome {
        let (from, to) = (self.store.fresh(), self.store.fresh());
        let ty = self.store.known(Skeleton::Handler(from, to));
        let handler = self.term(handler, ty);
        // As in `function`, a failure recurs in `term`.
        self.store.unify(expected, to).ok();
        (to, TermKind::With(handler.into(), self.term(computation, from).into()))
    }

    pub(super) fn handle(
        &mut self,
        computation: &'a tree::Term,
        handler: &'a tree::Handler,
        expected: NodeId,
    ) -> TermKind {
        let transparent = handler.value.is_empty() && handler.finally.is_empty();
        let from = if transparent { expected } else { self.store.fresh() };
        let computation = self.term(computation, from);
        let (skeleton, kind) = self.handler(handler, from, expected);
        TermKind::With(Term { span: handler.span, skeleton, kind }.into(), computation.into())
    }

    pub(super) fn new_instance(
        &mut self,
        effect: &'a tree::Type,
        resource: Option<&'a tree::Resource>,
    ) -> Outcome {
        let ty = self.annotation(effect).skeleton;
        let ty = if self.effect_of(ty, effect.span).is_some() { ty } else { ERROR };
        (ty, TermKind::New(resource.map(|resource| self.resource(resource, ty).into())))
    }

    fn resource(&mut self, resource: &'a tree::Resource, effect: NodeId) -> Resource {
        let state = self.any_term(&resource.state);
        let mut cases = BTreeMap::<OperationId, Vec<CaseArm>>::new();
        for (member, case) in &resource.cases {
            let operation = self.operation_on(effect, member.name.span, Some(member));
            let outcome = self.store.known(Skeleton::Tuple(vec![operation.result, state.skeleton]));
            let errors = self.log.pending.len();
            let arm = self.case_arm(case, operation.parameter, state.skeleton, outcome);
            if let Some(error) = self.log.only_error_at(errors, case.body.span) {
                error.hint.get_or_insert(Hint::ResourcePair);
            }
            cases.entry(operation.id).or_default().push(arm);
        }
        Resource { state, cases: cases.into_iter().collect() }
    }
}
