//! Seeded generators of well-typed programs, and of mutants whose handling may be broken.
//!
//! A generator is a function of its [`Choices`], so one shrinker serves both.

mod choices;
pub mod core;
mod features;
pub mod scopes;
pub mod surface;

pub use choices::{Choices, Recipe, shrink};
pub use features::{Feature, Features};
