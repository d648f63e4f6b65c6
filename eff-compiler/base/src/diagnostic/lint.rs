//! The names of warnings, and what a program may say of them.

use crate::source::Span;

macro_rules! lints {
    ($($variant:ident $name:literal,)*) => {
        /// A kind of warning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Lint {
            $($variant,)*
        }

        impl Lint {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

// None is a name of rustc's, since a module's attributes may hold both.
lints! {
    MissingCase "missing_case",
    UnreachableCase "unreachable_case",
    UncheckedMatch "unchecked_match",
    AmbiguousName "ambiguous_name",
    AmbiguousGuard "ambiguous_guard",
    DroppedResult "dropped_result",
    DroppedFunction "dropped_function",
    UnusedCase "unused_case",
    UnusedVariable "unused_variable",
    SwallowedItem "swallowed_item",
}

impl Lint {
    /// Whether Rust's lint levels apply to it. No kind may be added to these, or a crate
    /// that builds with one version of Eff would fail with the next.
    pub fn obeys_rust(self) -> bool {
        use Lint::*;
        matches!(self, MissingCase | UnreachableCase | UncheckedMatch)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lints {
    /// `warnings`.
    All,
    Only(Lint),
}

impl Lints {
    pub fn named(name: &str) -> Option<Self> {
        let only = Lint::ALL.iter().find(|lint| lint.name() == name).copied().map(Self::Only);
        only.or((name == "warnings").then_some(Self::All))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

impl Level {
    pub fn named(name: &str) -> Option<Self> {
        let all = [("allow", Self::Allow), ("warn", Self::Warn), ("deny", Self::Deny)];
        all.into_iter().find(|level| level.0 == name).map(|level| level.1)
    }
}

/// One name in `#![level(...)]`. It holds to the end of its source, and in the files used there.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub level: Level,
    pub lints: Lints,
    /// Missing for a flag of the command, which holds everywhere.
    pub span: Option<Span>,
}
