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
    /// Rust gets one to own, so each reference that Eff holds must be to what it can clone.
    pub given: IndexSet<Foreign>,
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
