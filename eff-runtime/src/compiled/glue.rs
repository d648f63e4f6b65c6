//! Small parts of the code between a program and the Rust around it.

mod generator;
#[allow(unsafe_code, reason = "only an `impl` of `Send` can word the error for its absence")]
mod one_thread;
pub mod private;
pub mod pull;

use alloc::borrow::Cow;
use core::fmt;

pub use alloc::{boxed::Box, string::String, vec::Vec};

pub use self::generator::{Generator, IntoStream, Place, StreamFeature, into_stream};
pub use self::one_thread::OneThread;

/// What Rust may pass where Eff expects a `T` of its own: the value, or a reference to clone it from.
///
/// It lets `&str`, slices and arrays go in as well.
#[diagnostic::on_unimplemented(
    message = "Eff expects `{T}` here, but this is `{Self}`",
    label = "expected `{T}`, or a borrowed form of it",
    note = "Eff makes its own copy of what is borrowed here, which takes `Clone`"
)]
pub trait Input<T> {
    /// The owned value.
    fn into_input(self) -> T;
}

macro_rules! inputs {
    ($([$($generics:tt)*] $from:ty => $to:ty = $convert:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Input<$to> for $from {
            #[inline]
            fn into_input(self) -> $to {
                let convert: fn(Self) -> $to = $convert;
                convert(self)
            }
        }
    )*};
}

inputs! {
    [T] T => T = |value| value;
    [T: Clone] &T => T = T::clone;
    [] &str => String = String::from;
    [] Box<str> => String = String::from;
    [] Cow<'_, str> => String = String::from;
    [T: Clone] &[T] => Vec<T> = Vec::from;
    [T, const N: usize] [T; N] => Vec<T> = Vec::from;
    [T: Clone, const N: usize] &[T; N] => Vec<T> = Vec::from;
    [] &[&str] => Vec<String> = strings;
    [] &Vec<&str> => Vec<String> = |items| strings(items);
    [const N: usize] [&str; N] => Vec<String> = |items| strings(&items);
    [const N: usize] &[&str; N] => Vec<String> = |items| strings(items);
}

fn strings(items: &[&str]) -> Vec<String> {
    items.iter().copied().map(String::from).collect()
}

/// Stands in a Rust value for a function, a handler or an instance, which only Eff can use.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Sealed;

pub const SEALED: Sealed = Sealed;

impl fmt::Debug for Sealed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<sealed>")
    }
}

/// The bound of an export that Rust cannot call. Nothing implements it.
#[diagnostic::on_unimplemented(
    message = "only Eff can use this export",
    label = "Rust cannot call it",
    note = "the warning at this call says why, and so does the export's documentation"
)]
pub trait Usable {}

/// Runs a Rust block, so that `return` and `?` leave only that.
#[inline(always)]
pub fn block<T>(block: impl FnOnce() -> T) -> T {
    block()
}

/// The same for a block whose value is not wanted.
#[inline(always)]
pub fn discard<T>(block: impl FnOnce() -> T) {
    block();
}

/// Gives a closure its signature.
#[inline(always)]
pub fn host<Ask, Reply, F: FnMut(Ask) -> Reply>(host: F) -> F {
    host
}

pub fn slice<T>(list: &(impl AsRef<[T]> + ?Sized)) -> &[T] {
    list.as_ref()
}

/// Any future. A function that returns the standard trait by name is linted unless it is `Send`.
#[must_use = "futures do nothing unless you `.await` or poll them"]
pub trait Future: core::future::Future {}

impl<F: core::future::Future> Future for F {}

/// The result of a call, in a box.
pub fn boxed<T>(call: impl FnOnce() -> T) -> Box<T> {
    Box::new(call())
}

/// Imported under the name of a variable, it hides any constant of that name.
pub fn shadow() {}
