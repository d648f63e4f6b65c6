//! What the code that `eff!` generates calls. None of it is a stable interface.

pub mod arithmetic;
pub mod fault;
pub mod machine;
pub mod stack;
pub mod text;
mod values;
#[cfg(feature = "std")]
pub mod world;

#[cfg(feature = "std")]
pub use values::sync;
pub use values::{Pointer, local};

/// The names of Rust's prelude that generated code relies on, for crates that switch it off.
pub mod prelude {
    pub use core::clone::Clone;
    pub use core::convert::From;
    pub use core::default::Default;
    pub use core::marker::Copy;
    pub use core::option::Option::{self, None, Some};
}

/// The identity of a new instance.
#[inline]
pub fn fresh(instances: &mut u64) -> u64 {
    core::mem::replace(instances, *instances + 1)
}

/// A top-level value, which is computed before anything can mention it.
#[inline]
pub fn global<T: Clone>(value: &Option<T>) -> T {
    value.clone().unwrap_or_else(|| fault::impossible())
}

/// Overwrites a placeholder that owns nothing, without the code to drop it.
#[inline]
pub fn fill<T>(hole: &mut T, value: T) {
    core::mem::forget(core::mem::replace(hole, value));
}
