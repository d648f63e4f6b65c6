//! The search for a counterexample to a law, which `eff test` and a module's tests share.
//!
//! The compiler turns a law into a program that runs one side and asks a [`Trial`] about each part
//! of the parameters that it needs. The search tries the answers in order of size, which is the
//! number of parts that are not the simplest of their type.
//!
//! Its functions are `#[inline]`, which leaves compiling them to the tests that call them.

mod compiled;
mod search;
mod source;
mod trial;

pub use compiled::{choose, observe, test};
pub use search::{Bounds, Verdict, search};
pub use trial::{Ending, Halt, Trial};
