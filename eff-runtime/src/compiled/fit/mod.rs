//! Conversions for which Eff knows only its own type, and rustc finds the other.
//!
//! Generated code calls a method on a [`Try`] of the Rust type. Each step of the type's `Deref` has
//! a method of that name for other types, so rustc picks the first that fits. A type that is still
//! unknown fits the first, and becomes what that asks for. The last step words the error.

mod inward;
mod numbers;
mod outward;

use core::marker::PhantomData;
use core::ops::Deref;

pub use self::inward::{find, gather, matched, pattern};
pub use self::numbers::{narrow, round};
pub use self::outward::{FromText, Wrap, collect};
use super::opaque::Probe;

pub struct Try<const STEP: u8, T>(PhantomData<fn(T) -> T>);

macro_rules! steps {
    ($($step:literal)*) => {$(
        impl<T> Deref for Try<$step, T> {
            type Target = Try<{ $step + 1 }, T>;

            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &Try(PhantomData)
            }
        }
    )*};
}

steps!(0 1 2 3 4 5 6);

/// Stands for the type of a value.
#[inline(always)]
pub fn value<T>(_: &T) -> Try<0, T> {
    Try(PhantomData)
}

/// Stands for the type of a parameter, which [`Try::none`] finds.
#[inline(always)]
pub fn parameter<T>() -> Try<0, T> {
    Try(PhantomData)
}

impl<T> Try<0, T> {
    #[inline(always)]
    pub fn none(&self) -> Option<T> {
        None
    }

    /// Pairs the type with another.
    #[inline(always)]
    pub fn and<U>(&self) -> Try<0, (T, U)> {
        Try(PhantomData)
    }

    /// Pairs it with that of a value.
    #[inline(always)]
    pub fn like<U>(&self, _: &U) -> Try<0, (T, U)> {
        Try(PhantomData)
    }

    /// Pairs it with that of a keeper.
    #[inline(always)]
    pub fn kept<U>(&self, _: Probe<U>) -> Try<0, (T, U)> {
        Try(PhantomData)
    }
}

impl<T> Try<0, (T, T)> {
    /// Makes the first type the second, or a reference to it, if nothing has ruled that out.
    #[inline(always)]
    pub fn prefer(&self) {}
}

impl<T> Try<1, (&T, T)> {
    #[inline(always)]
    pub fn prefer(&self) {}
}

impl<T, U> Try<2, (T, U)> {
    #[inline(always)]
    pub fn prefer(&self) {}
}

/// Marks a value that Eff can always move out, or never has to.
pub enum Moved {}

/// Marks one that it may have to copy.
pub enum Copied {}

#[diagnostic::on_unimplemented(
    message = "Eff would have to copy a `{T}`, which is not `Clone`",
    label = "this needs `{T}: Clone`",
    note = "the program gives Rust a `{T}` to own, and may still hold that value then, or have only a reference to it",
    note = "derive `Clone`, hold an `Rc<{T}>`, or give each value away at its last use"
)]
pub trait Allows<T> {}

#[diagnostic::do_not_recommend]
impl<T> Allows<T> for Moved {}

#[diagnostic::do_not_recommend]
impl<T: Clone> Allows<T> for Copied {}

/// Has rustc check that the values of a keeper can be copied.
#[inline(always)]
pub fn must_copy<T>(_: Probe<T>)
where
    Copied: Allows<T>,
{
}
