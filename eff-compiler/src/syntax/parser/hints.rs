//! The wording of syntax errors, with hints for habits from Rust and OCaml.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::syntax::token::{Symbol, TokenKind};

impl Parser<'_> {
    /// An error at the next token.
    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let message = format!("expected {what}, found {}", self.peek());
        let mut error = Diagnostic::error(self.span(), message);
        error.help = self.habit(what).map(Into::into);
        Box::new(error)
    }

    pub(super) fn expected_name(&self, what: &str) -> Box<Diagnostic> {
        let error = self.expected(what);
        match self.peek() {
            TokenKind::Symbol(symbol) if symbol.is_keyword() => error
                .help(format!("`{0}` is a keyword; as a name, `{0}_` would do", symbol.text()))
                .into(),
            TokenKind::Label(_) => error.help("only labels start with a capital").into(),
            _ => error,
        }
    }

    /// The habit that may have led to an error at the next token.
    fn habit(&self, wanted: &str) -> Option<&'static str> {
        use Symbol::*;
        let before = &self.tokens[self.phrase_start..self.at];
        let line_start = before.iter().rposition(|token| token.indent.is_some()).unwrap_or(0);
        let line = &before[line_start..];
        let word = |kind: &TokenKind, word| matches!(kind, TokenKind::Name(name) if name == word);
        let on_line = |wanted| line.iter().any(|token| word(&token.kind, wanted));
        let braces = line.iter().any(|token| token.kind == TokenKind::Symbol(OpenBrace));
        let inline =
            self.span().end - self.span().start == 1 && self.at == self.span().start as usize;
        Some(match self.peek() {
            TokenKind::Operator(text)
                if !inline && (text.starts_with("//") || text.starts_with("/*")) =>
            {
                "in a `.eff` file a comment is written `(* like this *)`"
            }
            TokenKind::Symbol(Star) if before.last()?.kind == TokenKind::Symbol(OpenParen) => {
                "in `eff!` a comment is written `// like this` or `/* like this */`"
            }
            _ if on_line("fn") => "a function is defined with `let name x y = ...`",
            _ if on_line("struct") => "a record is declared with `type name = {field : int}`",
            _ if on_line("enum") => "a variant is declared with `type name = A | B of int`",
            _ if on_line("external") => "Eff calls Rust with `rust { ... }`, not with `external`",
            TokenKind::Name(name) if name == "when" || name == "if" => {
                "a case has no guard: use `if` in its body"
            }
            TokenKind::Symbol(If) if wanted == "`->`" => {
                "a case has no guard: use `if` in its body"
            }
            TokenKind::Symbol(Bar) if wanted == "`->`" => "each pattern needs a case of its own",
            TokenKind::Symbol(DoubleArrow) if braces => "write `match x with A -> 1 | B -> 2`",
            TokenKind::Symbol(DoubleArrow) => "cases and functions take `->`",
            TokenKind::Symbol(Bar) if wanted == "a term" => "a closure is written `fun x -> ...`",
            TokenKind::Operator(text) if text == "||" && wanted == "a term" => {
                "a closure without parameters is written `fun () -> ...`"
            }
            TokenKind::Operator(text) if text == "<" && on_line("Vec") => "write `int list`",
            TokenKind::Operator(text) if text == "==" && wanted == "`=`" => "write a single `=`",
            TokenKind::Symbol(Colon) if braces && wanted == "`=`" => "write `{field = value}`",
            TokenKind::Symbol(Comma) if wanted.starts_with("`;` or") => "separate these with `;`",
            TokenKind::Symbol(With) if braces && wanted == "`=`" => {
                "there is no `{r with ...}`: give every field"
            }
            TokenKind::Symbol(Else) if before.last()?.kind == TokenKind::Symbol(Semicolon) => {
                "remove the `;` before `else`"
            }
            _ if braces && (wanted == "`=`" || wanted == "the name of a field") => {
                "braces make a record; group terms with `( ... )`, as in `if a then (b; c) else d`"
            }
            TokenKind::Symbol(Else) => {
                "`;` ends an `if`: put a sequence after `then` in parentheses"
            }
            TokenKind::Symbol(Dot) if before.last()?.kind == TokenKind::Symbol(Dot) => {
                "the list of numbers from `a` to `b` is `range a b`"
            }
            TokenKind::Integer(_) if before.last()?.kind == TokenKind::Symbol(Dot) => {
                "take a tuple apart with `let (a, b) = pair`, `fst` or `snd`"
            }
            TokenKind::Symbol(In) if wanted == "`=`" => "write `for i = 1 to n do ... done`",
            TokenKind::Symbol(Colon) if !wanted.contains("name") => {
                "an annotation needs parentheses: `(term : type)`"
            }
            _ if wanted == "`in`"
                && before.iter().any(|token| token.kind == TokenKind::Symbol(Semicolon)) =>
            {
                "a local definition is `let x = ... in`, without `;`"
            }
            _ => return None,
        })
    }
}
