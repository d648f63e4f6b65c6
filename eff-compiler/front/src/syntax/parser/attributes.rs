//! Visibility and attributes.
//!
//! Attributes ride on the token after them, so the grammar never looks past one. A rule that allows
//! some claims them, and those that no rule claims are errors.

use std::ops::RangeInclusive;

use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::{Attributes, Export};

use super::{Parsed, Parser};
use crate::syntax::error::SyntaxError;
use crate::syntax::habits::Wanted;
use crate::syntax::token::{AttributeKind, Symbol, TokenKind};

/// The tokens that may carry an item's attributes: its first, and any `|` or `and` before that.
pub(super) type Front = RangeInclusive<usize>;

impl Parser<'_> {
    /// The front of the item at the cursor, if this sign may come before it.
    pub(super) fn front(&self, sign: Symbol) -> Front {
        let has_sign = self.at > 0 && self.tokens[self.at - 1].kind == TokenKind::Symbol(sign);
        self.at - usize::from(has_sign)..=self.at
    }

    /// Whether each `cfg` there holds.
    pub(super) fn is_enabled(&mut self, front: Front) -> bool {
        let mut is_enabled = true;
        for attribute in self.tokens[front].iter().flat_map(|token| &token.attributes) {
            if let AttributeKind::Cfg(holds) = attribute.kind {
                self.claimed.insert(attribute.span);
                is_enabled &= holds;
            }
        }
        is_enabled
    }

    /// Parses an item that may come after `sign`, and keeps it unless a `cfg` removes it.
    pub(super) fn conditional<T>(
        &mut self,
        sign: Symbol,
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let is_enabled = self.is_enabled(self.front(sign));
        Ok(Some(item(self)?).filter(|_| is_enabled))
    }

    /// What `cfg` leaves of the parts since `start`, of which one must be left.
    pub(super) fn enabled<T>(&self, start: Span, parts: Vec<Option<T>>) -> Parsed<Vec<T>> {
        if parts.iter().all(Option::is_none) {
            return Err(SyntaxError::NothingLeft.at(self.since(start)).into());
        }
        Ok(parts.into_iter().flatten().collect())
    }

    /// The documentation there, and the other attributes if the item becomes one of Rust's.
    pub(super) fn attributes(&mut self, front: Front, is_seen_by_rust: bool) -> Attributes {
        let mut found = Attributes::default();
        for attribute in self.tokens[front].iter().flat_map(|token| &token.attributes) {
            match &attribute.kind {
                AttributeKind::Doc(line) => found.docs.push(line.clone()),
                AttributeKind::Rust if is_seen_by_rust => {
                    self.claimed.insert(attribute.span);
                    found.rust.push(attribute.span);
                }
                AttributeKind::Rust | AttributeKind::Cfg(_) => {}
            }
        }
        found
    }

    /// The attributes of one definition of a group, or else those of the whole phrase.
    pub(super) fn group_attributes(&mut self, front: Front, is_seen_by_rust: bool) -> Attributes {
        let own = self.attributes(front, is_seen_by_rust);
        let whole = self.attributes(self.phrase_start..=self.phrase_start, is_seen_by_rust);
        let docs = if own.docs.is_empty() { whole.docs } else { own.docs };
        Attributes { docs, rust: [whole.rust, own.rust].concat() }
    }

    /// Claims all the attributes of the current phrase, about which nothing more is to be said.
    pub(super) fn claim_all(&mut self) {
        let tokens = &self.tokens[self.phrase_start..self.at];
        self.claimed
            .extend(tokens.iter().flat_map(|token| &token.attributes).map(|each| each.span));
    }

    /// An error for each attribute so far that is not claimed.
    pub(super) fn unclaimed(&self) -> impl Iterator<Item = Diagnostic> {
        let attributes = self.tokens[..=self.at].iter().flat_map(|token| &token.attributes);
        attributes.filter(|each| !self.claimed.contains(&each.span)).filter_map(|attribute| {
            match attribute.kind {
                AttributeKind::Doc(_) => None,
                AttributeKind::Cfg(_) => Some(SyntaxError::MisplacedCondition.at(attribute.span)),
                AttributeKind::Rust => Some(SyntaxError::MisplacedAttribute.at(attribute.span)),
            }
        })
    }

    /// Whether `pub`, perhaps with a restriction, stands here before a definition.
    pub(super) fn at_export(&self) -> bool {
        let is_restricted = self.is_ahead(1, Symbol::OpenParen)
            && match self.ahead(2) {
                TokenKind::Name(word) => matches!(word.as_str(), "crate" | "super" | "self"),
                kind => *kind == TokenKind::Symbol(Symbol::In),
            };
        self.is_word("pub")
            && match self.ahead(if is_restricted { self.past_brackets(1) } else { 1 }) {
                TokenKind::Symbol(Symbol::Let | Symbol::Type | Symbol::Effect) => true,
                TokenKind::Name(word) => word == "instance",
                _ => false,
            }
    }

    /// Takes any visibility. `pub(self)` is none.
    pub(super) fn export(&mut self) -> Parsed<Option<Export>> {
        if !self.at_export() {
            return Ok(None);
        }

        let (start, mut restriction) = (self.advance(), None);
        if self.is(Symbol::OpenParen) {
            let opening = self.open();
            self.eat(Symbol::In);
            let segment = |parser: &mut Self| Ok(parser.name(Wanted::NameOf("a module"))?.text);
            restriction = Some(self.separated(Symbol::Cons, segment)?);
            self.shut(opening, Symbol::CloseParen)?;
        }
        let is_private = restriction.as_ref().is_some_and(|path| *path == ["self"]);
        Ok((!is_private).then(|| Export { span: self.since(start), restriction }))
    }
}
