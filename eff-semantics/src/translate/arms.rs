//! The arms of matches, handlers and resources. Core terms have no guards, so these become `if`s.

use std::collections::HashMap;

use eff_compiler::source::Span;
use eff_compiler::typed;

use super::patterns::plain_binder;
use super::{Prefix, Step, Translator, after, place};
use crate::data::{Data, Value};
use crate::terms::{
    Abstraction, Computation, Expression, OperationCase, Pattern, Primitive, Term, VarId,
};

/// A handler's case, and its instance.
type Case<'c> = (&'c typed::OperationCase, Expression);

pub struct Arm {
    pattern: Pattern,
    guard: Option<Term>,
    body: Term,
}

impl Translator<'_> {
    fn arm(&mut self, pattern: Pattern, guard: Option<&typed::Term>, body: &typed::Term) -> Arm {
        Arm { pattern, guard: guard.map(|guard| self.term(guard)), body: self.term(body) }
    }

    pub(super) fn arms(&mut self, arms: &[typed::Arm]) -> Vec<Arm> {
        let arm =
            |it: &typed::Arm| self.arm(self.pattern(&it.pattern), it.guard.as_deref(), &it.body);
        arms.iter().map(arm).collect()
    }

    /// An arm for the pair of the parameter and the continuation or state.
    pub(super) fn case_arm(&mut self, arm: &typed::CaseArm) -> Arm {
        let pair = Pattern::pair(self.pattern(&arm.parameter), self.pattern(&arm.second));
        self.arm(pair, arm.guard.as_deref(), &arm.body)
    }

    /// `x. match x with arms`, where a failure is at `span`.
    pub(super) fn abstraction(&mut self, arms: &[typed::Arm], span: Span) -> Abstraction {
        if let Some(arm) = typed::Arm::sole(arms)
            && let Some(var) = plain_binder(&arm.pattern)
        {
            return Abstraction { var, body: self.term(&arm.body) };
        }
        let arms = self.arms(arms);
        self.matching(arms, span)
    }

    pub(super) fn matching(&mut self, arms: Vec<Arm>, span: Span) -> Abstraction {
        let (var, mut prefix) = (self.fresh("x"), Prefix::new());
        let last = self.choice(&Expression::Var(var), arms, span, &mut prefix);
        Abstraction { var: Some(var), body: after(prefix, Term::new(last)) }
    }

    /// `match e with p when g -> c | rest` is
    /// `let next _ = match e with rest in match e with p -> if g then c else next () | _ -> next ()`.
    pub(super) fn choice(
        &mut self,
        subject: &Expression,
        arms: Vec<Arm>,
        span: Span,
        prefix: &mut Prefix,
    ) -> Computation {
        let matching = |mut reversed: Vec<_>| {
            reversed.reverse();
            Computation::Match(subject.clone(), reversed, place(span))
        };
        let mut later = Vec::new();
        for Arm { pattern, guard, body } in arms.into_iter().rev() {
            let Some(guard) = guard else {
                later.push((pattern, body));
                continue;
            };
            let next = self.fresh("next");
            let rest = Expression::function(None, None, Term::new(matching(later)));
            prefix.push(Step::Let(Some(next), Term::val(rest)));
            let next = Term::apply(Expression::Var(next), Expression::UNIT);
            later =
                vec![(Pattern::Bind(None), next.clone()), (pattern, self.when(guard, body, next))];
        }
        matching(later)
    }

    fn when(&mut self, test: Term, yes: Term, no: Term) -> Term {
        let holds = self.fresh("t");
        Term::bind(Some(holds), test, Term::new(Computation::If(Expression::Var(holds), yes, no)))
    }

    /// A guard can pass a call on to later cases. So the cases for an operation that has one each take
    /// every call, and hand it to a function that chooses among them.
    pub(super) fn cases(
        &mut self,
        cases: &[typed::OperationCase],
        prefix: &mut Prefix,
    ) -> Vec<OperationCase> {
        let cases: Vec<_> =
            cases.iter().map(|it| (it, self.expression(&it.instance, prefix))).collect();
        let mut choosers = HashMap::new();
        for (case, _) in cases.iter().filter(|(case, _)| case.arm.guard.is_some()) {
            let rivals = cases.iter().filter(|(other, _)| other.operation == case.operation);
            choosers.entry(case.operation).or_insert_with(|| self.chooser(rivals, prefix));
        }
        let case = |(case, instance): Case| {
            let (parameter, continuation, body) = match choosers.get(&case.operation) {
                Some(&chooser) => {
                    let [x, k] = ["x", "k"].map(|name| self.fresh(name));
                    let call = Expression::pair(Expression::Var(x), Expression::Var(k));
                    let body = Term::apply(
                        Expression::Var(chooser),
                        Expression::pair(instance.clone(), call),
                    );
                    (Pattern::Bind(Some(x)), Some(k), body)
                }
                None => {
                    let mut matching = Prefix::new();
                    let k = self.binder(&case.arm.second, &mut matching);
                    (
                        self.pattern(&case.arm.parameter),
                        k,
                        after(matching, self.term(&case.arm.body)),
                    )
                }
            };
            let (place, operation) = (place(case.span), case.operation);
            OperationCase { place, instance, operation, parameter, continuation, body }
        };
        cases.into_iter().map(case).collect()
    }

    /// `function (called, (p, k)) when called = instance && guard -> body | ...`.
    fn chooser<'c>(
        &mut self,
        cases: impl Iterator<Item = &'c Case<'c>>,
        prefix: &mut Prefix,
    ) -> VarId {
        let (mut arms, mut span) = (Vec::new(), Span::START);
        for (case, instance) in cases {
            let (called, Arm { pattern, guard, body }) =
                (self.fresh("i"), self.case_arm(&case.arm));
            let compared = vec![Expression::Var(called), instance.clone()];
            let is_same = Term::new(Computation::Primitive(Primitive::Equal, compared, None));
            let guard = Some(match guard {
                Some(guard) => self.when(is_same, guard, Term::val(Data::Bool(false).into())),
                None => is_same,
            });
            arms.push(Arm {
                pattern: Pattern::pair(Pattern::Bind(Some(called)), pattern),
                guard,
                body,
            });
            span = case.span;
        }
        let (chooser, Abstraction { var, body }) =
            (self.fresh("choose"), self.matching(arms, span));
        prefix.push(Step::Let(Some(chooser), Term::val(Expression::function(var, None, body))));
        chooser
    }
}
