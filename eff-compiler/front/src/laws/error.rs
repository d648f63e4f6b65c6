//! Why a law cannot be tested, and the words for it.

use base::diagnostic::Diagnostic;
use base::source::Span;

pub enum LawError {
    /// The parameter of this name has no values.
    NoValues(String),
    IncomparableResults,
    TooManyParts,
}

impl LawError {
    pub fn at(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(span, message);
        match self {
            Self::NoValues(name) => {
                error(&format!("there are no values of `{name}` to test the law on")).help(
                    "use a type without variables, handlers and Rust types, \
                     and give each effect a region",
                )
            }
            Self::IncomparableResults => error("the results of this law cannot be compared")
                .help("return data, functions that return data, or tuples of those"),
            Self::TooManyParts => error("the types in this law have too many parts to test"),
        }
    }
}
