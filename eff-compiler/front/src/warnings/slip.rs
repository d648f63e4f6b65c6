//! What a program may do and seldom means to, and the words for it.

use base::diagnostic::{Diagnostic, Lint};
use base::source::Span;

pub enum Slip<'a> {
    DroppedResult,
    /// With the function that is called or named, if it has a name, and how many arguments it lacks.
    DroppedFunction(Option<&'a str>, usize),
    DroppedHandler,
    /// The operation.
    UnusedCase(&'a str),
    UnusedVariable(&'a str),
    UnusedContinuation(&'a str),
    /// The variable that the guard reads.
    AmbiguousGuard(&'a str),
    SwallowedItem,
}

impl Slip<'_> {
    pub fn at(self, span: Span) -> Diagnostic {
        let warning = |lint, message: &str| Diagnostic::warning(lint, span, message);
        match self {
            Self::DroppedResult => warning(Lint::DroppedResult, "this `result` is dropped, though it may be an `Err`")
                .help("use `match` or `or_raise`, or write `ignore (...)` if an error does not matter"),
            Self::DroppedFunction(name, lacking) => {
                let name = name.map_or("it".into(), |name| format!("`{name}`"));
                let arguments = match lacking {
                    1 => "1 more argument".into(),
                    _ => format!("{lacking} more arguments"),
                };
                warning(Lint::DroppedFunction, "this function is dropped without being called")
                    .help(format!("give {name} {arguments}, or write `ignore (...)`"))
            }
            Self::DroppedHandler => warning(Lint::DroppedFunction, "this handler is dropped without being used")
                .help("to handle what follows, write `with ... handle ...`"),
            Self::UnusedCase(operation) => warning(
                Lint::UnusedCase,
                &format!("unused case: the handled code never calls `{operation}` on this instance"),
            )
            .help("check that it is the instance that is meant, or remove the case"),
            Self::UnusedVariable(name) => warning(Lint::UnusedVariable, &format!("unused variable `{name}`"))
                .help(format!("if that is meant, write `_{name}` or `_`")),
            Self::UnusedContinuation(name) => warning(Lint::UnusedVariable, &format!("unused variable `{name}`"))
                .note(None, "it is the continuation, so the handled code stops at this operation")
                .help(format!("if that is meant, write `_{name}` or `_`")),
            Self::AmbiguousGuard(name) => warning(
                Lint::AmbiguousGuard,
                &format!("several alternatives can match at once, and the guard sees `{name}` only from the first"),
            )
            .help("to try the guard with each, give each a case of its own"),
            Self::SwallowedItem => warning(Lint::SwallowedItem, "this `;` does not end an item of the list")
                .note(None, "the body of a `fun`, a `let` or a case reaches past `;`")
                .help("put each item in parentheses, as in `[(fun x -> a); (fun x -> b)]`"),
        }
    }
}
