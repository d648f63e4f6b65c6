//! The intermediate language: monomorphic, with every function at the top and every operand an atom.
//!
//! A closure is a variant of a data type, so passes treat it like any other value. A handler is a
//! closure that takes a thunk and runs it in a [`Handle`].

mod build;
mod data;
mod ids;
mod prim;
mod print;
mod program;
mod retype;
mod term;
mod walk;

pub use build::{Code, split_at_last};
pub use data::*;
pub use ids::*;
pub use prim::*;
pub use program::*;
pub use term::*;
