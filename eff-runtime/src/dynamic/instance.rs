//! Operations, and the instances on which they are called.

use alloc::boxed::Box;
use core::any::TypeId;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::computation::Computation;
use super::engine::Start;
use super::unhandled::Unhandled;
use crate::compiled::machine;

/// An operation of the effect `E`. A value of the type is the operation's parameter.
///
/// Any type can name an effect.
///
/// ```
/// use eff_runtime::Operation;
///
/// enum Dice {}
/// struct Roll { sides: u8 }
///
/// impl Operation<Dice> for Roll {
///     const NAME: &'static str = "roll";
///     type Output = u8;
/// }
/// ```
pub trait Operation<E>: 'static {
    /// What [`Unhandled`] calls the operation.
    const NAME: &'static str;
    /// What a handler answers with.
    type Output: 'static;
}

/// One instance of the effect `E`. A case for one instance ignores the operations of all others.
///
/// ```
/// use eff_runtime::{Instance, Ref};
///
/// let (left, right) = (Instance::<Ref<i64>>::new("left"), Instance::new("right"));
/// assert_ne!(left, right);
/// ```
pub struct Instance<E> {
    identity: usize,
    name: &'static str,
    effect: PhantomData<fn(E) -> E>,
}

impl<E> Instance<E> {
    /// Makes an instance unlike any other. The name serves only in messages.
    ///
    /// # Panics
    ///
    /// If the process has already made `usize::MAX` instances.
    ///
    /// ```
    /// use eff_runtime::{Instance, Ref};
    ///
    /// assert_ne!(Instance::<Ref<i64>>::new("twin"), Instance::new("twin"));
    /// ```
    pub fn new(name: &'static str) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let identity = MADE
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |made| made.checked_add(1))
            .expect("too many instances");
        Self { identity, name, effect: PhantomData }
    }

    /// The computation that calls the operation on this instance.
    ///
    /// ```
    /// use eff_runtime::{Instance, Lookup, state};
    ///
    /// let cell = Instance::new("cell");
    /// assert_eq!(state(cell, 7).handle(cell.call(Lookup)).run(), Ok(7));
    /// ```
    pub fn call<O: Operation<E>>(self, operation: O) -> Computation<O::Output> {
        Computation::starting(Start::Call {
            operation: self.operation::<O>(),
            parameter: Box::new(operation),
            unhandled: Unhandled::new(self.name, O::NAME),
        })
    }

    pub(super) fn operation<O: Operation<E>>(self) -> machine::Operation {
        let mut symbol = Symbol(0);
        TypeId::of::<O>().hash(&mut symbol);
        machine::Operation { symbol: symbol.finish().cast_signed(), instance: self.identity as u64 }
    }
}

/// Folds a `TypeId`, which is a hash already, into the word that the machine compares.
struct Symbol(u64);

impl Hasher for Symbol {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |word, &byte| word.rotate_left(8) ^ u64::from(byte));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl<E> Clone for Instance<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Instance<E> {}

impl<E> PartialEq for Instance<E> {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

impl<E> Eq for Instance<E> {}

impl<E> fmt::Debug for Instance<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Instance").field(&self.name).finish()
    }
}
