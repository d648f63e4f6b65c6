//! Substitution, `c[e / x]`. Only closed expressions are substituted, so nothing can be captured.

use super::grammar::{
    Abstraction, Call, Computation, Expression, Function, Handler, Known, New, OperationCase,
    Pattern, Recursive, Term,
};
use crate::shared::{Shared, deep};
use crate::signature::VarId;

/// Closed expressions to put for variables, all at once.
pub struct Substitution<'a> {
    replacement: &'a dyn Fn(VarId) -> Option<&'a Expression>,
    /// The replaced variables that a binder hides at this point.
    hidden: Vec<VarId>,
}

impl Term {
    /// `self[e1 / x1, ..., en / xn]`.
    pub fn substitute(&self, pairs: &[(VarId, Expression)]) -> Term {
        if pairs.is_empty() {
            return self.clone();
        }
        let replacement = |var| pairs.iter().find(|pair| pair.0 == var).map(|pair| &pair.1);
        Substitution::new(&replacement).term(self)
    }
}

impl Abstraction {
    /// `c[argument / x]`, where this is `x. c`.
    pub fn instantiate(&self, argument: &Expression) -> Term {
        self.body.substitute(self.var.map(|var| (var, argument.clone())).as_slice())
    }
}

impl<'a> Substitution<'a> {
    pub fn new(replacement: &'a dyn Fn(VarId) -> Option<&'a Expression>) -> Self {
        Self { replacement, hidden: Vec::new() }
    }

    pub fn term(&mut self, term: &Term) -> Term {
        Term::new(deep(|| self.computation(term)))
    }

    fn computation(&mut self, computation: &Computation) -> Computation {
        use Computation::*;
        match computation {
            Val(e) => Val(self.expression(e)),
            Call(call) => Call(self.call(call)),
            With(e, c) => With(self.expression(e), self.term(c)),
            If(e, c1, c2) => If(self.expression(e), self.term(c1), self.term(c2)),
            Absurd(e, annotation) => Absurd(self.expression(e), annotation.clone()),
            Apply(e1, e2, place) => Apply(self.expression(e1), self.expression(e2), *place),
            Match(e, arms, place) => {
                let subject = self.expression(e);
                let arms = arms.iter().map(|(pattern, c)| (pattern.clone(), self.arm(pattern, c)));
                Match(subject, arms.collect(), *place)
            }
            Let(c1, c2) => Let(self.term(c1), self.abstraction(c2)),
            LetRec(group, c) => self.under(group.iter().map(|function| function.name), |this| {
                let group = group.iter().map(|function| Recursive {
                    name: function.name,
                    annotation: function.annotation.clone(),
                    abstraction: this.abstraction(&function.abstraction),
                });
                LetRec(group.collect(), this.term(c))
            }),
            Primitive(primitive, es, place) => {
                Primitive(*primitive, es.iter().map(|e| self.expression(e)).collect(), *place)
            }
            New(new) => New(self.allocation(new)),
        }
    }

    fn call(&mut self, call: &Call) -> Call {
        Call {
            instance: self.expression(&call.instance),
            operation: call.operation,
            parameter: self.expression(&call.parameter),
            continuation: self.abstraction(&call.continuation),
        }
    }

    fn allocation(&mut self, new: &New) -> New {
        let resource = new.resource.as_ref().map(|resource| resource.map(|e| self.expression(e)));
        New { resource, ..*new }
    }

    fn expression(&mut self, expression: &Expression) -> Expression {
        if expression.known().is_some_and(|known| known.closed.get()) {
            return expression.clone();
        }
        match expression {
            Expression::Var(var) => match (self.replacement)(*var) {
                Some(closed) if !self.hidden.contains(var) => sealed(closed),
                _ => expression.clone(),
            },
            Expression::Data(data) => data.map_same(|e| deep(|| self.expression(e))).into(),
            Expression::Closed(_) => expression.clone(),
            Expression::Succ(e) => self.expression(e).succ(),
            Expression::Generic(e, op) => Expression::Generic(Shared::new(self.expression(e)), *op),
            Expression::Function(function) => Expression::Function(Shared::new(Function {
                parameter: function.parameter.clone(),
                abstraction: self.abstraction(&function.abstraction),
                known: Known::default(),
            })),
            Expression::Handler(handler) => Expression::Handler(Shared::new(Handler {
                annotation: handler.annotation.clone(),
                value: self.abstraction(&handler.value),
                cases: handler.cases.iter().map(|case| self.case(case)).collect(),
                finally: handler.finally.as_ref().map(|finally| self.abstraction(finally)),
                known: Known::default(),
            })),
        }
    }

    fn case(&mut self, case: &OperationCase) -> OperationCase {
        OperationCase {
            instance: self.expression(&case.instance),
            parameter: case.parameter.clone(),
            body: self.under(case.continuation, |this| this.arm(&case.parameter, &case.body)),
            ..*case
        }
    }

    fn arm(&mut self, pattern: &Pattern, body: &Term) -> Term {
        let mut bound = Vec::new();
        pattern.for_each_var(&mut |var| bound.push(var));
        self.under(bound, |this| this.term(body))
    }

    fn abstraction(&mut self, Abstraction { var, body }: &Abstraction) -> Abstraction {
        Abstraction { var: *var, body: self.under(*var, |this| this.term(body)) }
    }

    fn under<R>(
        &mut self,
        bound: impl IntoIterator<Item = VarId>,
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let (outer, replacement) = (self.hidden.len(), self.replacement);
        self.hidden.extend(bound.into_iter().filter(|var| replacement(*var).is_some()));
        let result = inside(self);
        self.hidden.truncate(outer);
        result
    }
}

/// `closed`, marked so that later substitutions do not look inside it.
fn sealed(closed: &Expression) -> Expression {
    if let Some(known) = closed.known() {
        known.closed.set(true);
    }
    match closed {
        Expression::Data(data) if !data.parts().is_empty() => Expression::Closed(data.clone()),
        _ => closed.clone(),
    }
}
