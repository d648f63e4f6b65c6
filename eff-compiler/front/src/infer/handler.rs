//! Operations, handlers and instances.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::*;

use super::Infer;
use super::pattern::Bound;
use super::store::{ERROR, Node, Ty, UNIT};
use super::term::{Typed, erroneous, unit};
use crate::syntax::ast::{self, Name};

/// An operation of one instance.
#[derive(Clone, Copy)]
struct OperationUse {
    id: OperationId,
    parameter: Ty,
    result: Ty,
}

impl OperationUse {
    const UNKNOWN: Self = Self { id: OperationId(0), parameter: ERROR, result: ERROR };
}

impl<'a> Infer<'a> {
    /// The effect that `ty` must be.
    pub(super) fn effect_of(&mut self, ty: Ty, span: Span) -> Option<TypeId> {
        let head = self.store.head(ty);
        let effect =
            head.filter(|&head| matches!(self.program.types[head].kind, TypeKind::Effect(_)));
        if effect.is_none() && self.store.find(ty) != ERROR {
            let message = format!("expected an effect type, found `{}`", self.show(ty));
            let help = "only a type declared with `effect ... end` has instances";
            self.report(Diagnostic::error(span, message).help(help));
        }
        effect
    }

    pub(super) fn operations_of(&self, effect: TypeId) -> &[OperationId] {
        match &self.program.types[effect].kind {
            TypeKind::Effect(operations) => operations,
            _ => &[],
        }
    }

    pub(super) fn operation_of(&mut self, effect: TypeId, name: &Name) -> Option<OperationId> {
        let declared =
            if self.program.types[effect].span.in_prelude() { &self.prelude } else { &self.own };
        let found = declared.operations.get(&*name.text).map(|&(_, id)| id);
        let mut found = found.filter(|&id| self.program.operations[id].effect == effect);
        // An operation that is declared twice is still one of its first effect.
        if found.is_none() && self.wants_errors() {
            let mut operations = self.operations_of(effect).iter().copied();
            found = operations.find(|&id| self.program.operations[id].name == name.text);
        }
        if found.is_none() {
            self.unknown_operation(name, Some(effect));
        }
        found
    }

    /// The operation `name` of an instance. A known type decides between operations of one name.
    fn operation_on(&mut self, instance: Ty, span: Span, name: &Name) -> OperationUse {
        let instance = self.store.find(instance);
        let head = self.store.head(instance);
        let id = match head
            .filter(|&head| matches!(self.program.types[head].kind, TypeKind::Effect(_)))
        {
            Some(effect) => self.operation_of(effect, name),
            None if matches!(self.store.nodes[instance], Node::Error) => None,
            None => self.lookup(|declared| &mut declared.operations, name).or_else(|| {
                self.unknown_operation(name, None);
                None
            }),
        };
        let Some(id) = id else { return OperationUse::UNKNOWN };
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

    pub(super) fn generic_effect(&mut self, instance: Term, name: &Name) -> Typed {
        let OperationUse { id, parameter, result } =
            self.operation_on(instance.skeleton, instance.span, name);
        let ty = if result == ERROR { ERROR } else { self.store.function(parameter, result) };
        (ty, TermKind::Operation(instance.into(), id))
    }

    /// The instance of `effect Name : ...`.
    fn sole_instance(&mut self, name: &Name) -> Term {
        let operation = self.lookup(|declared| &mut declared.operations, name);
        match operation.and_then(|id| self.program.operations[id].sole_instance) {
            Some(var) => self.use_var(var, name.span),
            None => {
                self.unknown_effect(name);
                Term { skeleton: ERROR, ..unit(name.span) }
            }
        }
    }

    pub(super) fn perform(
        &mut self,
        name: &Name,
        argument: Option<&'a ast::Term>,
        span: Span,
    ) -> Typed {
        let instance = self.sole_instance(name);
        let OperationUse { id, parameter, result } =
            self.operation_on(instance.skeleton, name.span, name);
        let argument = match argument {
            Some(argument) => self.term(argument, parameter),
            None => {
                if let Some(error) = self.mismatch(name.span, parameter, UNIT) {
                    self.report(
                        error.help(format!("give it its parameter: `perform ({} x)`", name.text)),
                    );
                    return erroneous();
                }
                unit(name.span)
            }
        };
        let skeleton = self.store.function(parameter, result);
        let generic = Term { span, skeleton, kind: TermKind::Operation(instance.into(), id) };
        (result, TermKind::Apply(generic.into(), vec![argument]))
    }

    /// A handler of the type `from => to`.
    pub(super) fn handler(&mut self, handler: &'a ast::Handler, from: Ty, to: Ty) -> Typed {
        let errors = self.errors.len();
        let answer = if handler.finally.is_empty() { to } else { self.store.fresh() };
        if handler.value.is_empty()
            && let Some(error) = self.mismatch(handler.span, answer, from)
        {
            self.report(
                error.note(None, "without a `val` case, a handler returns what it handles"),
            );
        }
        let value = self.arms(&handler.value, from, answer);
        let cases = handler.cases.mapped(|case| self.operation_case(case, answer));
        self.merge_disputes(answer, errors);
        let finally = self.arms(&handler.finally, answer, to);
        let handler = Handler { cases, value, answer, finally };
        (self.store.known(Skeleton::Handler(from, to)), TermKind::Handler(handler.into()))
    }

    fn operation_case(&mut self, case: &'a ast::OperationCase, answer: Ty) -> OperationCase {
        let name = &case.arm.operation;
        let instance = match &case.instance {
            Some(instance) => self.any_term(instance),
            None => self.sole_instance(name),
        };
        let operation = self.operation_on(instance.skeleton, instance.span, name);
        let continuation = self.store.function(operation.result, answer);
        let arm = self.case_arm(&case.arm, operation.parameter, continuation, answer);
        OperationCase { span: instance.span.to(name.span), instance, operation: operation.id, arm }
    }

    fn case_arm(&mut self, arm: &'a ast::CaseArm, parameter: Ty, second: Ty, body: Ty) -> CaseArm {
        let mut bound = Bound::new();
        let parameter = self.pattern(&arm.parameter, parameter, &mut bound);
        let second = self.pattern(&arm.second, second, &mut bound);
        CaseArm { parameter, second, body: self.term_under(&bound, &arm.body, body) }
    }

    pub(super) fn with(
        &mut self,
        handler: &'a ast::Term,
        computation: &'a ast::Term,
        expected: Ty,
    ) -> Typed {
        let (from, to) = (self.store.fresh(), self.store.fresh());
        let ty = self.store.known(Skeleton::Handler(from, to));
        let handler = self.term(handler, ty);
        // As in `function`, a failure recurs in `term`.
        self.store.unify(expected, to).ok();
        (to, TermKind::With(handler.into(), self.term(computation, from).into()))
    }

    pub(super) fn handle(
        &mut self,
        computation: &'a ast::Term,
        handler: &'a ast::Handler,
        expected: Ty,
    ) -> TermKind {
        let transparent = handler.value.is_empty() && handler.finally.is_empty();
        let from = if transparent { expected } else { self.store.fresh() };
        let computation = self.term(computation, from);
        let (skeleton, kind) = self.handler(handler, from, expected);
        TermKind::With(Term { span: handler.span, skeleton, kind }.into(), computation.into())
    }

    pub(super) fn new_instance(
        &mut self,
        effect: &Name,
        resource: Option<&'a ast::Resource>,
    ) -> Typed {
        let ty = self.named_type(effect, None, effect.span).skeleton;
        let ty = if self.effect_of(ty, effect.span).is_some() { ty } else { ERROR };
        (ty, TermKind::New(resource.map(|resource| self.resource(resource, ty).into())))
    }

    fn resource(&mut self, resource: &'a ast::Resource, effect: Ty) -> Resource {
        let state = self.any_term(&resource.state);
        let mut cases = Map::<OperationId, Vec<CaseArm>>::new();
        for case in &resource.cases {
            let operation = self.operation_on(effect, case.operation.span, &case.operation);
            let outcome = self.store.known(Skeleton::Tuple(vec![operation.result, state.skeleton]));
            let errors = self.errors.len();
            let arm = self.case_arm(case, operation.parameter, state.skeleton, outcome);
            if let [error] = &mut self.errors[errors..]
                && error.span == case.body.span
            {
                error.help.get_or_insert(
                    "a resource's case gives a pair: the result and the next state".into(),
                );
            }
            cases.get_or_default(operation.id).push(arm);
        }
        cases.sort();
        Resource { state, cases: cases.into_iter().collect_vec() }
    }
}
