//! What can be amiss with a match, and the words for it.

use base::diagnostic::{Diagnostic, Lint};
use base::limits;
use base::source::Span;

/// Each that is about a missed value has an example.
pub enum Warning {
    Refutable(String),
    Missing { lack: Cases, example: String, has_guards: bool },
    Unreachable,
    IdleAlternative,
    TooHard,
}

/// What the cases belong to.
#[derive(Clone, Copy)]
pub enum Cases {
    Function,
    Match,
    Value,
    Finally,
    Operation,
    Resource,
}

impl Warning {
    pub fn at(self, span: Span) -> Diagnostic {
        let lint = match self {
            Self::Refutable(_) | Self::Missing { .. } => Lint::MissingCase,
            Self::Unreachable | Self::IdleAlternative => Lint::UnreachableCase,
            Self::TooHard => Lint::UncheckedMatch,
        };
        let warning = |message: &str| Diagnostic::warning(lint, span, message);
        match self {
            Self::Refutable(example) => {
                warning(&format!("this pattern does not match `{example}`"))
                    .help("use `match` with a case for each value, or that one panics")
            }
            Self::Missing { lack, example, has_guards } => {
                let lack = match lack {
                    Cases::Function => "this function has no case",
                    Cases::Match => "this match has no case",
                    Cases::Value => "this handler has no value case",
                    Cases::Finally => "this handler has no `finally` case",
                    Cases::Operation => "this handler has no case",
                    Cases::Resource => "this resource has no case",
                };
                let warning = warning(&format!("{lack} for `{example}`"))
                    .help("add one, or the program panics when it meets that value");
                match has_guards {
                    true => warning.note(None, "a case with a guard does not count"),
                    false => warning,
                }
            }
            Self::Unreachable => warning("this case is unreachable")
                .note(None, "the cases before it take all that it matches")
                .help(
                    "remove it or move it up; if it belongs to an outer `match` or handler, \
                     put the inner one in parentheses",
                ),
            Self::IdleAlternative => warning("this alternative is unreachable")
                .note(None, "the patterns before it take all that it matches")
                .help("remove it"),
            Self::TooHard => warning(&format!(
                "patterns are not checked from here on: that goes over the limit of {} steps",
                limits::PATTERN_STEPS
            ))
            .help("split this match into smaller ones"),
        }
    }
}
