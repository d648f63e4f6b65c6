//! How Eff holds the values of each Rust type, which decides whether the type must be `Clone`.

use base::source::Span;
use indexmap::{IndexMap, IndexSet};

use crate::ir::Foreign;

#[derive(Default)]
pub struct Holding {
    /// Eff looks into them, or finds them inside others.
    pub opened: IndexSet<Foreign>,
    /// The latter alone.
    pub found: IndexSet<Foreign>,
    /// Rust gets one to own. If Eff has only a reference to that, it must be able to clone it.
    pub given: IndexSet<Foreign>,
    /// It may be one that Eff has found inside another.
    pub given_parts: IndexSet<Foreign>,
    /// It may be the argument of an export.
    pub given_arguments: IndexSet<Foreign>,
    /// Other modules give Eff some that they may go on holding.
    pub lent_by_others: IndexSet<Foreign>,
    /// One that a method takes may be a reference, or be used again.
    pub reused: IndexSet<Foreign>,
    /// Rust gets one to own, at this place, while Eff may still hold it.
    pub copied: IndexMap<Foreign, Span>,
    /// An expression's result may hold one twice. That is only a warning, since released programs do.
    pub doubled: IndexSet<Foreign>,
    /// Whether the program has any field, method or constructor of Rust's.
    pub has_accesses: bool,
    /// Whether a call can leave a Rust value in a module's top-level state.
    pub keeps_values: bool,
}

/// What a callee does with an argument, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Lent,
    /// It is lent or kept, as rustc decides.
    Offered,
    Kept,
}
