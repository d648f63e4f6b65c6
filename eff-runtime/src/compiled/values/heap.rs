//! The nodes of recursive and large values.
//!
//! `Rc` would do, but it has a second count, cannot keep an emptied node for another value, and
//! asks the allocator every time. Programs that build lists and closures spend most of their time there.

mod count;
#[allow(unsafe_code, reason = "it owns raw memory")]
mod pointer;
#[allow(unsafe_code, reason = "it owns raw memory")]
mod pool;

#[cfg(feature = "std")]
pub use count::Atomic;
pub use count::Plain;
pub use pointer::{Direct, Indirect, Pointer, Shared};
