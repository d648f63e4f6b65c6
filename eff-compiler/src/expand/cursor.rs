//! The place at which rust-analyzer wants completions.
//!
//! It expands the call a second time, with a marker in the word at the cursor. It finds that word in
//! the result, and completes at the same offset of the first expansion. So the lexer takes the marker
//! out, and the second expansion is the first up to the menu for that place, where the word goes.

use front::syntax::token::starts_name;
use proc_macro2::Ident;

const MARKER: &str = "raCompletionMarker";

pub struct Cursor {
    /// The index of the word among the call's tokens.
    pub offset: u32,
    pub word: Ident,
}

/// If a word has the marker in it, the name that has been typed. That may be empty.
pub fn unmarked(word: &str) -> Option<String> {
    let typed = word.contains(MARKER).then(|| word.replace(MARKER, ""))?;
    let name = typed.trim_start_matches("r#");
    Some(if name.starts_with(starts_name) { name.into() } else { String::new() })
}
