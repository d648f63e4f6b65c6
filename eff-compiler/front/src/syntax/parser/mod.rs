//! A recursive-descent parser. This file is its cursor, `hints` words its errors, and each of the
//! others parses one sort.

mod cases;
mod hints;
mod pattern;
mod phrase;
mod term;
mod types;

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;

use self::hints::Wanted;
use super::ast::{Name, Phrase, Type};
use super::token::{Symbol, Token, TokenKind};

/// Parses phrases up to [`TokenKind::End`], with the remains of each that has an error.
pub fn parse(tokens: &[Token], errors: &mut Vec<Diagnostic>) -> Vec<Phrase> {
    Parser::new(tokens).phrases(errors)
}

/// Parses the type that the tokens start with.
pub fn parse_type(tokens: &[Token]) -> Option<Type> {
    Parser::new(tokens).ty().ok()
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

struct Parser<'a> {
    /// The last is [`TokenKind::End`], which the cursor never passes.
    tokens: &'a [Token],
    /// The index after each token, or for a `(` the index after its `)`.
    group_ends: Vec<usize>,
    at: usize,
    /// How many brackets are open.
    brackets: usize,
    /// How deep in the tree the parser is.
    depth: usize,
    /// How deep the tree reaches under the innermost [`Parser::nested`].
    deepest: usize,
    /// The index of the current phrase's first token.
    phrase_start: usize,
    /// See [`Phrase::outdented`].
    outdented: Option<Span>,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token]) -> Self {
        let (mut group_ends, mut open) = (Vec::with_capacity(tokens.len()), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            group_ends.push(index + 1);
            match token.kind {
                TokenKind::Symbol(Symbol::OpenParen) => open.push(index),
                TokenKind::Symbol(Symbol::CloseParen) => {
                    group_ends[open.pop().unwrap_or(index)] = index + 1
                }
                _ => {}
            }
        }
        Self {
            tokens,
            group_ends,
            at: 0,
            brackets: 0,
            depth: 0,
            deepest: 0,
            phrase_start: 0,
            outdented: None,
        }
    }

    fn peek(&self) -> &'a TokenKind {
        &self.tokens[self.at].kind
    }

    fn ahead(&self, count: usize) -> &'a TokenKind {
        self.tokens.get(self.at + count).map_or(&TokenKind::End, |token| &token.kind)
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        if self.at + 1 < self.tokens.len() {
            self.at += 1;
        }
        span
    }

    fn is(&self, symbol: Symbol) -> bool {
        matches!(self.tokens[self.at].kind, TokenKind::Symbol(found) if found == symbol)
    }

    fn is_ahead(&self, count: usize, symbol: Symbol) -> bool {
        matches!(self.ahead(count), TokenKind::Symbol(found) if *found == symbol)
    }

    /// Whether the next token is a name that is a keyword only in some places.
    fn is_word(&self, word: &str) -> bool {
        matches!(self.peek(), TokenKind::Name(name) if name == word)
    }

    fn eat(&mut self, symbol: Symbol) -> bool {
        let found = self.is(symbol);
        if found {
            self.at += 1;
        }
        found
    }

    fn expect(&mut self, symbol: Symbol) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(Wanted::Sign(symbol))) }
    }

    /// Takes the token that goes with the one at the index `opening`.
    fn close(&mut self, opening: usize, symbol: Symbol) -> Parsed<()> {
        self.expect(symbol).map_err(|error| {
            let Token { kind, span, .. } = &self.tokens[opening];
            Box::new(error.note(*span, format!("this {kind} needs its `{}`", symbol.text())))
        })
    }

    /// Takes the next token as a name with this text.
    fn take_name(&mut self, text: &str) -> Name {
        Name { text: text.into(), span: self.advance() }
    }

    fn name(&mut self, what: Wanted) -> Parsed<Name> {
        match self.peek() {
            TokenKind::Name(text) => Ok(self.take_name(text)),
            _ => Err(self.expected_name(what)),
        }
    }

    fn label(&mut self, what: &'static str) -> Parsed<Name> {
        match self.peek() {
            TokenKind::Label(text) => Ok(self.take_name(text)),
            _ => Err(self.expected(Wanted::Capital(what))),
        }
    }

    /// Parses one item or more, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: Symbol,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses items from the bracket at the cursor to `closing`. The last separator is optional.
    fn bracketed<T>(
        &mut self,
        separator: Symbol,
        closing: Symbol,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opening = self.open();
        let mut items = Vec::new();
        while !self.is(closing) {
            items.push(item(self)?);
            if !self.eat(separator) {
                break;
            }
        }
        if !self.is(closing) {
            let what = Wanted::Either(separator, closing);
            let Token { kind, span, .. } = &self.tokens[opening];
            return Err(self.expected(what).note(*span, format!("inside this {kind}")).into());
        }
        self.shut(opening, closing)?;
        Ok(items)
    }

    /// Takes an opening bracket and returns its index.
    fn open(&mut self) -> usize {
        self.brackets += 1;
        self.at += 1;
        self.at - 1
    }

    /// Takes the bracket that closes one taken by [`Parser::open`].
    fn shut(&mut self, opening: usize, closing: Symbol) -> Parsed<()> {
        self.brackets -= 1;
        self.close(opening, closing)
    }

    /// Looks past the token that is `count` ahead, and past all that it opens if it is a `(`.
    fn past_parentheses(&self, count: usize) -> usize {
        self.group_ends.get(self.at + count).map_or(count, |end| end - self.at)
    }

    /// Parses one level further down the tree.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        self.deepen()?;
        let tree = parse(self)?;
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        Ok(tree)
    }

    /// Accounts for a node that is put on top of what has been parsed at this level.
    fn deepen(&mut self) -> Parsed<()> {
        self.deepest += 1;
        if self.deepest <= limits::NESTING {
            return Ok(());
        }
        let message = format!("this is nested over the limit of {} levels", limits::NESTING);
        Err(Diagnostic::error(self.span(), message)
            .help("name some of its parts with `let`")
            .into())
    }

    /// Passes on the parts of the tuple or record that has been parsed since `start`.
    fn narrow<T>(&self, start: Span, parts: Vec<T>) -> Parsed<Vec<T>> {
        if parts.len() <= limits::WIDTH {
            return Ok(parts);
        }
        let message =
            format!("this has {} parts, over the limit of {}", parts.len(), limits::WIDTH);
        let error = Diagnostic::error(self.since(start), message);
        Err(error
            .help("use a list, whose elements are separated by `;`, or group some parts")
            .into())
    }

    /// Whether the next token starts a line, no further right than the phrase does.
    fn is_outdented(&self) -> bool {
        match (self.tokens[self.at].indent, self.tokens[self.phrase_start].indent) {
            (Some(column), Some(margin)) => column <= margin && self.at > self.phrase_start,
            _ => false,
        }
    }

    /// Called before each argument of a function or a type.
    fn watch_layout(&mut self) {
        if self.brackets == 0 && self.outdented.is_none() && self.is_outdented() {
            self.outdented = Some(self.span());
        }
    }
}
