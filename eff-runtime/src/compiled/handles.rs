//! How a call finds the Rust handler of each instance in what it is given.
//!
//! `T` is always the instance's trait as a type, such as `dyn LogHandler<Error = E>`. A *route* is a
//! type that says where the handler is. rustc infers it, from the one `impl` that applies.
//!
//! No `impl` asks that the `E` in `T` be the handler's error. rustc forgets the lifetimes in a future
//! when it asks whether that is `Send`, and could then not show it for an error such as `&'static str`.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::glue::Future;

/// What `run` asks of its handler for each instance, where `T` is the instance's trait.
///
/// It is never implemented by hand. These have it:
///
/// - a type that implements either that trait, or the one in the module that declares the instance;
/// - a tuple of up to six handlers of which just one has it, or is a `&mut` to one or a `Box` of one.
///
/// rustc infers `Route`, which says which of those it is.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not answer all the operations of this call",
    label = "needs a `{T}`",
    note = "implement that trait, or pass a tuple with a handler that does, as in `&mut (first, second)`"
)]
pub trait Handles<T: Instance + ?Sized, Route> {
    /// What the handler aborts with. All those of one call have the same.
    type Error;

    #[doc(hidden)]
    fn answer(handler: &mut Self, ask: T::Ask) -> Result<T::Reply, Self::Error>;
}

/// The same as [`Handles`] for `run_async`, which needs the trait with `Async` before its name.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not answer all the operations of this call asynchronously",
    label = "needs the `Async` form of `{T}`",
    note = "implement the trait with `Async` before that name, or pass a tuple with a handler that does"
)]
pub trait HandlesAsync<T: Instance + ?Sized, Route> {
    /// What the handler aborts with. All those of one call have the same.
    type Error;

    #[doc(hidden)]
    fn answer(
        handler: &mut Self,
        ask: T::Ask,
    ) -> impl Future<Output = Result<T::Reply, Self::Error>>;
}

/// How a module asks for the operations of an instance.
pub trait Instance {
    type Ask;
    type Reply;
}

/// Gives an operation to its method in the trait of one module.
pub trait Answer<H: ?Sized, Module>: Instance {
    type Error;

    fn answer(handler: &mut H, ask: Self::Ask) -> Result<Self::Reply, Self::Error>;
}

pub trait AnswerAsync<H: ?Sized, Module>: Instance {
    type Error;

    fn answer(
        handler: &mut H,
        ask: Self::Ask,
    ) -> impl Future<Output = Result<Self::Reply, Self::Error>>;
}

/// The route to a trait in the module of the export.
pub struct ExportingModule;

/// The route to a trait in the module that declares the instance.
pub struct DeclaringModule;

/// The route into a part of a tuple.
pub struct Part<const PLACE: usize, Route>(PhantomData<Route>);

/// The route to a part that is the handler itself.
pub struct Direct<Route>(PhantomData<Route>);

/// The route through a part that points to the handler.
pub struct Behind<Route>(PhantomData<Route>);

/// One step of a route. `$next` takes the operation on from `$inner`.
macro_rules! step {
    ($trait:ident<$route:ty> for $handler:ty, [$($generics:tt)*], $result:ty, |$it:ident| $next:ident => $inner:expr) => {
        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $trait<T, $route> for $handler {
            type Error = $next::Error;

            #[inline(always)]
            fn answer($it: &mut Self, ask: T::Ask) -> $result {
                $next::answer($inner, ask)
            }
        }
    };
}

/// Every route, for `run` or for `run_async`.
///
/// Only the parts of a tuple are followed through pointers, since a pointer that is passed alone may
/// have a trait of its own.
macro_rules! routes {
    ($handles:ident, $answer:ident, $member:ident, $result:ty) => {
        /// A part of a tuple of handlers.
        pub trait $member<T: Instance + ?Sized, Route> {
            type Error;

            fn answer(part: &mut Self, ask: T::Ask) -> $result;
        }

        step!($handles<ExportingModule> for H, [H: ?Sized, T: $answer<H, ExportingModule> + ?Sized], $result, |it| T => it);
        step!($handles<DeclaringModule> for H, [H: ?Sized, T: $answer<H, DeclaringModule> + ?Sized], $result, |it| T => it);

        step!($member<Direct<R>> for H, [H: $handles<T, R>, T: Instance + ?Sized, R], $result, |it| H => it);
        step!($member<Behind<R>> for &mut H, [H: $handles<T, R> + ?Sized, T: Instance + ?Sized, R], $result, |it| H => it);
        step!($member<Behind<R>> for Box<H>, [H: $handles<T, R> + ?Sized, T: Instance + ?Sized, R], $result, |it| H => it);

        routes!(@parts $handles, $member, $result, [] [0 A 1 B]);
        routes!(@parts $handles, $member, $result, [] [0 A 1 B 2 C]);
        routes!(@parts $handles, $member, $result, [] [0 A 1 B 2 C 3 D]);
        routes!(@parts $handles, $member, $result, [] [0 A 1 B 2 C 3 D 4 E]);
        routes!(@parts $handles, $member, $result, [] [0 A 1 B 2 C 3 D 4 E 5 F]);
    };
    (@parts $handles:ident, $member:ident, $result:ty, $before:tt []) => {};
    (@parts $handles:ident, $member:ident, $result:ty, [$($before:ident)*] [$place:tt $part:ident $($places:tt $after:ident)*]) => {
        step!(
            $handles<Part<$place, R>> for ($($before,)* $part, $($after),*),
            [$($before,)* $part: $member<T, R>, $($after,)* T: Instance + ?Sized, R],
            $result,
            |it| $part => &mut it.$place
        );
        routes!(@parts $handles, $member, $result, [$($before)* $part] [$($places $after)*]);
    };
}

routes!(Handles, Answer, Member, Result<T::Reply, Self::Error>);
routes!(
    HandlesAsync,
    AnswerAsync,
    MemberAsync,
    impl Future<Output = Result<T::Reply, Self::Error>>
);
