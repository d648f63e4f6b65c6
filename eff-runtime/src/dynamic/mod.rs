//! Instances, handlers and computations that are built by hand while the program runs.
//!
//! The public types carry Rust types. Beneath them values are boxed as `dyn Any`, so that one
//! program, [`engine::Engine`], serves them all on the machine that generated code uses.

mod computation;
mod engine;
mod handler;
mod instance;
mod state;
mod unhandled;

pub use computation::{Computation, Continuation};
pub use handler::{Cases, Handler};
pub use instance::{Instance, Operation};
pub use state::{Lookup, Ref, Update, state};
pub use unhandled::Unhandled;
