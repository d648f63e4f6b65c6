//! Handlers, instances, continuations and values for Eff programs.
//!
//! The code that `eff!` generates runs on this crate, and so can code written by hand. Declare an
//! [`Operation`], call it on an [`Instance`] to get a [`Computation`], and give it a meaning with
//! a [`Handler`]:
//!
//! ```
//! use eff_runtime::{Cases, Computation, Instance, Operation};
//!
//! enum Coin {}
//! struct Toss;
//!
//! impl Operation<Coin> for Toss {
//!     const NAME: &'static str = "toss";
//!     type Output = bool;
//! }
//!
//! let penny = Instance::<Coin>::new("penny");
//! let heads = move || penny.call(Toss).map(u8::from);
//! let two_tosses = move || heads().and_then(move |a| heads().map(move |b| a + b));
//!
//! let every = Cases::new(|count| Computation::value(vec![count]))
//!     .on(penny, |Toss, k| {
//!         k.resume(true).and_then(move |yes| k.resume(false).map(move |no| [&*yes, &no].concat()))
//!     })
//!     .handler();
//!
//! assert_eq!(every.handle(two_tosses()).run(), Ok(vec![2, 1, 1, 0]));
//! assert_eq!(two_tosses().run().unwrap_err().to_string(), "unhandled operation `penny.toss`");
//! ```
//!
//! By hand, a missing handler is found only when the computation runs, each step allocates, and
//! closures are `'static` and stay on one thread. `eff!` has none of these limits.
//!
//! All of this is the default feature `by-hand`, which `eff-lang` leaves out.
//!
//! Without the default feature `std` the crate needs only `alloc`. The stack then does not grow,
//! so dropping a continuation takes stack in proportion to its length.

#![no_std]
#![deny(unsafe_code, clippy::undocumented_unsafe_blocks)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod compiled;
#[cfg(all(feature = "by-hand", target_has_atomic = "ptr"))]
mod dynamic;
#[cfg(feature = "std")]
#[doc(hidden)]
pub mod law;
#[cfg(feature = "std")]
pub mod search;

#[cfg(all(feature = "by-hand", target_has_atomic = "ptr"))]
pub use dynamic::{
    Cases, Computation, Continuation, Handler, Instance, Lookup, Operation, Ref, Unhandled, Update,
    state,
};
