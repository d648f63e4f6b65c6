//! The independent checker on the paper's example, and on a violation of each rule.

use eff_semantics::check::{Skeleton, Violation, skeleton_of, type_of};
use eff_semantics::data::{Data, InstanceId};
use eff_semantics::generate::core::signature;
use eff_semantics::shared::Shared;
use eff_semantics::terms::*;

// The instances and operations of the effects `cell` and `coin` in the generator's signature.
const CELL: TypeId = TypeId(1);
const I: InstanceId = InstanceId(2);
const J: InstanceId = InstanceId(3);
const TOSS: OperationId = OperationId(0);
const GET: OperationId = OperationId(1);
const SET: OperationId = OperationId(2);

const X: VarId = VarId(100);
const K: VarId = VarId(101);
const U: VarId = VarId(102);
const UNIT: Expression = Expression::UNIT;

fn var(var: VarId) -> Expression {
    Expression::Var(var)
}

fn nat(number: u64) -> Expression {
    Data::Nat(number).into()
}

fn instance(id: InstanceId) -> Expression {
    Data::fixed(id, &signature()).into()
}

fn call(instance: Expression, operation: OperationId, parameter: Expression) -> Term {
    Term::apply(Expression::Generic(Shared::new(instance), operation), parameter)
}

/// The handler of Example 3.1 for the reference `r`, annotated with the outgoing dirt.
fn constant(r: &Expression, dirt: &Dirt) -> Expression {
    let case = |operation, answer| OperationCase {
        place: None,
        instance: r.clone(),
        operation,
        parameter: Pattern::Bind(None),
        continuation: Some(K),
        body: Term::apply(var(K), answer),
    };
    Expression::Handler(Shared::new(Handler {
        annotation: Some((Type::Nat, Type::Unit.dirty(dirt.clone()))),
        value: Abstraction { var: Some(X), body: call(r.clone(), SET, var(X)) },
        cases: vec![case(GET, nat(1)), case(SET, UNIT)],
        finally: None,
        known: Known::default(),
    }))
}

/// The computation of Example 3.1.
fn increment(r: &Expression) -> Term {
    let rest = Term::bind(None, call(r.clone(), SET, var(X)), Term::val(var(X).succ()));
    Term::bind(Some(X), call(r.clone(), GET, UNIT), rest)
}

/// `(fun u : cell^{i, j} -> body) i`.
fn with_wide_region(body: Term) -> Term {
    let wide = Type::Effect(CELL, Region::from([I, J]));
    Term::apply(Expression::function(Some(U), Some(wide), body), instance(I))
}

fn least(term: &Term) -> Result<Dirty, Violation> {
    type_of(term, &signature())
}

#[test]
fn a_singleton_region_lets_a_handler_remove_operations() {
    let (i, both, set) = (instance(I), Dirt::from([(I, GET), (I, SET)]), Dirt::from([(I, SET)]));
    assert_eq!(least(&increment(&i)), Ok(Type::Nat.dirty(both.clone())));
    let handler = Type::handler(Type::Nat.dirty(both), Type::Unit.dirty(set.clone()));
    assert_eq!(least(&Term::val(constant(&i, &set))).unwrap().ty, handler);
    assert_eq!(least(&Term::with(constant(&i, &set), increment(&i))), Ok(Type::Unit.dirty(set)));
}

#[test]
fn a_wide_region_removes_nothing() {
    let handled =
        |dirt: &Dirt| with_wide_region(Term::with(constant(&var(U), dirt), increment(&var(U))));
    let all = Dirt::from([(I, GET), (I, SET), (J, GET), (J, SET)]);
    assert_eq!(least(&handled(&all)), Ok(Type::Unit.dirty(all)));
    let narrow = handled(&Dirt::from([(I, SET), (J, SET)]));
    assert_eq!(least(&narrow), Err(Violation::With));
    assert_eq!(skeleton_of(&narrow, &signature()), Ok(Skeleton::Unit));
}

#[test]
fn branches_meet_in_their_least_upper_bound() {
    let branch = |id| {
        let parameter = Type::Effect(CELL, Region::from([I, id]));
        Term::val(Expression::function(None, Some(parameter), call(instance(id), GET, UNIT)))
    };
    let either = Term::new(Computation::If(Data::Bool(true).into(), branch(I), branch(J)));
    let result = Type::Nat.dirty(Dirt::from([(I, GET), (J, GET)]));
    assert_eq!(
        least(&either).unwrap().ty,
        Type::function(Type::Effect(CELL, Region::from([I])), result)
    );
}

#[test]
fn too_little_dirt_breaks_the_rules_but_not_the_skeleton() {
    let pure = Some((Type::Unit, Type::Nat.dirty(Dirt::new())));
    let abstraction = Abstraction { var: None, body: call(instance(I), GET, UNIT) };
    let group = std::iter::once(Recursive { name: X, annotation: pure, abstraction }).collect();
    for (term, rule) in [
        (Term::new(Computation::LetRec(group, Term::val(UNIT))), Violation::LetRec),
        (Term::val(constant(&instance(I), &Dirt::new())), Violation::Hand),
    ] {
        assert_eq!(least(&term), Err(rule));
        assert!(skeleton_of(&term, &signature()).is_ok());
    }
}

#[test]
fn a_wrong_skeleton_breaks_both_systems() {
    let unit = || Term::val(UNIT);
    let arms =
        vec![(Data::Nat(0).into(), unit()), (Pattern::Succ(Box::new(Pattern::Bind(None))), unit())];
    let coin = Data::fixed(InstanceId(0), &signature()).into();
    let Expression::Handler(h) = constant(&instance(I), &Dirt::from([(I, SET)])) else {
        unreachable!()
    };
    let foreign = Handler {
        annotation: h.annotation.clone(),
        value: h.value.clone(),
        cases: vec![OperationCase { instance: coin, ..h.cases[0].clone() }],
        finally: None,
        known: Known::default(),
    };
    for (term, rule) in [
        (Term::val(var(X)), Violation::Var),
        (Term::val(UNIT.succ()), Violation::Succ),
        (Term::val(Expression::Handler(Shared::new(foreign))), Violation::OpCasesCons),
        (Term::new(Computation::If(UNIT, unit(), unit())), Violation::IfThenElse),
        (Term::new(Computation::Match(UNIT, arms, None)), Violation::Match),
        (Term::new(Computation::Absurd(UNIT, None)), Violation::Absurd),
        (call(instance(I), SET, UNIT), Violation::App),
        (call(instance(I), TOSS, UNIT), Violation::Op),
        (Term::with(UNIT, unit()), Violation::With),
        (Term::val(Expression::function(None, None, unit())), Violation::NoRule),
    ] {
        assert_eq!(least(&term), Err(rule));
        assert_eq!(skeleton_of(&term, &signature()), Err(rule));
    }
}
