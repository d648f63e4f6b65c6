//! The rules for handlers, instances and resources.

use std::sync::Arc;

use base::collections::*;
use base::source::Span;
use base::typed::{
    Arm, Handler, OperationId, Resource, Skeleton, SkeletonId, Term, TermKind, TypeKind,
};

use super::term::variable_of;
use super::{Inference, Inferred, Installation, Ty, dirty, last};
use crate::effects::graph::{
    BoundKind, Edge, Guard, Instance, Leak, Node, NodeKind, ScopeKind, Test, Way,
};
use crate::effects::shape::{Sort, Variance};
use crate::effects::trail::{HandlerId, Step, Trail};

impl Inference<'_> {
    /// The parameter and result types of an operation of `effect`.
    pub(super) fn signature(
        &self,
        skeleton: SkeletonId,
        effect: &[Node],
        operation: OperationId,
    ) -> (Ty, Ty) {
        let TypeKind::Effect(all) =
            &self.program.types[self.program.operations[operation].effect].kind
        else {
            unreachable!("an operation belongs to an effect")
        };
        let index =
            all.iter().position(|&each| each == operation).expect("an effect lists its operations");
        (self.member(skeleton, effect, 2 * index), self.member(skeleton, effect, 2 * index + 1))
    }

    /// Hand, OpCases-Nil and OpCases-Cons.
    pub(super) fn handler(&mut self, term: &Term, handler: &Handler) -> Inferred {
        let cases =
            handler.cases.mapped(|case| (case.operation, case.span, variable_of(&case.instance)));
        let id = self.outline.handlers.push(cases);
        self.handler_at.insert(term.span, id);
        let effects: Vec<Ty> =
            handler.cases.iter().map(|case| self.term(&case.instance)).try_collect_vec()?;

        let (from, to) = self.sides(term.skeleton);
        let (value, ingoing) = (self.fresh(from), self.graph.variable(Sort::Dirt));
        let (answer, outgoing) = (self.fresh(handler.answer), self.graph.variable(Sort::Dirt));
        let mut guards = Vec::new();
        for (case, effect) in handler.cases.iter().zip(effects) {
            guards.push(Guard {
                test: Test::Case(case.operation),
                region: vec![last(&effect)],
                span: case.span,
            });
            let (parameter, result) =
                self.signature(case.instance.skeleton, &effect, case.operation);
            let resumed = self.graph.variable(Sort::Dirt);
            let trail = self.graph.trails.step(Step::Captured(case.arm.second.span));
            self.graph.include(outgoing, resumed, trail);
            self.bind(&case.arm.parameter, &parameter);
            self.bind(&case.arm.second, &[result, dirty(answer.clone(), resumed)].concat());
            let body = &case.arm.body;
            let (found, dirt) =
                self.isolated(ScopeKind::Case, case.span, |this| this.term(body))?;
            self.subtype(handler.answer, &found, &answer, None);
            let trail = self.graph.trails.step(Step::InCase(id, case.span));
            self.graph.include(dirt, outgoing, trail);
        }
        let returned = self.case(id, &handler.value, &value, handler.answer, outgoing)?;
        self.subtype(handler.answer, &returned, &answer, None);
        let trail = self.graph.trails.step(Step::Forwarded(id));
        self.graph.add(Edge { guards, ..Edge::plain(ingoing, outgoing, trail) });

        let after = self.graph.variable(Sort::Dirt);
        self.graph.include(outgoing, after, Trail::EMPTY);
        let result = self.case(id, &handler.finally, &answer, to, after)?;
        Ok([dirty(value, ingoing), dirty(result, after)].concat())
    }

    /// The value case or `finally`, whose dirt goes to `outgoing`.
    fn case(
        &mut self,
        id: HandlerId,
        arms: &[Arm],
        subject: &[Node],
        to: SkeletonId,
        outgoing: Node,
    ) -> Inferred {
        let Some(first) = arms.first() else { return Ok(subject.to_vec()) };
        let span = first.pattern.span.to(first.body.span);
        let (result, dirt) =
            self.isolated(ScopeKind::Case, span, |this| this.arms(arms, subject, to))?;
        let trail = self.graph.trails.step(Step::InCase(id, span));
        self.graph.include(dirt, outgoing, trail);
        Ok(result)
    }

    /// With.
    pub(super) fn with(&mut self, term: &Term, handler: &Term, computation: &Term) -> Inferred {
        let ty = self.term(handler)?;
        let (found, dirt) =
            self.isolated(ScopeKind::Handled, computation.span, |this| this.term(computation))?;
        let (ingoing, outgoing) = ty.split_at(found.len() + 1);
        self.subtype(computation.skeleton, &found, &ingoing[..found.len()], None);
        let given = match &handler.bare().kind {
            TermKind::Apply(_, arguments) => arguments.iter().filter_map(variable_of).collect_vec(),
            _ => Vec::new(),
        };
        let (head, body) = (handler.span, computation.span);
        let installation =
            Installation { handler: self.evident_handler(handler), given, head, body };
        let id = self.outline.installations.push(installation);
        let trail = self.graph.trails.step(Step::Handled(id));
        self.graph.include(dirt, last(ingoing), trail);
        self.add_dirt(last(outgoing), Some(Step::Installed(handler.span)));
        let result = self.fresh(term.skeleton);
        self.subtype(term.skeleton, &outgoing[..result.len()], &result, Some(Step::Returned(id)));
        Ok(result)
    }

    /// The handler that a term seems to give. It is a guess, which only explanations use.
    pub(super) fn evident_handler(&self, term: &Term) -> Option<HandlerId> {
        let term = term.bare();
        match &term.kind {
            TermKind::Handler(_) => self.handler_at.get(&term.span).copied(),
            TermKind::Var(var, _) => self.evident.get(var).copied(),
            TermKind::Apply(inner, _) | TermKind::Block(_, inner) => self.evident_handler(inner),
            TermKind::Function(arms) => self.evident_handler(&arms.first()?.body),
            _ => None,
        }
    }

    pub(super) fn new_instance(&mut self, term: &Term, resource: Option<&Resource>) -> Inferred {
        let Some(resource) = resource else {
            self.before_new(term.span, false);
            return Ok(self.instance(term.skeleton, term.span, Arc::default()));
        };
        let initial = self.term(&resource.state)?;
        self.before_new(term.span, false);
        let (mark, answered) =
            (self.graph.mark(), resource.cases.iter().map(|(operation, _)| *operation));
        let effect = self.instance(term.skeleton, term.span, answered.collect());
        self.note_stores(mark);
        let state = self.fresh(resource.state.skeleton);
        self.subtype(resource.state.skeleton, &initial, &state, None);
        for (operation, arms) in &resource.cases {
            let (parameter, result) = self.signature(term.skeleton, &effect, *operation);
            let expected = [result, state.clone()].concat();
            for arm in arms {
                self.bind(&arm.parameter, &parameter);
                self.bind(&arm.second, &state);
                let (found, dirt) =
                    self.isolated(ScopeKind::Case, arm.body.span, |this| this.term(&arm.body))?;
                self.subtype(arm.body.skeleton, &found, &expected, None);
                let bound = self.graph.bound(BoundKind::ResourceCase, arm.body.span);
                self.graph.limit(dirt, Vec::new(), bound, Trail::EMPTY);
                // It calls no operation, but it may run a scope.
                self.add_dirt(dirt, None);
            }
        }
        Ok(effect)
    }

    /// Inst: the type of an instance that is made in the current scope.
    pub(super) fn instance(
        &mut self,
        skeleton: SkeletonId,
        made_at: Span,
        answered: Arc<[OperationId]>,
    ) -> Ty {
        let Skeleton::Named(effect, _) = self.program.skeletons[skeleton] else {
            unreachable!("an effect is named")
        };
        let mut ty = self.fresh(skeleton);
        ty.pop();
        let signature = (!ty.is_empty()).then(|| self.graph.mentions(&ty));
        let (effect, home) = (Some(effect), self.scopes.current());
        ty.push(self.graph.instance(|node| Instance {
            node,
            effect,
            name: None,
            made_at,
            answered,
            signature,
            home,
            leak: None,
        }));
        ty
    }

    /// Puts an unknown instance in the regions that Rust fills. Its closures are pure.
    pub(super) fn supply_from_rust(
        &mut self,
        skeleton: SkeletonId,
        ty: &[Node],
        span: Span,
        fills: fn(Variance) -> bool,
    ) {
        self.supply(
            skeleton,
            ty,
            span,
            fills,
            Some(Leak { way: Way::Foreign, scope: ScopeKind::Function, span }),
        );
    }

    /// Puts an unknown instance in each inferred region whose variance `fills` accepts.
    pub(super) fn supply(
        &mut self,
        skeleton: SkeletonId,
        ty: &[Node],
        made_at: Span,
        fills: fn(Variance) -> bool,
        leak: Option<Leak>,
    ) {
        let home = self.scopes.current();
        for (slot, &region) in self.shapes.slots(skeleton).iter().zip(ty) {
            if self.graph.nodes[region] == NodeKind::Variable(Sort::Region) && fills(slot.variance)
            {
                let answered = Arc::default();
                let unknown = |node| Instance {
                    node,
                    effect: None,
                    name: None,
                    made_at,
                    answered,
                    signature: None,
                    home,
                    leak,
                };
                let unknown = self.graph.instance(unknown);
                self.graph.include(unknown, region, Trail::EMPTY);
            }
        }
    }
}
