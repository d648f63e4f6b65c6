//! Computations and their continuations.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use super::engine::{self, Around, Captured, Start, Term};
use super::unhandled::Unhandled;

/// Work that may call operations and ends with a `T`. Nothing happens until it is [run].
///
/// Its closures are `Fn`, since a handler may resume a continuation more than once.
///
/// ```
/// use eff_runtime::{Instance, Lookup, Update, state};
///
/// let cell = Instance::new("cell");
/// let double = cell.call(Lookup).and_then(move |n: i64| cell.call(Update(2 * n)));
/// let doubled = double.and_then(move |()| cell.call(Lookup));
/// assert_eq!(state(cell, 21).handle(doubled).run(), Ok(42));
/// ```
///
/// [run]: Self::run
#[must_use = "a computation does nothing until it is run"]
pub struct Computation<T> {
    pub(super) term: Term,
    result: PhantomData<T>,
}

impl<T: 'static> Computation<T> {
    /// The computation that calls no operation.
    ///
    /// ```
    /// assert_eq!(eff_runtime::Computation::value(1).run(), Ok(1));
    /// ```
    pub fn value(value: T) -> Self {
        Self::starting(Start::Value(Box::new(value)))
    }

    /// Builds a computation when its turn comes. Recursion through this uses no stack.
    ///
    /// ```
    /// use eff_runtime::Computation;
    ///
    /// fn sum(n: u64) -> Computation<u64> {
    ///     match n {
    ///         0 => Computation::value(0),
    ///         _ => Computation::defer(move || sum(n - 1)).map(move |rest| n + rest),
    ///     }
    /// }
    /// assert_eq!(sum(100_000).run(), Ok(5_000_050_000));
    /// ```
    pub fn defer(build: impl Fn() -> Self + 'static) -> Self {
        Computation::value(()).and_then(move |()| build())
    }

    /// This computation, and then the one that `next` makes of its result.
    ///
    /// ```
    /// use eff_runtime::Computation;
    ///
    /// assert_eq!(Computation::value(2).and_then(|n| Computation::value(n + 1)).run(), Ok(3));
    /// ```
    pub fn and_then<U: 'static>(
        self,
        next: impl Fn(T) -> Computation<U> + 'static,
    ) -> Computation<U> {
        self.inside(Around::Then(engine::function(move |result| next(result).term)))
    }

    /// This computation, with `change` applied to its result.
    ///
    /// ```
    /// assert_eq!(eff_runtime::Computation::value("four").map(str::len).run(), Ok(4));
    /// ```
    pub fn map<U: 'static>(self, change: impl Fn(T) -> U + 'static) -> Computation<U> {
        self.and_then(move |result| Computation::value(change(result)))
    }

    /// Runs the computation to its result.
    ///
    /// # Errors
    ///
    /// Stops at the first operation that no handler takes.
    ///
    /// ```
    /// use eff_runtime::{Instance, Lookup, Ref, state};
    ///
    /// let cell = Instance::<Ref<i64>>::new("cell");
    /// assert!(cell.call(Lookup).run().is_err());
    /// assert_eq!(state(cell, 0).handle(cell.call(Lookup)).run(), Ok(0));
    /// ```
    pub fn run(self) -> Result<T, Unhandled> {
        engine::run(self.term).map(engine::unbox)
    }

    pub(super) fn starting(start: Start) -> Self {
        Self { term: Term { start, around: Vec::new() }, result: PhantomData }
    }

    pub(super) fn inside<U>(mut self, around: Around) -> Computation<U> {
        self.term.around.push(around);
        Computation { term: self.term, result: PhantomData }
    }
}

impl<T> fmt::Debug for Computation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Computation").finish_non_exhaustive()
    }
}

/// The rest of a handled computation, from an operation that awaits an `A` to the handler's `B`.
///
/// It includes the handler, so it can be resumed after that has returned. Cloning takes constant
/// time.
///
/// ```
/// use eff_runtime::{Cases, Computation, Continuation, Instance, Lookup, Ref};
///
/// enum Form {
///     Filled(String),
///     Waiting(Continuation<&'static str, Form>),
/// }
///
/// let name = Instance::<Ref<&str>>::new("name");
/// let pause = Cases::new(|text| Computation::value(Form::Filled(text)))
///     .on(name, |Lookup, k| Computation::value(Form::Waiting(k)))
///     .handler();
/// let greeting = name.call(Lookup).map(|name| format!("Hello, {name}"));
///
/// let Form::Waiting(k) = pause.handle(greeting).run()? else { panic!() };
/// assert!(matches!(k.resume("moon").run()?, Form::Filled(text) if text == "Hello, moon"));
/// # Ok::<(), eff_runtime::Unhandled>(())
/// ```
pub struct Continuation<A, B> {
    captured: Captured,
    types: PhantomData<fn(A) -> B>,
}

impl<A: 'static, B: 'static> Continuation<A, B> {
    /// The computation that goes on as if the operation had returned `answer`.
    ///
    /// ```
    /// use eff_runtime::{Cases, Computation, Instance, Lookup, Ref};
    ///
    /// let x = Instance::<Ref<i64>>::new("x");
    /// let at_two_points = Cases::new(Computation::value)
    ///     .on(x, |Lookup, k| k.resume(3).and_then(move |a| k.resume(4).map(move |b| a + b)))
    ///     .handler();
    /// assert_eq!(at_two_points.handle(x.call(Lookup).map(|x| x * x)).run(), Ok(25));
    /// ```
    pub fn resume(&self, answer: A) -> Computation<B> {
        Computation::starting(Start::Resume(self.captured.clone(), Box::new(answer)))
    }

    pub(super) fn new(captured: Captured) -> Self {
        Self { captured, types: PhantomData }
    }
}

impl<A, B> Clone for Continuation<A, B> {
    fn clone(&self) -> Self {
        Self { captured: self.captured.clone(), types: PhantomData }
    }
}

impl<A, B> fmt::Debug for Continuation<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Continuation").finish_non_exhaustive()
    }
}
