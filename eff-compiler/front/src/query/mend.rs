//! Makes tokens parse, by putting in what is missing and taking out what is in the way.
//!
//! It knows little of the grammar. At each error it tries a few edits, and keeps the one after which
//! the parser gets furthest.

use base::diagnostic::Diagnostic;
use base::source::Span;

use super::phrases::{self, ends_term};
use crate::syntax::parser::parse;
use crate::syntax::token::{Symbol, Token, TokenKind};

/// Stands for a name that is missing. As a term it is unknown, and so becomes a hole.
const MISSING: &str = "missing_name";

/// Edits to one phrase.
const EDITS: usize = 12;

/// Tokens that are parsed on trial, in all.
const EFFORT: usize = 200_000;

/// Gives the errors that the tokens had. A phrase that cannot be mended is left as it is.
pub fn mend(tokens: &mut Vec<Token>) -> Vec<Diagnostic> {
    let whole = errors_of(tokens);
    if whole.is_empty() && !phrases::takes_a_pub(tokens) {
        return whole;
    }
    let (mut mended, mut errors, mut effort) = (Vec::new(), Vec::new(), EFFORT);
    for range in phrases::starts(tokens).windows(2) {
        let mut phrase = tokens[range[0]..range[1]].to_vec();
        let last = phrase[phrase.len() - 1].span;
        phrase.push(Token::plain(TokenKind::End, last, None));
        if let Some(mut error) = errors_of(&phrase).into_iter().next() {
            error.message =
                error.message.replace(&TokenKind::End.to_string(), "the end of the phrase");
            errors.push(error);
            phrase = mend_phrase(&phrase, &mut effort).unwrap_or(phrase);
        }
        phrase.pop();
        mended.extend(phrase);
        mended.push(added(TokenKind::Symbol(Symbol::DoubleSemicolon), last));
    }
    mended.extend(tokens.pop());
    *tokens = mended;
    // Where there are lines to go by, the parser itself knows best what went wrong.
    let has_lines = tokens[1..].iter().any(|token| token.indent.is_some());
    if (has_lines && !whole.is_empty()) || errors.is_empty() { whole } else { errors }
}

/// Where a name was put in after a dot. It may pass for a member of a Rust value.
pub fn unnamed_members(tokens: &[Token]) -> Vec<Span> {
    let kinds = [&TokenKind::Symbol(Symbol::Dot), &TokenKind::Name(MISSING.into())];
    let pairs = tokens.windows(2).filter(|pair| [&pair[0].kind, &pair[1].kind] == kinds);
    pairs.map(|pair| pair[0].span).collect()
}

fn errors_of(tokens: &[Token]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    parse(tokens, &mut errors);
    errors
}

/// A token that takes no room, just after another.
fn added(kind: TokenKind, after: Span) -> Token {
    Token::plain(kind, Span { start: after.end, ..after }, None)
}

fn mend_phrase(phrase: &[Token], effort: &mut usize) -> Option<Vec<Token>> {
    // On trial, each token is known by its index.
    let mut trial: Vec<_> =
        phrase.iter().map(|it| Token::plain(it.kind.clone(), it.span, None)).collect();
    let mut phrase = phrase.to_vec();
    for _ in 0..EDITS {
        let Some(at) = stop(&mut trial) else { return Some(phrase) };
        let before = &phrase[at.checked_sub(1)?];
        let mut best: Option<(usize, Option<TokenKind>)> = None;
        let is_inside = at + 1 < trial.len();
        for edit in insertions(before).into_iter().map(Some).chain(is_inside.then_some(None)) {
            *effort = effort.checked_sub(trial.len())?;
            let mut edited = trial.clone();
            apply(&mut edited, at, edit.clone());
            // How many of the tokens from the error on are now accepted, and one for the edit.
            let passed = match (stop(&mut edited), &edit) {
                (None, _) => usize::MAX,
                (Some(stop), Some(_)) => stop.saturating_sub(at),
                (Some(stop), None) => (stop + 1).saturating_sub(at),
            };
            if passed > best.as_ref().map_or(0, |best| best.0) {
                best = Some((passed, edit));
            }
        }
        let (_, edit) = best?;
        apply(&mut trial, at, edit.clone());
        apply(&mut phrase, at, edit);
    }
    None
}

/// Puts a token in before the one at `at`, or without one takes that out.
fn apply(tokens: &mut Vec<Token>, at: usize, edit: Option<TokenKind>) {
    match edit {
        Some(kind) => tokens.insert(at, added(kind, tokens[at - 1].span)),
        None => _ = tokens.remove(at),
    }
}

/// What may be missing after a token, the likeliest first.
fn insertions(before: &Token) -> Vec<TokenKind> {
    use Symbol::*;
    let names = [TokenKind::Name(MISSING.into()), TokenKind::Label("MissingName".into())];
    let closers = [CloseParen, CloseBracket, CloseBrace, In, Then, Do, Done, End, Arrow, To];
    let closers = closers.map(TokenKind::Symbol).into_iter();
    match ends_term(before) {
        true => closers
            .chain([With, Handle, Colon, Equal].map(TokenKind::Symbol))
            .chain(names)
            .collect(),
        false => names.into_iter().chain(closers).collect(),
    }
}

/// The index of the first token that the parser refuses.
fn stop(tokens: &mut [Token]) -> Option<usize> {
    for (start, token) in (0..).zip(tokens.iter_mut()) {
        token.span = Span { start, end: start + 1, ..token.span };
    }
    errors_of(tokens).first().map(|error| error.span.start as usize)
}
