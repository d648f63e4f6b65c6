//! The place at which rust-analyzer wants completions.
//!
//! It expands the call a second time, with a marker in the word at the cursor. It finds that word in
//! the result, and completes at the same offset of the first expansion. So the marker is taken out
//! here, and the second expansion is the first up to the menu for that place, where the word goes.

use front::syntax::token::{Token, TokenKind, starts_name};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};

const MARKER: &str = "raCompletionMarker";

pub struct Cursor {
    /// The index of the word among the call's tokens.
    pub offset: u32,
    pub word: Ident,
}

impl Cursor {
    /// Takes the marker out of `phrases` if it is in an Eff name. `tokens` are those of `phrases`.
    pub fn take(phrases: &mut TokenStream, tokens: &[Token]) -> Option<Self> {
        let is_marked = |token: &&Token| matches!(&token.kind, TokenKind::Name(word) | TokenKind::Label(word) if word.contains(MARKER));
        let (offset, mut word) = (tokens.iter().find(is_marked)?.span.start, None);
        *phrases = unmark(phrases.clone(), &mut word);
        Some(Self { offset, word: word? })
    }
}

fn unmark(stream: TokenStream, found: &mut Option<Ident>) -> TokenStream {
    let unmarked = stream.into_iter().filter_map(|tree| match tree {
        TokenTree::Group(group) if found.is_none() => {
            let mut copy = Group::new(group.delimiter(), unmark(group.stream(), found));
            copy.set_span(group.span());
            Some(copy.into())
        }
        TokenTree::Ident(word) if word.to_string().contains(MARKER) => {
            let (text, span) = (word.to_string().replace(MARKER, ""), word.span());
            *found = Some(word);
            let text = text.strip_prefix("r#").unwrap_or(&text);
            text.starts_with(starts_name).then(|| Ident::new(text, span).into())
        }
        other => Some(other),
    });
    unmarked.collect()
}
