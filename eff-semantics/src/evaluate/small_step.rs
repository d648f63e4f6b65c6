//! The small-step semantics (section 3.1): `c ⇝ c'`.

use super::pattern::select;
use super::primitive::primitive;
use super::rewriting::{Relation, Rewriting, dispatch, generic, split_finally, unfold};
use super::semantics::Outcome;
use super::world::{Stop, World};
use crate::data::Data;
use crate::shared::deep;
use crate::terms::{Abstraction, Computation, Expression, Term};

/// Takes steps until it reaches a result: `c ⇝* r`.
pub type SmallStep = Rewriting<Steps>;

pub struct Steps;

impl Relation for Steps {
    fn result(mut c: Term, world: &mut World) -> Result<Outcome<Expression, Abstraction>, Stop> {
        loop {
            match &*c {
                Computation::Val(e) => return Ok(Outcome::Value(e.clone())),
                Computation::Call(call) => return Ok(call.clone().into()),
                _ => c = step(&c, world)?.next,
            }
        }
    }
}

/// One use of an axiom, inside any number of `let` and `handle`.
pub struct Step<'c> {
    pub rule: Rule,
    pub redex: &'c Computation,
    pub next: Term,
}

/// The axioms. The paper leaves them unnamed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    IfTrue,
    IfFalse,
    Match,
    App,
    LetVal,
    LetOp,
    LetRec,
    HandleVal,
    HandleOp,
    /// The rule for handling an operation, when there is no case for it.
    Forward,
    /// Writes out a generic effect.
    Generic,
    /// Writes out a `finally`.
    Finally,
    Primitive,
    New,
}

impl Rule {
    /// Whether it only removes sugar, so that the paper would write `≡` and not `⇝`.
    pub fn is_sugar(self) -> bool {
        matches!(self, Self::Generic | Self::Finally)
    }
}

/// The step that the closed computation `c`, which is not a result, takes.
pub fn step<'c>(c: &'c Computation, world: &mut World) -> Result<Step<'c>, Stop> {
    use Computation::*;
    use Expression::{Function, Generic, Handler};

    world.burn()?;
    let (rule, next) = match c {
        If(Expression::Data(Data::Bool(true)), c1, _) => (Rule::IfTrue, c1.clone()),
        If(Expression::Data(Data::Bool(false)), _, c2) => (Rule::IfFalse, c2.clone()),
        Match(e, arms, place) => {
            let (pattern, c) = select(arms, e, *place)?;
            (Rule::Match, c.substitute(&pattern.bindings(e)))
        }
        Apply(Function(f), e, _) => (Rule::App, f.abstraction.instantiate(e)),
        Apply(Generic(instance, op), e, _) => {
            (Rule::Generic, Term::new(Call(generic(instance, *op, e, world))))
        }
        Let(c1, c2) => {
            let rebind = |c1| Term::new(Let(c1, c2.clone()));
            match &**c1 {
                Val(e) => (Rule::LetVal, c2.instantiate(e)),
                Call(call) => (Rule::LetOp, Term::new(Call(call.wrapped(rebind)))),
                _ => return inside(c1, rebind, world),
            }
        }
        LetRec(group, c2) => (Rule::LetRec, unfold(group, c2)),
        With(e @ Handler(h), c) => match (split_finally(h, c), &**c) {
            (Some(split), _) => (Rule::Finally, split),
            (None, Val(e)) => (Rule::HandleVal, h.value.instantiate(e)),
            (None, Call(call)) => match dispatch(h, call, world)? {
                (case, true) => (Rule::HandleOp, case),
                (again, false) => (Rule::Forward, again),
            },
            (None, _) => return inside(c, |c| Term::with(e.clone(), c), world),
        },
        Primitive(p, es, place) => (Rule::Primitive, Term::val(primitive(*p, es, *place, world)?)),
        New(new) => (Rule::New, Term::val(world.fresh_instance(new, new.resource.clone())?)),
        Val(_) | Call(_) | If(..) | Apply(..) | With(..) | Absurd(..) => {
            return Err(Stop::Stuck("no rule of the small-step semantics applies"));
        }
    };
    Ok(Step { rule, redex: c, next })
}

/// The two rules with a premise: if `c ⇝ c'` then `context[c] ⇝ context[c']`.
fn inside<'c>(
    c: &'c Computation,
    context: impl FnOnce(Term) -> Term,
    world: &mut World,
) -> Result<Step<'c>, Stop> {
    let step = deep(|| step(c, world))?;
    Ok(Step { next: context(step.next), ..step })
}
