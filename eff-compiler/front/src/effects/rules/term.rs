//! The rules for terms. Each gives the term's pure type, and adds its calls to the run around it.

use base::limits;
use base::typed::{Arm, SkeletonId, Statement, Term, TermKind, VarId};

use super::extent::Exit;
use super::{Binding, Inference, Inferred};
use crate::effects::decoration::Decoration;
use crate::effects::graph::Exhausted;
use crate::effects::slots::{Slots, Sort, Variance};
use crate::effects::trail::ExtentKind;

impl<'p> Inference<'p> {
    pub(super) fn term(&mut self, term: &'p Term) -> Inferred {
        self.graph.spend(0)?;
        self.depth += 1;
        if self.depth > limits::EFFECT_DEPTH {
            return Err(Exhausted);
        }
        let ty = match &term.kind {
            TermKind::Var(var, arguments) => {
                self.variable(*var, arguments, term.skeleton, term.span)
            }
            TermKind::Literal(_) => self.fresh(term.skeleton),
            TermKind::Tuple(parts) => self.tuple(term, parts),
            // The slots of a list are those of its items.
            TermKind::List(items) => self.either(term, items.iter()),
            TermKind::Label(label, payload) => self.label(term, *label, payload.as_deref()),
            TermKind::Record(fields) => self.record_of(term, fields),
            TermKind::Field(record, index) => self.field(term, record, *index),
            TermKind::Function(arms) => self.function(term, arms),
            TermKind::Apply(function, arguments) => self.apply(term, function, arguments),
            TermKind::Primitive(_, arguments) => self.primitive(term, arguments),
            TermKind::Block(statements, result) => self.block(statements, result),
            TermKind::If(test, yes, no) => {
                self.term(test).and_then(|_| self.either(term, [&**yes, no].into_iter()))
            }
            TermKind::Match(subject, arms) => {
                self.term(subject).and_then(|subject| self.arms(arms, &subject, term.skeleton))
            }
            TermKind::While(test, body) => self.repeat(term, &[test, body]),
            TermKind::For(each) => self.count(term, each),
            TermKind::Operation(instance, operation) => self.operation(term, instance, *operation),
            TermKind::Handler(handler) => self.handler(term, handler),
            TermKind::With(handler, computation) => self.with(term, handler, computation),
            TermKind::New(resource) => self.new_instance(term, resource.as_deref()),
            TermKind::Annotated(inner, annotation) => {
                self.annotated(annotation, inner.span, &mut |this| this.term(inner))
            }
            TermKind::Input(_) | TermKind::Rust(..) => {
                self.fresh(term.skeleton).inspect(|ty| self.supply(ty, Variance::Co, term.span))
            }
        };
        self.depth -= 1;
        ty
    }

    pub(super) fn terms(
        &mut self,
        terms: impl Iterator<Item = &'p Term>,
    ) -> Inferred<Vec<Decoration>> {
        terms.map(|term| self.term(term)).collect()
    }

    /// IfThenElse: a term whose value is that of one of these.
    fn either(&mut self, term: &Term, choices: impl Iterator<Item = &'p Term>) -> Inferred {
        let types = self.terms(choices)?;
        self.join(term.skeleton, types)
    }

    fn block(&mut self, statements: &'p [Statement], result: &'p Term) -> Inferred {
        for statement in statements {
            match statement {
                Statement::Let(definition) => self.definition(definition)?,
                Statement::Do(term) => drop(self.term(term)?),
            }
        }
        self.term(result)
    }

    /// Match.
    pub(super) fn arms(
        &mut self,
        arms: &'p [Arm],
        subject: &Decoration,
        result: SkeletonId,
    ) -> Inferred {
        let mut types = Vec::new();
        for arm in arms {
            self.bind(&arm.pattern, subject)?;
            types.push(self.guarded(arm.guard.as_deref(), &arm.body)?);
        }
        self.join(result, types)
    }

    /// A guard is one more computation before the body, as the test of an `if` is.
    pub(super) fn guarded(&mut self, guard: Option<&'p Term>, body: &'p Term) -> Inferred {
        self.terms(guard.into_iter())?;
        self.term(body)
    }

    fn count(&mut self, term: &Term, each: &'p base::typed::For) -> Inferred {
        let counter = self.term(&each.from)?;
        self.term(&each.to)?;
        self.context[each.var] = Binding::Monomorphic(counter);
        self.repeat(term, &[&each.body])
    }

    /// A loop, which drops the values of its parts.
    fn repeat(&mut self, term: &Term, parts: &[&'p Term]) -> Inferred {
        let (unit, dirt) = (self.graph.fresh(Slots::default()), self.graph.node(Sort::Dirt));
        let exit = Exit { result: &unit, dirt, step: None };
        let (_, has_dirt) = self.extent(ExtentKind::Loop, term.span, exit, |this| {
            this.terms(parts.iter().copied()).map(|_| unit.clone())
        })?;
        if !has_dirt {
            self.graph.declare_empty(dirt);
        }
        self.call(dirt, None);
        Ok(unit)
    }
}

pub fn variable_of(term: &Term) -> Option<VarId> {
    if let TermKind::Var(var, _) = term.bare().kind { Some(var) } else { None }
}
