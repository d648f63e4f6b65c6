//! The rules for operations and handlers.

use base::source::Span;
use base::typed::{Arm, Handler, OperationId, SkeletonId, Term, TermKind};

use super::data::Place;
use super::extent::Exit;
use super::function::Arrow;
use super::term::variable_of;
use super::{Inference, Inferred, Installation};
use crate::effects::declared::View;
use crate::effects::decoration::Decoration;
use crate::effects::derivation::Rule;
use crate::effects::graph::Edge;
use crate::effects::member::{Aside, Guard, Node, Origin};
use crate::effects::slots::{Sort, Variance};
use crate::effects::trail::{ExtentKind, HandlerId, Step};

impl<'p> Inference<'p> {
    /// Finds the views of an operation in the type of an instance, whose skeleton this is.
    pub(super) fn views<'a>(
        &self,
        skeleton: SkeletonId,
        whole: &'a Decoration,
        operation: OperationId,
    ) -> impl Fn(View) -> Place<'a> + use<'a, 'p> {
        let declarations = &self.layouts.declarations;
        move |view| Place { skeleton, whole, index: declarations.view(operation, view) }
    }

    /// Op, for a generic effect.
    pub(super) fn operation(
        &mut self,
        term: &Term,
        instance: &'p Term,
        operation: OperationId,
    ) -> Inferred {
        let effect = self.term(instance)?;
        let view = self.views(instance.skeleton, &effect, operation);
        let Arrow { whole, parameter, result, dirt } = self.plain_arrow(term.skeleton)?;
        self.put(&parameter, view(View::ParameterGiven), None)?;
        self.tie(&result, Variance::Contra, view(View::ResultReceived), None)?;
        let trail = self.trail(Some(Step::Operation(term.span, variable_of(instance))));
        let region = effect.last();
        self.graph.add(Edge { operation: Some(operation), ..Edge::plain(region, dirt, trail) });
        self.record(|| Rule::Op { region, operation, dirt });
        Ok(whole)
    }

    /// Hand, OpCases-Nil and OpCases-Cons.
    pub(super) fn handler(&mut self, term: &Term, handler: &'p Handler) -> Inferred {
        let outline = &mut self.found.outline;
        let cases = handler.cases.iter();
        let cases = cases.map(|case| (case.operation, case.span, variable_of(&case.instance)));
        let id = *outline
            .handler_at
            .entry(term.span)
            .or_insert_with(|| outline.handlers.push(cases.collect()));
        let effects = self.terms(handler.cases.iter().map(|case| &case.instance))?;
        let (from, to) = self.sides(term.skeleton);
        self.abstraction(term.skeleton, |this, arrow| {
            let (answer, outgoing) = (this.fresh(handler.answer)?, this.graph.node(Sort::Dirt));
            let exit =
                |result, dirt, span| Exit { result, dirt, step: Some(Step::InCase(id, span)) };
            for (case, effect) in handler.cases.iter().zip(&effects) {
                let view = this.views(case.instance.skeleton, effect, case.operation);
                let (arm, exit) = (&case.arm, exit(&answer, outgoing, case.span));
                this.extent(ExtentKind::Case, case.span, exit, |this| {
                    let parameter =
                        this.get(view(View::ParameterReceived), arm.parameter.skeleton)?;
                    let continuation = this.plain_arrow(arm.second.skeleton)?;
                    this.put(&continuation.parameter, view(View::ResultGiven), None)?;
                    this.subtype(&answer, &continuation.result, None);
                    this.include(
                        outgoing,
                        continuation.dirt,
                        Some(Step::Captured(arm.second.span)),
                    );
                    this.bind(&arm.parameter, &parameter)?;
                    this.bind(&arm.second, &continuation.whole)?;
                    this.guarded(arm.guard.as_deref(), &arm.body)
                })?;
            }
            let value = arrow.parameter.part(0, this.slots(from)?);
            this.case(&handler.value, &value, handler.answer, |span| {
                exit(&answer, outgoing, span)
            })?;
            this.forward(id, handler, &effects, arrow.parameter.last(), outgoing);
            this.include(outgoing, arrow.dirt, None);
            this.case(&handler.finally, &answer, to, |span| exit(&arrow.result, arrow.dirt, span))
        })
    }

    /// The value case or `finally`, which is the identity if it has no arms.
    fn case<'a>(
        &mut self,
        arms: &'p [Arm],
        subject: &Decoration,
        to: SkeletonId,
        exit: impl FnOnce(Span) -> Exit<'a>,
    ) -> Inferred<()> {
        let Some(first) = arms.first() else {
            self.subtype(subject, exit(Span::START).result, None);
            return Ok(());
        };
        let span = first.pattern.span.to(first.body.span);
        self.extent(ExtentKind::Case, span, exit(span), |this| this.arms(arms, subject, to))
            .map(drop)
    }

    /// Passes on the ingoing dirt, less what the cases are sure to take.
    fn forward(
        &mut self,
        id: HandlerId,
        handler: &Handler,
        effects: &[Decoration],
        ingoing: Node,
        outgoing: Node,
    ) {
        let cases = || handler.cases.iter().zip(effects);
        let guards = cases().map(|(case, effect)| Guard::Case {
            operation: case.operation,
            region: vec![Origin::Unknown(effect.last())],
            span: Aside(case.span),
        });
        let trail = self.trail(Some(Step::Forwarded(id)));
        self.graph.add(Edge { guards: guards.collect(), ..Edge::plain(ingoing, outgoing, trail) });
        self.record(|| {
            let cases = cases().map(|(case, effect)| (effect.last(), case.operation)).collect();
            Rule::OpCases { ingoing, cases, outgoing }
        });
    }

    /// With.
    pub(super) fn with(
        &mut self,
        term: &Term,
        handler: &'p Term,
        computation: &'p Term,
    ) -> Inferred {
        let ty = self.term(handler)?;
        let given = match &handler.bare().kind {
            TermKind::Apply(_, arguments) => arguments.iter().filter_map(variable_of).collect(),
            _ => Vec::new(),
        };
        let (head, body) = (handler.span, computation.span);
        let installation =
            Installation { handler: self.evident_handler(handler), given, head, body };
        let id = self.found.outline.installations.push(installation);

        let arrow = self.plain_arrow(handler.skeleton)?;
        self.instantiate(&ty, &arrow);
        self.watch(handler, arrow.parameter.last());
        let value = arrow.parameter.part(0, self.slots(computation.skeleton)?);
        let exit =
            Exit { result: &value, dirt: arrow.parameter.last(), step: Some(Step::Handled(id)) };
        self.extent(ExtentKind::Handled, body, exit, |this| this.term(computation))?;
        let result = self.fresh(term.skeleton)?;
        self.copy(&arrow.result, &result, Some(Step::Returned(id)));
        self.call(arrow.dirt, Some(Step::Installed(head)));
        Ok(result)
    }

    /// The handler that a term seems to give. It is a guess, which only explanations use.
    pub(super) fn evident_handler(&self, term: &Term) -> Option<HandlerId> {
        let (term, outline) = (term.bare(), &self.found.outline);
        match &term.kind {
            TermKind::Handler(_) => outline.handler_at.get(&term.span).copied(),
            TermKind::Var(var, _) => outline.evident.get(var).copied(),
            TermKind::Apply(inner, _) | TermKind::Block(_, inner) => self.evident_handler(inner),
            TermKind::Function(arms) => self.evident_handler(&arms.first()?.body),
            _ => None,
        }
    }
}
