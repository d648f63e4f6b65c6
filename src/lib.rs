//! Algebraic effects and handlers inside Rust, checked at compile time.
//!
//! [`eff!`] holds a program in Eff, a small ML with effects. An operation that no handler takes is a
//! compile error, and the rest becomes ordinary typed Rust.
//!
//! ```
//! let price = 20;
//! let totals: Vec<i64> = eff::eff! {
//!     effect Flip : bool ;;
//!     handle [if perform Flip then $price + 1 else $price]
//!     with effect Flip k -> k true @ k false
//! };
//! assert_eq!(totals, [21, 20]);
//! ```
//!
//! Without the default feature `std`, the crate needs only `alloc`, and the stack does not grow.

#![no_std]
#![forbid(unsafe_code)]

pub use eff_runtime::compiled::glue::{Input, IntoStream, Sealed};
pub use eff_runtime::compiled::handles::{Handles, HandlesAsync};
#[doc(inline)]
pub use eff_runtime::compiled::opaque::ValueOrRef;
#[cfg(feature = "std")]
#[doc(inline)]
pub use eff_runtime::compiled::world::add_entropy;
#[cfg(feature = "std")]
#[doc(inline)]
pub use eff_runtime::search;

/// Checks and compiles the Eff program that it is given.
///
/// # As an expression
///
/// The phrases run in order, and the value is that of the last. `$name` reads a Rust variable, and a
/// `rust { }` block sees both Eff's variables and the Rust scope around the call.
///
/// ```
/// let (words, mut log) = (["a", "b"], Vec::new());
/// eff::eff! { iter (fun word -> let loud = word ^ "!" in rust { log.push(loud) }) $words };
/// assert_eq!(log, ["a!", "b!"]);
/// ```
///
/// # As a module
///
/// `pub let` and `pub type` become Rust functions and types. An export leaves to its caller the
/// operations that its annotation lists. The caller answers them with a trait, sync or async, or
/// one step at a time.
///
/// ```
/// eff::eff! {
///     mod greeter {
///         effect Name : string
///         pub let greet () : string ! {Name} = "hello " ^ perform Name
///     }
/// }
///
/// struct Fixed;
///
/// impl greeter::NameHandler for Fixed {
///     type Error = ();
///
///     fn name(&mut self) -> Result<String, ()> {
///         Ok("world".into())
///     }
/// }
///
/// assert_eq!(greeter::greet().run(&mut Fixed).unwrap(), "hello world");
/// ```
///
/// `#[send]` before `mod` lets a module's calls move between threads. `#use "file.eff"` splices in a
/// file, and `#use path::to::module` brings in another module's definitions.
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
    #[cfg(feature = "std")]
    pub use eff_runtime::law;

    eff_macros::library_items! {}
}
