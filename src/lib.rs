//! Algebraic effects and handlers inside Rust, checked at compile time.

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
    pub use eff_macros::expand;
    pub use eff_runtime::compiled as runtime;
}
