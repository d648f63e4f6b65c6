//! The top of a computation's tree of operations, as any of the evaluators unfolds it.

use eff_compiler::table::Table;

use crate::data::{Data, InstanceId, Value, show};
use crate::evaluate::{Evaluated, Outcome, Semantics, Stop, World};
use crate::terms::{Dirt, Expression, OperationId, Signature, Term, Type};

/// How many operations deep a tree is unfolded.
const DEPTH: usize = 5;
const FUEL: u64 = 4000;

#[derive(Debug)]
pub enum Tree {
    Value(String),
    Call((InstanceId, OperationId), String, Vec<Tree>),
    /// Below the depth that is looked at.
    Unseen,
    Stopped(Stop),
}

/// For each operation, computations that return some values of its result type.
pub struct Answers(Table<OperationId, Vec<Term>>);

impl Answers {
    pub fn new(signature: &Signature) -> Self {
        Self(signature.operations.map(|operation| {
            let results = operation.annotation.iter().flat_map(|(_, ty)| samples(ty, signature));
            results.map(Term::val).collect()
        }))
    }
}

/// A few closed expressions of the type. There are none for `empty` or for a handler type.
pub fn samples(ty: &Type, signature: &Signature) -> Vec<Expression> {
    match ty {
        Type::Unit => vec![Expression::UNIT],
        Type::Bool => vec![Data::Bool(false).into(), Data::Bool(true).into()],
        Type::Nat => vec![Data::Nat(0).into(), Data::Nat(2).into()],
        Type::Effect(_, region) => {
            region.iter().map(|id| Data::fixed(*id, signature).into()).collect()
        }
        Type::Function(f) => {
            let constant =
                |result| Expression::function(None, Some(f.0.clone()), Term::val(result));
            samples(&f.1.ty, signature).pop().map(constant).into_iter().collect()
        }
        Type::Empty | Type::Handler(_) => Vec::new(),
    }
}

impl Tree {
    pub fn of<'t, S: Semantics<'t>>(
        term: &'t Term,
        answers: &'t Answers,
        signature: &Signature,
    ) -> Self {
        let (semantics, mut host) = (S::default(), String::new());
        let world = &mut World::new(signature, &mut host).with_fuel(FUEL);
        Self::unfold(&semantics, semantics.evaluate(term, world), DEPTH, answers, world)
    }

    fn unfold<'t, S: Semantics<'t>>(
        semantics: &S,
        result: Evaluated<'t, S>,
        depth: usize,
        answers: &'t Answers,
        world: &mut World,
    ) -> Self {
        match result {
            Err(stop) => Self::Stopped(stop),
            Ok(Outcome::Value(value)) => Self::Value(show(&value, world.signature)),
            Ok(Outcome::Call { instance, operation, parameter, continuation }) => {
                let Some(instance) = instance.instance() else {
                    return Self::Stopped(Stop::Stuck("an operation has no instance"));
                };
                let parameter = show(&parameter, world.signature);
                let branches = answers.0[operation].iter().map(|answer| {
                    match semantics.evaluate(answer, world) {
                        Ok(Outcome::Value(answer)) if depth > 1 => {
                            let result = semantics.resume(&continuation, answer, world);
                            Self::unfold(semantics, result, depth - 1, answers, world)
                        }
                        Err(stop) => Self::Stopped(stop),
                        Ok(_) => Self::Unseen,
                    }
                });
                Self::Call((instance.id, operation), parameter, branches.collect())
            }
        }
    }

    /// Whether the trees are equal wherever neither ran out of fuel. A stuck one agrees with none.
    pub fn agrees(&self, other: &Tree) -> bool {
        match (self, other) {
            (Self::Stopped(Stop::OutOfFuel), _) | (_, Self::Stopped(Stop::OutOfFuel)) => true,
            (Self::Unseen, Self::Unseen) => true,
            (Self::Value(a), Self::Value(b)) => a == b,
            (Self::Call(op, a, left), Self::Call(other, b, right)) => {
                (op, a) == (other, b)
                    && left.iter().zip(right).all(|(left, right)| left.agrees(right))
            }
            _ => false,
        }
    }

    pub fn ran_out(&self) -> bool {
        self.any(&|tree| matches!(tree, Self::Stopped(Stop::OutOfFuel)))
    }

    /// Whether the tree calls an operation that is not in `dirt`.
    pub fn escapes(&self, dirt: &Dirt) -> bool {
        self.any(&|tree| matches!(tree, Self::Call(operation, ..) if !dirt.contains(operation)))
    }

    fn any(&self, test: &dyn Fn(&Tree) -> bool) -> bool {
        test(self)
            || matches!(self, Self::Call(.., branches) if branches.iter().any(|tree| tree.any(test)))
    }
}
