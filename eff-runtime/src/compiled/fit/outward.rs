//! From what Eff has to whatever a Rust parameter or field asks for.
//!
//! Where that is a reference, the value waits in a `spare` variable of the caller's.

use alloc::borrow::ToOwned;
use alloc::string::String;
use core::borrow::Borrow;
use core::ops::Deref;

use super::{Allows, Try};

impl<'a, T: ToOwned + ?Sized> Try<0, &'a T> {
    #[inline]
    pub fn pass(&self, spare: &'a mut Option<T::Owned>, value: T::Owned) -> &'a T {
        T::Owned::borrow(spare.insert(value))
    }
}

impl<P> Try<1, P> {
    #[inline]
    pub fn pass(&self, _: &mut Option<()>, value: P) -> P {
        value
    }
}

impl Try<0, String> {
    #[inline]
    pub fn pass_text(&self, _: &mut Option<()>, text: &str) -> String {
        text.into()
    }
}

impl<'a> Try<1, &'a str> {
    #[inline]
    pub fn pass_text(&self, _: &mut Option<()>, text: &'a str) -> &'a str {
        text
    }
}

impl<'a, T: ToOwned<Owned: From<String>> + ?Sized> Try<2, &'a T> {
    #[inline]
    pub fn pass_text(&self, spare: &'a mut Option<T::Owned>, text: &str) -> &'a T {
        T::Owned::borrow(spare.insert(String::from(text).into()))
    }
}

impl<P> Try<3, P> {
    #[inline]
    pub fn pass_text(&self, _: &mut Option<()>, text: &str) -> P
    where
        P: FromText,
    {
        P::from_text(text)
    }
}

#[diagnostic::on_unimplemented(
    message = "Rust expects `{Self}` here, but Eff gives a string",
    label = "this is a string"
)]
pub trait FromText {
    fn from_text(text: &str) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: From<String>> FromText for T {
    fn from_text(text: &str) -> Self {
        String::from(text).into()
    }
}

impl<T> Try<0, (T, T)> {
    /// Passes a Rust value. `take` gives it up, if the parameter is no reference.
    #[inline]
    pub fn pass_held<Need: Allows<T>, H>(
        &self,
        _: &mut Option<()>,
        held: H,
        take: impl FnOnce(H) -> T,
    ) -> T {
        take(held)
    }
}

impl<'a, T> Try<1, (&'a T, T)> {
    #[inline]
    pub fn pass_held<Need, H: Deref<Target = T>>(
        &self,
        spare: &'a mut Option<H>,
        held: H,
        _take: impl FnOnce(H) -> T,
    ) -> &'a T {
        spare.insert(held)
    }
}

impl<'a, T: Deref<Target = U> + 'a, U: ?Sized> Try<2, (&'a U, T)> {
    #[inline]
    pub fn pass_held<Need, H: Deref<Target = T>>(
        &self,
        spare: &'a mut Option<H>,
        held: H,
        _take: impl FnOnce(H) -> T,
    ) -> &'a U {
        spare.insert(held)
    }
}

impl<P, T> Try<3, (P, T)> {
    #[inline]
    pub fn pass_held<Need, H>(&self, _: &mut Option<()>, held: H, take: impl FnOnce(H) -> T) -> P
    where
        P: Wrap<T>,
        Need: Allows<T>,
    {
        P::wrap(take(held))
    }
}

/// A `T`, a pointer that owns one, or whatever else is made from one.
#[diagnostic::on_unimplemented(
    message = "Rust expects `{Self}` here, but Eff gives `{T}`",
    label = "this is `{T}`"
)]
pub trait Wrap<T> {
    fn wrap(value: T) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T, P: From<T>> Wrap<T> for P {
    #[inline]
    fn wrap(value: T) -> Self {
        value.into()
    }
}

impl<T> Try<0, (T, T)> {
    /// Converts a value if it can, and otherwise leaves it to be coerced.
    #[inline]
    pub fn adapt(&self, _: &mut Option<()>, value: T) -> T {
        value
    }
}

impl<T, P: From<T>> Try<1, (P, T)> {
    #[inline]
    pub fn adapt(&self, _: &mut Option<()>, value: T) -> P {
        value.into()
    }
}

impl<T, P> Try<2, (P, T)> {
    #[inline]
    pub fn adapt(&self, _: &mut Option<()>, value: T) -> T {
        value
    }
}

/// Any collection, from items that `convert` gives the type of its own.
#[inline]
pub fn collect<I: IntoIterator, C: IntoIterator + FromIterator<C::Item>>(
    items: I,
    convert: impl FnMut(I::Item) -> C::Item,
) -> C {
    items.into_iter().map(convert).collect()
}
