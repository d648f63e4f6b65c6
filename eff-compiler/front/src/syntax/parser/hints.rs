//! The wording of syntax errors, with hints for habits from Rust and OCaml.

use base::diagnostic::Diagnostic;

use super::Parser;
use crate::syntax::token::{Symbol, Token, TokenKind};

impl Parser<'_> {
    /// An error at the next token.
    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let message = format!("expected {what}, found {}", self.peek());
        let before = &self.tokens[self.phrase_start..self.at];
        let line = &before[before.iter().rposition(|token| token.indent.is_some()).unwrap_or(0)..];
        let line = &line[line.len().saturating_sub(12)..];
        let help = foreign_form(line, what).or_else(|| misplaced(self.peek(), before, what));
        Box::new(Diagnostic {
            help: help.map(Into::into),
            ..Diagnostic::error(self.span(), message)
        })
    }

    /// An error at the next token, which may have been meant as a name.
    pub(super) fn expected_name(&self, what: &str) -> Box<Diagnostic> {
        let mut error = self.expected(what);
        error.help = error.help.or(match self.peek() {
            TokenKind::Symbol(symbol) if symbol.is_keyword() => {
                Some(format!("`{0}` is a keyword; as a name, `{0}_` would do", symbol.text()))
            }
            TokenKind::Label(_) => Some("only labels start with a capital".into()),
            _ => None,
        });
        error
    }
}

fn has(tokens: &[Token], symbol: Symbol) -> bool {
    tokens.iter().any(|token| token.kind == TokenKind::Symbol(symbol))
}

/// A construct of another language that the last few tokens of the line are in the middle of.
fn foreign_form(line: &[Token], wanted: &str) -> Option<&'static str> {
    let declaration = match &line.first()?.kind {
        TokenKind::Name(word) => word.as_str(),
        _ => "",
    };
    let in_braces =
        has(line, Symbol::OpenBrace) && (wanted == "`=`" || wanted == "the name of a field");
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
fn misplaced(found: &TokenKind, before: &[Token], wanted: &str) -> Option<&'static str> {
    use Symbol::*;
    use TokenKind::{Integer, Label, Name, Operator, Symbol as Is};
    let last = |count: usize| &before[before.len().saturating_sub(count)..];
    let after = |symbol| has(last(1), symbol);
    let in_record = has(last(2), OpenBrace);
    Some(match (found, wanted) {
        (Operator(text), _) if text.starts_with("//") || text.starts_with("/*") => {
            "in a `.eff` file a comment is written `(* like this *)`"
        }
        (Is(Star), _) if after(OpenParen) => "in `eff!` a comment is written `// like this`",
        (Name(word), "`->`") if word == "when" => "a case has no guard: use `if` in its body",
        (Is(If), "`->`") => "a case has no guard: use `if` in its body",
        (Is(Bar), "`->`") => "each pattern needs a case of its own",
        (Is(DoubleArrow), _) => "cases and functions take `->`",
        (Is(Bar), "a term") => "a closure is written `fun x -> ...`",
        (Operator(text), "a term") if text == "||" => "a closure is written `fun () -> ...`",
        (Operator(text), "`=`") if text == "==" => "write a single `=`",
        (Operator(text), "`=`" | "`->`") if text.starts_with(wanted.trim_matches('`')) => {
            "put a space between the two operators"
        }
        (Is(Colon), "`=`") if in_record => "write `{field = value}`",
        (Is(With), "`=`") if in_record => "there is no `{r with ...}`: give every field",
        (_, "`=`" | "the name of a field") if in_record && !has(last(4), Type) => {
            "braces make a record; group terms with parentheses, as in `(a; b)`"
        }
        (Is(In), "`=`") if has(last(2), For) => "write `for i = 1 to n do ... done`",
        (Is(Comma), _) if wanted.starts_with("`;` or") => "separate these with `;`",
        (Is(Else), _) if after(Semicolon) => "remove the `;` before `else`",
        (Is(Else), _) => "`;` ends an `if`: put a sequence after `then` in parentheses",
        (Is(Dot), _) if after(Dot) => "the list of numbers from `a` to `b` is `range a b`",
        (Is(Dot), _) if matches!(before.last()?.kind, Label(_)) => {
            "there are no modules: write `map`, not `List.map`"
        }
        (Integer(_), _) if after(Dot) => {
            "take a pair apart with `let (a, b) = pair`, `fst` or `snd`"
        }
        (Is(Colon), _) if !wanted.contains("name") => {
            "an annotation needs parentheses: `(term : type)`"
        }
        (_, "`in`") if runs_on(before) => {
            "if that `let` starts a new phrase, the line above it is unfinished"
        }
        (_, "`in`") if has(before, Semicolon) => {
            "a local definition is `let x = ... in`, without `;`"
        }
        _ => return None,
    })
}
