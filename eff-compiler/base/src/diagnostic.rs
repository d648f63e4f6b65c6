//! Errors and warnings as data, ready to be shown by rustc or on a terminal.

mod lint;

pub use self::lint::*;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The kind of a warning, even if that is denied and so is an error.
    pub lint: Option<Lint>,
    pub message: String,
    /// The user's own text; never in the prelude.
    pub span: Span,
    pub notes: Vec<Note>,
    /// A fix that works when followed.
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// One step of an explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub message: String,
    pub span: Option<Span>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self { severity, lint: None, message, span, notes: Vec::new(), help: None }
    }

    pub fn warning(lint: Lint, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, lint: Some(lint), ..Self::error(span, message) }
    }

    #[must_use]
    pub fn note(mut self, span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        self.notes.push(Note { message: message.into(), span: span.into() });
        self
    }

    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}
