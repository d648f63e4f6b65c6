//! What the parser expects, and hints for the habits from Rust and OCaml that give it something else.

use std::fmt;

use super::token::{Symbol, Token, TokenKind};

/// What the grammar allows at a place.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Sign(Symbol),
    Either(Symbol, Symbol),
    Term,
    Field,
    /// The name of such a thing.
    NameOf(&'static str),
    /// Such a thing, spelt as a label.
    Capital(&'static str),
    Other(&'static str),
}

impl fmt::Display for Wanted {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sign(symbol) => write!(out, "`{}`", symbol.text()),
            Self::Either(one, other) => write!(out, "`{}` or `{}`", one.text(), other.text()),
            Self::Term => out.write_str("a term"),
            Self::Field => Self::NameOf("a field").fmt(out),
            Self::NameOf(thing) => write!(out, "the name of {thing}"),
            Self::Capital(thing) => write!(out, "{thing}, which starts with a capital"),
            Self::Other(words) => out.write_str(words),
        }
    }
}

/// How to say what the writer may have meant, who has put `found` after a phrase's tokens so far.
pub fn hint(before: &[Token], found: &TokenKind, wanted: Wanted) -> Option<&'static str> {
    let line = &before[before.iter().rposition(|token| token.indent.is_some()).unwrap_or(0)..];
    let line = &line[line.len().saturating_sub(12)..];
    foreign_form(line, wanted).or_else(|| misplaced(found, before, wanted))
}

fn has(tokens: &[Token], symbol: Symbol) -> bool {
    tokens.iter().any(|token| token.kind == TokenKind::Symbol(symbol))
}

/// A construct of another language that the last few tokens of the line are in the middle of.
fn foreign_form(line: &[Token], wanted: Wanted) -> Option<&'static str> {
    let declaration = match &line.first()?.kind {
        TokenKind::Name(word) => word.as_str(),
        _ => "",
    };
    let in_braces = has(line, Symbol::OpenBrace)
        && matches!(wanted, Wanted::Sign(Symbol::Equal) | Wanted::Field);
    Some(match declaration {
        "fn" => "a function is defined with `let name x y = ...`",
        "struct" => "a record is declared with `type name = {field : int}`",
        "enum" => "a variant is declared with `type name = A | B of int`",
        "external" => "Eff calls Rust with `rust { ... }`, not with `external`",
        _ if !in_braces => return None,
        _ if has(line, Symbol::Match) && !has(line, Symbol::With) => {
            "write `match x with A -> 1 | B -> 2`"
        }
        _ if has(line, Symbol::If) && !has(line, Symbol::Then) => "write `if a then b else c`",
        _ if has(line, Symbol::While) && !has(line, Symbol::Do) => "write `while a do b done`",
        _ => return None,
    })
}

/// Whether the last `let` of a definition is laid out like the start of the next one.
fn runs_on(phrase: &[Token]) -> bool {
    let is_let = |token: &&Token| token.kind == TokenKind::Symbol(Symbol::Let);
    let mut lets = phrase.iter().filter(is_let);
    let (Some(first), Some(last)) = (lets.next(), lets.next_back()) else { return false };
    last.indent.is_some()
        && last.indent <= first.indent
        && !has(phrase, Symbol::In)
        && !has(phrase, Symbol::Semicolon)
}

/// What `found` says of the writer's intent, after the phrase's tokens so far.
fn misplaced(found: &TokenKind, before: &[Token], wanted: Wanted) -> Option<&'static str> {
    use Symbol::*;
    use TokenKind::{Operator, Symbol as Is};
    use Wanted::{Capital, Either, Field, NameOf, Sign, Term};
    let last = |count: usize| &before[before.len().saturating_sub(count)..];
    let after = |symbol| has(last(1), symbol);
    let in_record = has(last(2), OpenBrace);
    Some(match (found, wanted) {
        (Operator(text), _) if text.starts_with("//") || text.starts_with("/*") => {
            "in a `.eff` file a comment is written `(* like this *)`"
        }
        (Is(Star), _) if after(OpenParen) => "in `eff!` a comment is written `// like this`",
        (Is(If), Sign(Arrow)) => "a guard is written with `when`, as in `n when n > 0 -> ...`",
        (Is(Bar), Sign(Arrow)) => "each operation needs a case of its own",
        (Is(Bar), Sign(CloseParen | In)) => "for the bits of integers, write `bit_or a b`",
        (Is(DoubleArrow), _) => "cases and functions take `->`",
        (Is(Bar), Term) => "a closure is written `fun x -> ...`",
        (Operator(text), Term) if text == "||" => "a closure is written `fun () -> ...`",
        (Operator(text), Sign(Equal)) if text == "==" => "write a single `=`",
        (Operator(text), Sign(sign @ (Equal | Arrow))) if text.starts_with(sign.text()) => {
            "put a space between the two operators"
        }
        (Is(Colon), Sign(Equal)) if in_record => "write `{field = value}`",
        (Is(Dot), Field) => "a changed copy of a record is written `{record with field = value}`",
        (_, Sign(Equal) | Field) if in_record && !has(last(4), Type) => {
            "braces make a record; group terms with parentheses, as in `(a; b)`"
        }
        (Is(In), Sign(Equal)) if has(last(2), For) => "write `for i = 1 to n do ... done`",
        (Is(Comma), Either(Semicolon, _)) => "separate these with `;`",
        (Is(Else), _) if after(Semicolon) => "remove the `;` before `else`",
        (Is(Else), _) => "`;` ends an `if`: put a sequence after `then` in parentheses",
        (Is(Dot), _) if after(Dot) => "the list of numbers from `a` to `b` is `range a b`",
        (Is(As), _) if has(last(2), Use) => "only a module takes a name: a file is spliced in",
        (Is(Colon), _) if !matches!(wanted, Field | NameOf(_) | Capital(_)) => {
            "an annotation needs parentheses: `(term : type)`"
        }
        (_, Sign(In)) if runs_on(before) => {
            "if that `let` starts a new phrase, the line above it is unfinished"
        }
        (_, Sign(In)) if has(before, Semicolon) => {
            "a local definition is `let x = ... in`, without `;`"
        }
        _ => return None,
    })
}
