//! A program's texts, and places in them.

use std::ops::Index;
use std::path::PathBuf;

use crate::table::Table;

crate::id! {
    /// The prelude, the tokens of a macro call (this one or a used module's), or a `.eff` file.
    SourceId
}

impl SourceId {
    pub const PRELUDE: Self = Self(0);
    /// The macro call or the file that the compiler was given.
    pub const MAIN: Self = Self(1);
}

/// A half-open range of one source: bytes of a text, or tokens of a macro call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Where an error goes that has no better place.
    pub const START: Self = Self { source: SourceId::MAIN, start: 0, end: 0 };

    pub fn in_prelude(self) -> bool {
        self.source == SourceId::PRELUDE
    }

    /// From the start of this span to the end of a later one.
    #[must_use]
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Location {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The file that it was read from.
    pub path: Option<PathBuf>,
    /// The path in the `#use` that spliced it in.
    pub used_at: Option<Span>,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Text { text: String, line_starts: Vec<u32> },
    Tokens(Vec<Location>),
}

impl Source {
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text: String = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts: Vec<_> = std::iter::once(0).chain(breaks).collect();
        Self::new(name.into(), Content::Text { text, line_starts })
    }

    /// A macro call in the Rust file `name`, with the location of each token.
    pub fn from_tokens(name: String, locations: Vec<Location>) -> Self {
        Self::new(name, Content::Tokens(locations))
    }

    fn new(name: String, content: Content) -> Self {
        Self { name, path: None, used_at: None, content }
    }

    /// Where each token of a macro call is.
    pub fn locations(&self) -> &[Location] {
        if let Content::Tokens(locations) = &self.content { locations } else { &[] }
    }

    /// The decoded text, which spans index. A macro call has none.
    pub fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Text { text, .. } => Some(text),
            Content::Tokens(_) => None,
        }
    }

    fn location(&self, offset: u32) -> Location {
        match &self.content {
            Content::Text { text, line_starts } => {
                let line = line_starts.partition_point(|&start| start <= offset);
                let before = &text[line_starts[line - 1] as usize..offset as usize];
                Location { line: line as u32, column: before.chars().count() as u32 + 1 }
            }
            Content::Tokens(locations) => locations[offset as usize],
        }
    }
}

/// Every source of one program, the prelude first.
#[derive(Clone)]
pub struct Sources(Table<SourceId, Source>);

impl Sources {
    pub fn new(prelude: &str) -> Self {
        let mut sources = Table::default();
        sources.push(Source::from_text("<prelude>", prelude));
        Self(sources)
    }
    pub fn add(&mut self, source: Source) -> SourceId {
        self.0.push(source)
    }

    pub fn iter(&self) -> impl Iterator<Item = (SourceId, &Source)> {
        self.0.iter()
    }

    /// Where the span starts.
    pub fn location(&self, span: Span) -> Location {
        self[span.source].location(span.start)
    }

    /// `FILE:LINE:COLUMN`.
    pub fn position(&self, span: Span) -> String {
        let Location { line, column } = self.location(span);
        format!("{}:{line}:{column}", self[span.source].name)
    }

    /// The text under the span, unless that is in a macro call.
    pub fn snippet(&self, span: Span) -> Option<&str> {
        self[span.source].text()?.get(span.start as usize..span.end as usize)
    }

    /// Whether the span is in a macro call, where `cell#lookup` is spelt `cell.lookup`.
    pub fn is_inline(&self, span: Span) -> bool {
        self[span.source].text().is_none()
    }
}

impl Index<SourceId> for Sources {
    type Output = Source;

    fn index(&self, id: SourceId) -> &Source {
        &self.0[id]
    }
}
