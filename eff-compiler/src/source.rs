//! Places in a program's text.

crate::id! {
    /// The prelude, the tokens of a macro call, or a `.eff` file.
    SourceId
}

impl SourceId {
    pub const PRELUDE: Self = Self(0);
}

/// A half-open range of one source: bytes of a text, or tokens of a macro call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn in_prelude(self) -> bool {
        self.source == SourceId::PRELUDE
    }
}
