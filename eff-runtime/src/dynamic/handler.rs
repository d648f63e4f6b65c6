//! Deep handlers, and the cases of which they are made.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use super::computation::{Computation, Continuation};
use super::engine::{self, Around, Case, Function, Table};
use super::instance::{Instance, Operation};
use crate::compiled::Pointer;

/// The cases of a handler that turns a computation of `A` into one of `B`.
///
/// ```
/// use eff_runtime::{Cases, Computation, Instance, Ref, Update};
///
/// let cell = Instance::<Ref<i64>>::new("cell");
/// let read_only = Cases::new(|()| Computation::value(Ok(())))
///     .on(cell, |Update(n), _| Computation::value(Err(n)))
///     .handler();
/// assert_eq!(read_only.handle(cell.call(Update(5))).run(), Ok(Err(5)));
/// ```
#[must_use = "cases do nothing until they are made into a handler"]
pub struct Cases<A, B> {
    table: Table,
    types: PhantomData<fn(A, B) -> B>,
}

impl<A: 'static, B: 'static> Cases<A, B> {
    /// Begins with the value case, which receives the result of the handled computation.
    ///
    /// ```
    /// use eff_runtime::{Cases, Computation};
    ///
    /// let listed = Cases::new(|x| Computation::value(vec![x])).handler();
    /// assert_eq!(listed.handle(Computation::value(1)).run(), Ok(vec![1]));
    /// ```
    pub fn new(value_case: impl Fn(A) -> Computation<B> + 'static) -> Self {
        let value_case = engine::function(move |result| value_case(result).term);
        Self { table: Table { value_case, cases: Vec::new() }, types: PhantomData }
    }

    /// Adds the case for one operation of one instance. Of two such cases the first is used.
    ///
    /// The case runs outside the handler, so its own operations go to the handlers further out.
    ///
    /// ```
    /// use eff_runtime::{Cases, Computation, Instance, Lookup, Ref};
    ///
    /// let width = Instance::<Ref<i64>>::new("width");
    /// let fixed = Cases::new(Computation::value).on(width, |Lookup, k| k.resume(80)).handler();
    /// assert_eq!(fixed.handle(width.call(Lookup)).run(), Ok(80));
    /// ```
    pub fn on<E, O: Operation<E>>(
        mut self,
        instance: Instance<E>,
        case: impl Fn(O, Continuation<O::Output, B>) -> Computation<B> + 'static,
    ) -> Self {
        let case = Case::new(Box::new(move |parameter, captured| {
            case(engine::unbox(parameter), Continuation::new(captured)).term
        }));
        self.table.cases.push((instance.operation::<O>(), case));
        self
    }

    /// The handler with these cases.
    ///
    /// ```
    /// use eff_runtime::{Cases, Computation, Handler};
    ///
    /// let identity: Handler<i64, i64> = Cases::new(Computation::value).handler();
    /// assert_eq!(identity.handle(Computation::value(1)).run(), Ok(1));
    /// ```
    pub fn handler(self) -> Handler<A, B> {
        Handler { table: Rc::new(self.table), finally: None, types: PhantomData }
    }

    /// The handler with these cases, whose result goes through `finally`.
    ///
    /// `finally` runs once, outside the handler, and is no part of any continuation.
    ///
    /// ```
    /// use eff_runtime::{Cases, Computation};
    ///
    /// let count = Cases::new(|x: char| Computation::value(vec![x]))
    ///     .finally(|all| Computation::value(all.len()));
    /// assert_eq!(count.handle(Computation::value('a')).run(), Ok(1));
    /// ```
    pub fn finally<C: 'static>(
        self,
        finally: impl Fn(B) -> Computation<C> + 'static,
    ) -> Handler<A, C> {
        let finally = Some(engine::function(move |result| finally(result).term));
        Handler { table: Rc::new(self.table), finally, types: PhantomData }
    }
}

impl<A, B> fmt::Debug for Cases<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cases").finish_non_exhaustive()
    }
}

/// Turns a computation of `A` into one of `B` by giving operations a meaning. [`Cases`] makes one.
///
/// A handler is a value that can be cloned and used any number of times. It is deep: a resumed
/// continuation runs under the same handler.
///
/// ```
/// use eff_runtime::{Instance, Lookup, state};
///
/// let cell = Instance::new("cell");
/// let from_one = state(cell, 1);
/// assert_eq!(from_one.handle(cell.call(Lookup)).run(), Ok(1));
/// assert_eq!(from_one.handle(cell.call(Lookup).map(|n| n + 1)).run(), Ok(2));
/// ```
pub struct Handler<A, B> {
    table: Rc<Table>,
    finally: Option<Function>,
    types: PhantomData<fn(A) -> B>,
}

impl<A: 'static, B: 'static> Handler<A, B> {
    /// Eff's `with self handle body`. Operations without a case here pass outward.
    ///
    /// ```
    /// use eff_runtime::{Instance, Lookup, state};
    ///
    /// let (x, y) = (Instance::new("x"), Instance::new("y"));
    /// let both = x.call(Lookup).and_then(move |a| y.call(Lookup).map(move |b| (a, b)));
    /// assert_eq!(state(x, 1).handle(state(y, 'b').handle(both)).run(), Ok((1, 'b')));
    /// ```
    pub fn handle(&self, body: Computation<A>) -> Computation<B> {
        let handled = body.inside::<B>(Around::Handler(Rc::clone(&self.table)));
        match &self.finally {
            Some(finally) => handled.inside(Around::Then(finally.clone())),
            None => handled,
        }
    }
}

impl<A, B> Clone for Handler<A, B> {
    fn clone(&self) -> Self {
        Self { table: Rc::clone(&self.table), finally: self.finally.clone(), types: PhantomData }
    }
}

impl<A, B> fmt::Debug for Handler<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handler").finish_non_exhaustive()
    }
}
