//! Handlers, instances, continuations and values for Eff programs.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod law;
#[doc(hidden)]
pub mod compiled;
