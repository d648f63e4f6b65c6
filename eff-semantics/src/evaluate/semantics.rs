//! What the evaluators have in common.

use super::world::{Stop, World};
use crate::data::Value;
use crate::terms::{OperationId, Term, VarId};

/// A result (section 3.2): a value, or an operation call with its continuation.
pub enum Outcome<V, K> {
    Value(V),
    Call { instance: V, operation: OperationId, parameter: V, continuation: K },
}

/// The result that the semantics `S` gives, or why there is none.
pub type Evaluated<'t, S> =
    Result<Outcome<<S as Semantics<'t>>::Value, <S as Semantics<'t>>::Continuation>, Stop>;

/// A way to take computations that live for `'t` to their results.
pub trait Semantics<'t>: Default {
    type Value: Value;
    type Continuation;

    /// Gives a value to a variable that later computations may have free.
    fn define(&mut self, var: VarId, value: Self::Value);

    fn evaluate(&self, term: &'t Term, world: &mut World) -> Evaluated<'t, Self>;

    fn apply(
        &self,
        function: &Self::Value,
        argument: Self::Value,
        world: &mut World,
    ) -> Evaluated<'t, Self>;

    fn resume(
        &self,
        continuation: &Self::Continuation,
        answer: Self::Value,
        world: &mut World,
    ) -> Evaluated<'t, Self>;
}
