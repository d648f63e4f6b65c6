//! Algebraic effects and handlers inside Rust, checked at compile time.

#![no_std]
#![forbid(unsafe_code)]

pub use eff_runtime::compiled::glue::{Input, Sealed};

/// Checks and compiles the Eff program that it is given.
#[macro_export]
macro_rules! eff {
    ($($program:tt)*) => {
        $crate::__private::expand! { $crate; $($program)* }
    };
}

/// What only generated code calls.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "std")]
    pub use eff_macros::expand;
    #[cfg(not(feature = "std"))]
    pub use eff_macros::expand_without_std as expand;
    pub use eff_runtime::compiled as runtime;
}
