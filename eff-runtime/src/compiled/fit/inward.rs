//! From whatever Rust has to the type that Eff asks for.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Deref;

use super::numbers::{Integer, narrow};
use super::{Allows, Moved, Try};
use crate::compiled::fault::Site;
use crate::compiled::opaque::{Found, Probe};

/// A type that Eff reads as the other type `T`.
#[diagnostic::on_unimplemented(
    message = "Eff uses this as `{T}`, but it is `{Self}`",
    label = "this is `{Self}`"
)]
pub trait Converts<T> {
    fn convert(&self, site: Site) -> T;
}

macro_rules! conversions {
    ($([$($generics:tt)*] $from:ty => $to:ty = |$value:ident, $site:pat_param| $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Converts<$to> for $from {
            #[inline]
            fn convert(&self, $site: Site) -> $to {
                let $value = self;
                $body
            }
        }
    )*};
}

conversions! {
    [T: Integer] T => i64 = |number, site| narrow(number, site);
    [T: Integer] T => u64 = |number, site| narrow(number, site);
    [] f32 => f64 = |number, _| f64::from(*number);
    [T: AsRef<str> + ?Sized] T => String = |text, _| text.as_ref().into();
    [T: AsRef<[u8]> + ?Sized] T => Vec<u8> = |bytes, _| bytes.as_ref().into();
}

type Once<T> = <T as Deref>::Target;

/// `read` gives a value without parts, from `X` or from what that points to.
macro_rules! reads {
    ($($step:literal [$($bounds:tt)*] |$value:ident, $site:pat_param| $body:expr;)*) => {$(
        impl<X, T> Try<$step, (X, T)> where $($bounds)* {
            #[inline]
            pub fn read(&self, $value: X, $site: Site) -> T {
                $body
            }
        }
    )*};
}

impl<T> Try<0, (T, T)> {
    #[inline]
    pub fn read(&self, value: T, _: Site) -> T {
        value
    }
}

reads! {
    1 [T: Clone, X: Deref<Target = T>] |value, _| T::clone(&value);
    2 [T: Clone, X: Deref<Target: Deref<Target = T>>] |value, _| T::clone(&value);
    3 [T: Clone, X: Deref<Target: Deref<Target: Deref<Target = T>>>] |value, _| T::clone(&value);
    4 [X: Converts<T>] |value, site| value.convert(site);
    5 [X: Deref<Target: Converts<T>>] |value, site| (*value).convert(site);
    6 [X: Deref<Target: Deref<Target: Converts<T>>>] |value, site| (**value).convert(site);
}

impl<X, T> Try<7, (X, T)> {
    pub fn read(&self, value: X, site: Site) -> T
    where
        X: Converts<T>,
    {
        value.convert(site)
    }
}

impl<'a, X: Deref> Try<0, &'a X> {
    /// Looks through a pointer, which a pattern for a tuple or an enum would not.
    #[inline]
    pub fn plain(&self, value: &'a X) -> &'a X::Target {
        value
    }
}

impl<X> Try<1, X> {
    #[inline]
    pub fn plain(&self, value: X) -> X {
        value
    }
}

impl<X: IntoIterator> Try<0, X> {
    /// The items of a collection or an iterator, or of one that is behind references.
    #[inline]
    pub fn items(&self, items: X) -> X {
        items
    }
}

impl<'a, X: Deref> Try<1, &'a X>
where
    &'a Once<X>: IntoIterator,
{
    #[inline]
    pub fn items(&self, items: &'a X) -> &'a Once<X> {
        items
    }
}

impl<'a, X: Deref<Target: Deref>> Try<2, &'a X>
where
    &'a Once<Once<X>>: IntoIterator,
{
    #[inline]
    pub fn items(&self, items: &'a X) -> &'a Once<Once<X>> {
        items
    }
}

impl<X: Clone + IntoIterator> Try<3, &X> {
    #[inline]
    pub fn items(&self, items: &X) -> X {
        items.clone()
    }
}

impl<X> Try<4, X> {
    #[inline]
    pub fn items<'a, T>(&self, items: X) -> &'a [T]
    where
        X: Slice<'a, T>,
    {
        items.slice()
    }
}

#[diagnostic::on_unimplemented(
    message = "Eff uses this as a collection, but it is `{Self}`",
    label = "this is `{Self}`"
)]
pub trait Slice<'a, T> {
    fn slice(self) -> &'a [T];
}

#[diagnostic::do_not_recommend]
impl<'a, T, X: AsRef<[T]> + ?Sized> Slice<'a, T> for &'a X {
    fn slice(self) -> &'a [T] {
        self.as_ref()
    }
}

/// `decide` gives a Rust type that has no name yet that of the value, less references and boxes.
macro_rules! decisions {
    ($($step:literal [$($generics:tt)*] $found:ty => $kept:ty;)*) => {$(
        impl<$($generics)*> Try<$step, ($found, $kept)> {
            #[inline(always)]
            pub fn decide(&self) {}
        }
    )*};
}

decisions! {
    0 [T] &Box<T> => T;
    1 [T] &&T => T;
    2 [T] &T => T;
    3 [T: ToOwned + ?Sized] &T => T::Owned;
    4 [T] T => T;
    5 [X, T] X => T;
}

/// A value in which Eff finds a `T`.
#[diagnostic::on_unimplemented(
    message = "Eff uses this as `{T}`, but it is `{Self}`",
    label = "this is `{Self}`"
)]
pub trait Source<T> {
    /// What holding it needs, if holding a reference needs `N`.
    type Need<N>;

    fn found<'a>(self) -> Found<'a, T>
    where
        Self: 'a;
}

macro_rules! sources {
    ($([$($generics:tt)*] $from:ty => $to:ty, $need:ty = |$value:ident| $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Source<$to> for $from {
            type Need<N> = $need;

            #[inline]
            fn found<'a>(self) -> Found<'a, $to>
            where
                Self: 'a,
            {
                let $value = self;
                $body
            }
        }
    )*};
}

sources! {
    [T] T => T, Moved = |value| Found::Owned(value);
    [T] Box<T> => T, Moved = |value| Found::Owned(*value);
    [T] &T => T, N = |value| Found::Borrowed(value);
    [T] &&T => T, N = |value| Found::Borrowed(value);
    [T] &mut T => T, N = |value| Found::Borrowed(value);
    [T] &&mut T => T, N = |value| Found::Borrowed(value);
    [T] &Box<T> => T, N = |value| Found::Borrowed(value);
    [T] &Rc<T> => T, N = |value| Found::Borrowed(value);
    [] &str => String, Moved = |text| Found::Owned(text.into());
    [T: Clone] &[T] => Vec<T>, Moved = |items| Found::Owned(items.into());
}

#[cfg(feature = "std")]
sources! {
    [T] &std::sync::Arc<T> => T, N = |value| Found::Borrowed(value);
    [] &std::path::Path => std::path::PathBuf, Moved = |path| Found::Owned(path.into());
    [] &std::ffi::OsStr => std::ffi::OsString, Moved = |text| Found::Owned(text.into());
}

/// Finds the type of a keeper in a value.
#[inline]
pub fn find<'a, Need, T, S: Source<T> + 'a>(_: Probe<T>, value: S) -> Found<'a, T>
where
    S::Need<Need>: Allows<T>,
{
    value.found()
}

#[inline]
pub fn gather<R: FromIterator<T>, C: IntoIterator, T>(
    items: C,
    convert: impl FnMut(C::Item) -> T,
) -> R {
    items.into_iter().map(convert).collect()
}

/// Stands for the type of a pattern, which `matches` holds.
#[inline(always)]
pub fn pattern<T>(_matches: impl Fn(&T) -> bool) -> PhantomData<T> {
    PhantomData
}

/// Has rustc follow any pointers from a value to that type.
#[inline(always)]
pub fn matched<T>(_: PhantomData<T>, value: &T) -> &T {
    value
}
