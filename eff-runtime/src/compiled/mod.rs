//! What the code that `eff!` generates calls. None of it is a stable interface.

pub mod arithmetic;
#[cfg(feature = "std")]
mod atomic;
pub mod data;
pub mod driver;
pub mod fault;
pub mod fit;
pub mod glue;
pub mod handles;
pub mod machine;
pub mod opaque;
pub mod part;
pub mod stack;
pub mod store;
#[cfg(feature = "std")]
pub mod top_level;
mod values;
#[cfg(feature = "std")]
pub mod world;

use core::convert::Infallible;

pub use fault::present;
pub use values::Pointer;

/// The values of a program that stays on one thread.
pub mod local {
    pub use super::data::local::*;
    pub use super::values::local::*;
}

/// The values of `#[send]` modules.
#[cfg(feature = "std")]
pub mod sync {
    pub use super::atomic::Cell;
    pub use super::data::sync::*;
    pub use super::values::sync::*;
}

/// The names of Rust's prelude that generated code relies on, for crates that switch it off.
pub mod prelude {
    pub use core::clone::Clone;
    pub use core::convert::From;
    pub use core::default::Default;
    pub use core::marker::Copy;
    pub use core::option::Option::{self, None, Some};
}

/// A type without values. rustc cannot see that from outside, and so finds no unreachable code
/// after a call that returns it.
#[derive(Clone, Copy)]
pub struct Never(Infallible);

impl Never {
    pub fn new(never: Infallible) -> Self {
        Self(never)
    }

    pub fn get(self) -> Infallible {
        self.0
    }
}

/// The identity of a new instance.
#[inline]
pub fn fresh(instances: &mut u64) -> u64 {
    core::mem::replace(instances, *instances + 1)
}

/// The same in a module, whose calls can meet one another's instances.
#[cfg(target_has_atomic = "ptr")]
#[inline]
pub fn fresh_in_module(fixed: u64) -> u64 {
    use core::sync::atomic::{self, Ordering::Relaxed};
    core::cfg_select! {
        target_has_atomic = "64" => {
            static MADE: atomic::AtomicU64 = atomic::AtomicU64::new(0);
            fixed + MADE.fetch_add(1, Relaxed)
        }
        _ => {
            static MADE: atomic::AtomicUsize = atomic::AtomicUsize::new(0);
            let made = MADE.fetch_update(Relaxed, Relaxed, |made| made.checked_add(1));
            fixed + made.expect("too many instances") as u64
        }
    }
}

/// A top-level value, which is computed before anything can mention it.
#[inline]
pub fn global<T: Clone>(value: &Option<T>) -> T {
    present(value.clone())
}

/// Overwrites a placeholder that owns nothing, without the code to drop it.
#[inline]
pub fn fill<T>(hole: &mut T, value: T) {
    core::mem::forget(core::mem::replace(hole, value));
}
