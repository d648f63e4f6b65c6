//! Pieces of Rust source.

/// The most that clippy lets a function have.
pub const MOST_PARAMS: usize = 7;

/// `write!` to a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = write!($out, $($format)*);
    }};
}
pub(super) use put;

/// A tuple of any length, as an expression, a pattern or a type.
pub fn tuple(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    parts.into_iter().fold(String::from("("), |text, part| text + part.as_ref() + ",") + ")"
}
