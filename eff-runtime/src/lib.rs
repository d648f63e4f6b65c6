//! Handlers, instances, continuations and values for Eff programs.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod compiled;
#[cfg(feature = "std")]
#[doc(hidden)]
pub mod law;
