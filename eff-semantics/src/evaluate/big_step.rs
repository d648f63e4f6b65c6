//! The big-step semantics (section 3.2): `c ⇓ r`.

use super::pattern::select;
use super::primitive::primitive;
use super::rewriting::{Relation, Rewriting, dispatch, generic, split_finally, unfold};
use super::semantics::Outcome;
use super::world::{Stop, World};
use crate::data::Data;
use crate::shared::deep;
use crate::terms::{Abstraction, Call, Computation, Expression, Term};

pub type BigStep = Rewriting<Evaluation>;

pub struct Evaluation;

impl Relation for Evaluation {
    fn result(c: Term, world: &mut World) -> Result<Outcome<Expression, Abstraction>, Stop> {
        Ok(match evaluate(&c, world)? {
            Evaluated::Val(e) => Outcome::Value(e),
            Evaluated::Call(call) => call.into(),
        })
    }
}

/// A result, `r`.
enum Evaluated {
    Val(Expression),
    Call(Call),
}

fn evaluate(c: &Computation, world: &mut World) -> Result<Evaluated, Stop> {
    use Computation::*;
    use Expression::{Function, Generic, Handler};

    world.burn()?;
    deep(|| match c {
        If(Expression::Data(Data::Bool(true)), c1, _) => evaluate(c1, world),
        If(Expression::Data(Data::Bool(false)), _, c2) => evaluate(c2, world),
        Match(e, arms, place) => {
            let (pattern, c) = select(arms, e, *place)?;
            evaluate(&c.substitute(&pattern.bindings(e)), world)
        }
        Apply(Function(f), e, _) => evaluate(&f.abstraction.instantiate(e), world),
        Apply(Generic(instance, op), e, _) => Ok(Evaluated::Call(generic(instance, *op, e, world))),
        Val(e) => Ok(Evaluated::Val(e.clone())),
        Call(call) => Ok(Evaluated::Call(call.clone())),
        Let(c1, c2) => match evaluate(c1, world)? {
            Evaluated::Val(e) => evaluate(&c2.instantiate(&e), world),
            Evaluated::Call(call) => {
                Ok(Evaluated::Call(call.wrapped(|c| Term::new(Let(c, c2.clone())))))
            }
        },
        LetRec(group, c2) => evaluate(&unfold(group, c2), world),
        With(Handler(h), c) => match split_finally(h, c) {
            Some(split) => evaluate(&split, world),
            None => match evaluate(c, world)? {
                Evaluated::Val(e) => evaluate(&h.value.instantiate(&e), world),
                Evaluated::Call(call) => evaluate(&dispatch(h, &call, world)?.0, world),
            },
        },
        Primitive(p, es, place) => primitive(*p, es, *place, world).map(Evaluated::Val),
        New(new) => world.fresh_instance(new, new.resource.clone()).map(Evaluated::Val),
        If(..) | Apply(..) | With(..) | Absurd(..) => {
            Err(Stop::Stuck("no rule of the big-step semantics applies"))
        }
    })
}
