//! What the small-step and the big-step semantics have in common: closed expressions for values,
//! and the paper's auxiliary definitions.

use std::marker::PhantomData;

use super::environment::Globals;
use super::semantics::{Evaluated, Outcome, Semantics};
use super::world::{Stop, World, find_case};
use crate::shared::Shared;
use crate::terms::{
    Abstraction, Call, Computation, Expression, Handler, Known, OperationId, Recursive,
    Substitution, Term, VarId,
};

/// A relation between closed computations and results.
pub trait Relation {
    fn result(term: Term, world: &mut World) -> Result<Outcome<Expression, Abstraction>, Stop>;
}

/// The semantics that closes a computation by substitution and then follows the relation `R`.
pub struct Rewriting<R> {
    globals: Globals<Expression>,
    relation: PhantomData<R>,
}

impl<R> Default for Rewriting<R> {
    fn default() -> Self {
        Self { globals: Globals::default(), relation: PhantomData }
    }
}

impl<R> Rewriting<R> {
    /// `term` with the values of the phrases so far put for their variables.
    pub fn close(&self, term: &Term) -> Term {
        Substitution::new(&|var| self.globals.get(var)).term(term)
    }
}

impl<'t, R: Relation> Semantics<'t> for Rewriting<R> {
    type Value = Expression;
    type Continuation = Abstraction;

    fn define(&mut self, var: VarId, value: Expression) {
        value.abbreviate(var);
        self.globals.define(var, value);
    }

    fn evaluate(&self, term: &'t Term, world: &mut World) -> Evaluated<'t, Self> {
        R::result(self.close(term), world)
    }

    fn apply(&self, e1: &Expression, e2: Expression, world: &mut World) -> Evaluated<'t, Self> {
        R::result(Term::apply(e1.clone(), e2), world)
    }

    fn resume(&self, k: &Abstraction, e: Expression, world: &mut World) -> Evaluated<'t, Self> {
        R::result(k.instantiate(&e), world)
    }
}

impl From<Call> for Outcome<Expression, Abstraction> {
    fn from(Call { instance, operation, parameter, continuation }: Call) -> Self {
        Self::Call { instance, operation, parameter, continuation }
    }
}

/// `ι#op e ≡ ι#op(e; y. val y)`.
pub fn generic(
    instance: &Expression,
    operation: OperationId,
    e: &Expression,
    world: &mut World,
) -> Call {
    let continuation = Abstraction::identity(world.fresh_var());
    Call { instance: instance.clone(), operation, parameter: e.clone(), continuation }
}

/// `c2[(fun x -> let rec f x = c1 in c1) / f]`, for each `f x = c1` of the group.
pub fn unfold(group: &Shared<[Recursive]>, c2: &Term) -> Term {
    let unfolded = group.iter().map(|Recursive { name, annotation, abstraction }| {
        let again = Term::new(Computation::LetRec(group.clone(), abstraction.body.clone()));
        let parameter = annotation.as_ref().map(|(parameter, _)| parameter.clone());
        let function = Expression::function(abstraction.var, parameter, again);
        function.abbreviate(*name);
        (*name, function)
    });
    c2.substitute(&unfolded.collect::<Vec<_>>())
}

/// `ocs_{ι#op}(e, fun y -> with h handle c)` for the call `ι#op(e; y. c)`, and whether a case took it.
pub fn dispatch(h: &Shared<Handler>, call: &Call, world: &mut World) -> Result<(Term, bool), Stop> {
    let Call { instance, operation, parameter, continuation } = call;
    let annotation = world.signature.operations[*operation].annotation.as_ref();
    let handled = Term::with(Expression::Handler(h.clone()), continuation.body.clone());
    let result = annotation.map(|(_, result)| result.clone());
    let kappa = Expression::function(continuation.var, result, handled);

    let cases = h.cases.iter().map(|case| (case, &case.instance));
    Ok(match find_case(cases, (instance, *operation, parameter))? {
        Some(case) => {
            let mut bindings = case.parameter.bindings(parameter);
            bindings.extend(case.continuation.map(|k| (k, kappa)));
            (case.body.substitute(&bindings), true)
        }
        None => {
            let y = world.fresh_var();
            let body = Term::apply(kappa, Expression::Var(y));
            let continuation = Abstraction { var: Some(y), body };
            (Term::new(Computation::Call(Call { continuation, ..call.clone() })), false)
        }
    })
}

/// `with (h | finally x -> c') handle c ≡ let x = (with h handle c) in c'`, if there is a `finally`.
pub fn split_finally(handler: &Handler, c: &Term) -> Option<Term> {
    let finally = handler.finally.clone()?;
    let h = Handler {
        annotation: None,
        value: handler.value.clone(),
        cases: handler.cases.clone(),
        finally: None,
        known: Known::default(),
    };
    let handled = Term::with(Expression::Handler(Shared::new(h)), c.clone());
    Some(Term::new(Computation::Let(handled, finally)))
}
