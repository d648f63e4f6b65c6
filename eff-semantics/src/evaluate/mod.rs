//! Four evaluators for core terms, and the top level that runs a program on any of them.
//!
//! [`small_step`], [`big_step`] and [`denotation`] follow the paper rule by rule. [`machine`] is
//! the one that is quick enough for real programs.

pub mod big_step;
mod collection;
pub mod denotation;
mod environment;
mod format;
pub mod machine;
mod number;
mod pattern;
mod primitive;
mod rewriting;
mod semantics;
pub mod small_step;
mod text;
mod top_level;
pub mod trace;
mod world;

pub use rewriting::Rewriting;
pub use semantics::{Evaluated, Outcome, Semantics};
pub use top_level::{TopLevel, run};
pub use world::{Host, Stop, World};
