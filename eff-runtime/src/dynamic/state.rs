//! References, and the state handler of section 7 of the paper.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::computation::Computation;
use super::handler::{Cases, Handler};
use super::instance::{Instance, Operation};

/// The effect of a reference to an `S`, with the operations [`Lookup`] and [`Update`].
///
/// ```
/// use eff_runtime::{Instance, Ref};
///
/// let counter: Instance<Ref<u64>> = Instance::new("counter");
/// ```
#[derive(Debug)]
pub struct Ref<S>(PhantomData<S>);

/// Reads a reference.
///
/// ```
/// use eff_runtime::{Instance, Lookup, state};
///
/// let mode = Instance::new("mode");
/// assert_eq!(state(mode, "quiet").handle(mode.call(Lookup)).run(), Ok("quiet"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Lookup;

/// Writes a reference.
///
/// ```
/// use eff_runtime::{Instance, Lookup, Update, state};
///
/// let mode = Instance::new("mode");
/// let change = mode.call(Update("loud")).and_then(move |()| mode.call(Lookup));
/// assert_eq!(state(mode, "quiet").handle(change).run(), Ok("loud"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Update<S>(pub S);

impl<S: 'static> Operation<Ref<S>> for Lookup {
    const NAME: &'static str = "lookup";
    type Output = S;
}

impl<S: 'static> Operation<Ref<S>> for Update<S> {
    const NAME: &'static str = "update";
    type Output = ();
}

/// The handler that gives `reference` the meaning of a variable, at first `initial`.
///
/// Nothing is mutated: each case returns a function of the current state. So when a handler
/// further out resumes twice, both runs begin from the state as it was at the operation.
///
/// ```
/// use eff_runtime::{Instance, Lookup, Update, state};
///
/// let total = Instance::new("total");
/// let add = move |n: i64| total.call(Lookup).and_then(move |sum| total.call(Update(sum + n)));
/// let program = add(1).and_then(move |()| add(2)).and_then(move |()| total.call(Lookup));
/// assert_eq!(state(total, 10).handle(program).run(), Ok(13));
/// ```
pub fn state<S: Clone + 'static, A: 'static>(
    reference: Instance<Ref<S>>,
    initial: S,
) -> Handler<A, A> {
    Cases::new(|result| awaiting(|_| Computation::value(result)))
        .on(reference, |Lookup, k| awaiting(move |now: S| given(k.resume(now.clone()), now)))
        .on(reference, |Update(next), k| awaiting(move |_| given(k.resume(()), next)))
        .finally(move |rest| rest(initial.clone()))
}

/// A computation that has yet to be told the state.
type Awaiting<S, A> = Box<dyn FnOnce(S) -> Computation<A>>;

fn awaiting<S: 'static, A: 'static>(
    rest: impl FnOnce(S) -> Computation<A> + 'static,
) -> Computation<Awaiting<S, A>> {
    Computation::value(Box::new(rest))
}

fn given<S: Clone + 'static, A: 'static>(
    handled: Computation<Awaiting<S, A>>,
    state: S,
) -> Computation<A> {
    handled.and_then(move |rest| rest(state.clone()))
}
