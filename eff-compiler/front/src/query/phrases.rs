//! Guesses where each phrase starts, in tokens that do not parse.
//!
//! rust-analyzer may tell a macro nothing of lines, so layout is only used where there is some.

use crate::syntax::token::{Symbol, Token, TokenKind};

/// The index of each phrase's first token, and last that of the end.
pub fn starts(tokens: &[Token]) -> Vec<usize> {
    let margin = tokens[0].indent.filter(|_| tokens[1..].iter().any(|it| it.indent.is_some()));
    let (mut lets, mut starts, mut depth) = (Vec::new(), vec![0], 0usize);
    for (at, token) in tokens.iter().enumerate() {
        use Symbol::*;
        // A text may leave a bracket open, and Rust's tokens never do.
        if margin.is_some() && token.indent == margin && is(tokens, at, Let) {
            depth = 0;
        }
        match token.kind {
            TokenKind::Symbol(OpenParen | OpenBracket | OpenBrace) => depth += 1,
            TokenKind::Symbol(CloseParen | CloseBracket | CloseBrace) => {
                depth = depth.saturating_sub(1)
            }
            TokenKind::Symbol(DoubleSemicolon) => {
                starts.extend([at, at + 1]);
                depth = 0;
            }
            _ if depth > 0 => {}
            TokenKind::Symbol(Let) if with_visibility(tokens, at) == at => {
                // One like this ends the definition before it, even if a stray `in` follows.
                let is_global = at > 0
                    && ends_term(&tokens[at - 1])
                    && seems_global(tokens, at, tokens.len() - 1);
                if is_global { starts.push(at) } else { lets.push(at) }
            }
            TokenKind::Symbol(In) => _ = lets.pop_if(|&mut open| Some(&open) >= starts.last()),
            _ if is_declaration(tokens, at) => starts.push(with_visibility(tokens, at)),
            _ => {}
        }
    }
    starts.push(tokens.len() - 1);
    // A `let` without an `in` is a definition, unless it is inside one and its `in` is yet to come.
    for &at in lets.iter().rev() {
        let next = starts.iter().copied().filter(|&start| start > at).min().unwrap_or(at);
        let is_definition = match margin {
            Some(margin) => tokens[at].indent.is_some_and(|column| column <= margin),
            None => at == 0 || ends_term(&tokens[at - 1]) || seems_global(tokens, at, next),
        };
        starts.extend(is_definition.then_some(at));
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// Whether an unfinished term has the `pub` of the next phrase for its end, as in `x + pub let`.
pub fn takes_a_pub(tokens: &[Token]) -> bool {
    let is_taken = |at: usize| {
        let start = with_visibility(tokens, at);
        (1..at).contains(&start) && !ends_term(&tokens[start - 1])
    };
    (0..tokens.len()).any(|at| is_declaration(tokens, at) && is_taken(at))
}

/// Whether a term can end with this token.
pub fn ends_term(token: &Token) -> bool {
    use Symbol::*;
    match token.kind {
        TokenKind::Symbol(symbol) => {
            matches!(symbol, CloseParen | CloseBracket | CloseBrace | Done | End | True | False)
        }
        TokenKind::Operator(_) => false,
        _ => true,
    }
}

fn is(tokens: &[Token], at: usize, symbol: Symbol) -> bool {
    tokens.get(at).is_some_and(|token| token.kind == TokenKind::Symbol(symbol))
}

fn is_word(token: &Token, word: &str) -> bool {
    matches!(&token.kind, TokenKind::Name(name) if name == word)
}

fn is_declaration(tokens: &[Token], at: usize) -> bool {
    let is_named = || matches!(tokens[at + 1].kind, TokenKind::Name(_));
    match &tokens[at].kind {
        TokenKind::Symbol(Symbol::Let | Symbol::Type | Symbol::Use) => true,
        TokenKind::Symbol(Symbol::Effect) => is(tokens, at + 2, Symbol::Colon),
        TokenKind::Name(word) if word == "instance" => {
            is_named() && is(tokens, at + 2, Symbol::Colon)
        }
        TokenKind::Name(word) if word == "law" => {
            is_named() && (is(tokens, at + 2, Symbol::Colon) || is(tokens, at + 4, Symbol::Colon))
        }
        _ => false,
    }
}

/// Goes back over any `pub` or `pub(...)`.
fn with_visibility(tokens: &[Token], at: usize) -> usize {
    let mut after = at;
    if at > 0 && is(tokens, at - 1, Symbol::CloseParen) {
        after = (0..at).rfind(|&open| is(tokens, open, Symbol::OpenParen)).unwrap_or(at);
    }
    after.checked_sub(1).filter(|&word| is_word(&tokens[word], "pub")).unwrap_or(at)
}

/// Whether the `let` has a comment or parameters, or its name is used from the phrase at `next` on.
fn seems_global(tokens: &[Token], at: usize, next: usize) -> bool {
    let TokenKind::Name(name) = &tokens[at + 1].kind else {
        return is(tokens, at + 1, Symbol::Rec);
    };
    let has_parameters =
        at + 2 < next && !is(tokens, at + 2, Symbol::Equal) && !is(tokens, at + 2, Symbol::Colon);
    let first_use = (next..tokens.len()).find(|&later| is_word(&tokens[later], name));
    let is_bound = |at: usize| is(tokens, at - 1, Symbol::Let) || is(tokens, at + 1, Symbol::Equal);
    !tokens[at].attributes.is_empty() || has_parameters || first_use.is_some_and(|at| !is_bound(at))
}
