//! Tells which identifiers of a call have the same hygiene.
//!
//! Stable Rust has no equality on spans, but two that are at one place print alike only if their
//! hygiene is the same. What is printed is only compared. Marks only keep names apart:
//! each `$name`, and each variable that a block sees, goes back to rustc with its own identifier.

use front::syntax::token::Mark;
use indexmap::IndexSet;
use proc_macro2::Span;

#[derive(Default)]
pub struct Marks(IndexSet<String>);

impl Marks {
    /// Marks are numbered as they are met, so the same call always has the same.
    pub fn of(&mut self, span: Span) -> Mark {
        let (index, _) = self.0.insert_full(format!("{:?}", span.located_at(Span::call_site())));
        Mark(index as u32 + 1)
    }
}
