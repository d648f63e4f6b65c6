//! `#![allow(...)]`, `#![warn(...)]` and `#![deny(...)]`.

use base::diagnostic::{Level, Lints, Setting};

use super::{Parsed, Parser};
use crate::syntax::error::SyntaxError;
use crate::syntax::habits::Wanted;
use crate::syntax::token::{Symbol, TokenKind};

impl Parser<'_> {
    /// Whether `#type` or `#!` is next.
    pub(super) fn at_directive(&self) -> bool {
        self.is(Symbol::Hash) && (self.is_ahead(1, Symbol::Type) || self.is_ahead(1, Symbol::Bang))
    }

    /// What follows `#!`.
    pub(super) fn levels(&mut self) -> Parsed<Vec<Setting>> {
        let opening = self.at;
        self.expect(Symbol::OpenBracket)?;
        let level = match self.peek() {
            TokenKind::Name(word) => Level::named(word),
            _ => None,
        };
        let level =
            level.ok_or_else(|| self.expected(Wanted::Other("`allow`, `warn` or `deny`")))?;
        self.advance();
        if !self.is(Symbol::OpenParen) {
            return Err(self.expected(Wanted::Sign(Symbol::OpenParen)));
        }
        let settings = self.bracketed(Symbol::Comma, Symbol::CloseParen, |parser| {
            let name = parser.name(Wanted::NameOf("a warning"))?;
            let unknown = || SyntaxError::UnknownWarning(&name.text).at(name.span);
            let lints = Lints::named(&name.text).ok_or_else(unknown)?;
            Ok(Setting { level, lints, span: Some(name.span) })
        })?;
        self.close(opening, Symbol::CloseBracket)?;
        Ok(settings)
    }
}
