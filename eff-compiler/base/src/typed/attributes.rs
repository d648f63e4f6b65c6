//! What stands before a definition: its visibility, its documentation and its attributes.

use crate::source::Span;

/// The `pub` before a definition.
#[derive(Clone, Debug)]
pub struct Export {
    pub span: Span,
    /// The path in `pub(in path)`, or the one word in `pub(crate)` or `pub(super)`.
    pub restriction: Option<Vec<String>>,
}

/// What is left of a definition's attributes once `cfg` and `cfg_attr` are decided.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// The lines of its `///` comment.
    pub docs: Vec<String>,
    /// The others, which go on the Rust item that it becomes.
    pub rust: Vec<Span>,
}
