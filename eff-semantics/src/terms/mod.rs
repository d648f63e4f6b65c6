//! Core terms (section 2.2): inert expressions, and computations that may call operations.
//!
//! The forms after the paper's own carry the rest of the language: data, patterns, primitives,
//! `finally` and `new`. The annotations are those of the paper. Evaluation ignores them, and terms
//! translated from a program have none.

mod grammar;
mod print;
mod substitute;

pub use eff_compiler::typed::Primitive;
pub use grammar::*;
pub use print::{Notation, Printer};
pub use substitute::Substitution;

pub use crate::data::Resource;
pub use crate::signature::*;
