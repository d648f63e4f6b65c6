//! What Eff takes from Rust's own syntax: paths, the braces after them, and members of any name.

use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::habits::Wanted;
use crate::syntax::token::{Symbol, TokenKind};

impl Parser<'_> {
    /// Takes a chain of `::` that ends in a label, unless a list goes on after it. The resolver
    /// finds the paths in such a list. A label alone is a path if Rust's braces follow it.
    pub(super) fn rust_path(&mut self) -> Option<Vec<Name>> {
        let is_word = |at| matches!(self.ahead(at), TokenKind::Name(_) | TokenKind::Label(_));
        let mut last = 0;
        while is_word(last) && self.is_ahead(last + 1, Symbol::Cons) && is_word(last + 2) {
            last += 2;
        }
        let is_path = matches!(self.ahead(last), TokenKind::Label(_))
            && match last {
                0 => self.at_rust_braces(1) && !self.is_rust_item(),
                _ => !self.is_ahead(last + 1, Symbol::Dot) && !self.list_goes_on(last + 1),
            };
        let word = |_| {
            self.eat(Symbol::Cons);
            let (TokenKind::Name(text) | TokenKind::Label(text)) = self.peek() else {
                unreachable!("the chain has been looked at")
            };
            self.take_name(text)
        };
        is_path.then(|| (0..=last / 2).map(word).collect())
    }

    /// Whether the label before this token, and any payload, may be an element of a longer list.
    fn list_goes_on(&self, mut ahead: usize) -> bool {
        use Symbol::*;
        loop {
            ahead = match self.ahead(ahead) {
                TokenKind::Symbol(Cons) => return true,
                // The program's own operator may make a list.
                TokenKind::Operator(name) if name.starts_with(['+', '-', '*', '/', '%']) => {
                    return !["+", "/", "%", "+.", "-.", "*.", "/."].contains(&name.as_str());
                }
                TokenKind::Operator(name) if name == "!=" || !name.starts_with(['!', '~', '?']) => {
                    return false;
                }
                TokenKind::Symbol(Minus)
                    if !matches!(self.ahead(ahead + 2), TokenKind::Symbol(Cons)) =>
                {
                    return false;
                }
                TokenKind::Symbol(Begin) => return true,
                TokenKind::Symbol(OpenParen | OpenBracket | OpenBrace) => self.past_brackets(ahead),
                TokenKind::Symbol(Underscore | True | False | Dot | Hash | Bang | Minus) => {
                    ahead + 1
                }
                TokenKind::Symbol(_) | TokenKind::End => return false,
                _ => ahead + 1,
            };
        }
    }

    /// Whether the next token is the name in Rust's declaration of a type, which has its own error.
    fn is_rust_item(&self) -> bool {
        let before = &self.tokens[self.at.saturating_sub(1)].kind;
        matches!(before, TokenKind::Name(word) if word == "struct" || word == "enum")
    }

    /// Whether braces start as those of no record do.
    fn at_rust_braces(&self, ahead: usize) -> bool {
        use Symbol::{Colon, Comma, Dot, OpenBrace};
        self.is_ahead(ahead, OpenBrace)
            && (self.is_ahead(ahead + 1, Dot)
                || matches!(self.ahead(ahead + 1), TokenKind::Name(_))
                    && (self.is_ahead(ahead + 2, Colon) || self.is_ahead(ahead + 2, Comma)))
    }

    /// The fields after a Rust path, in Eff's spelling or in Rust's. `pun` is the value of a name alone.
    pub(super) fn rust_fields<T>(
        &mut self,
        value: impl Fn(&mut Self) -> Parsed<T>,
        pun: impl Fn(Name) -> T,
    ) -> Parsed<Vec<(Path, T)>> {
        let (opening, mut fields) = (self.open(), Vec::new());
        while !self.is(Symbol::CloseBrace) {
            if self.eat(Symbol::Underscore) || self.eat(Symbol::Dot) && self.eat(Symbol::Dot) {
                break;
            }
            let name = self.member_name(Wanted::Field)?;
            let has_value = self.eat(Symbol::Equal) || self.eat(Symbol::Colon);
            let value = if has_value { self.nested(&value)? } else { pun(name.clone()) };
            fields.push((name.into(), value));
            if !self.eat(Symbol::Semicolon) && !self.eat(Symbol::Comma) {
                break;
            }
        }
        self.shut(opening, Symbol::CloseBrace)?;
        self.narrow(self.tokens[opening].span, fields)
    }

    /// Whether `((...))` is next.
    pub(super) fn at_doubled_parentheses(&self) -> bool {
        self.is(Symbol::OpenParen)
            && self.is_ahead(1, Symbol::OpenParen)
            && self.past_brackets(0) == self.past_brackets(1) + 1
    }

    /// A name, which for a member of a Rust value may be a number or one of Eff's keywords.
    pub(super) fn member_name(&mut self, what: Wanted) -> Parsed<Name> {
        match self.peek() {
            TokenKind::Integer(place) => Ok(self.take_name(&place.to_string())),
            TokenKind::Symbol(word)
                if word.is_keyword() && self.tokens[self.at].indent.is_none() =>
            {
                Ok(self.take_name(word.text()))
            }
            _ => self.name(what),
        }
    }

    /// The names after a `.`. The lexer takes two numbers, as in `pair.0.1`, for one.
    pub(super) fn selected_names(&mut self) -> Parsed<Vec<Name>> {
        let TokenKind::Float(places) = self.peek() else {
            return Ok(vec![self.member_name(Wanted::NameOf("a field or an operation"))?]);
        };
        let Name { text, span, mark } = self.take_name(&format!("{places:?}"));
        Ok(text.split('.').map(|place| Name { text: place.into(), span, mark }).collect())
    }
}
