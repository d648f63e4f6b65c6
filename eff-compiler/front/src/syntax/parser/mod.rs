//! A recursive-descent parser. This file is its cursor, and each of the others parses one sort.

mod attributes;
mod branch;
mod cases;
mod levels;
mod pattern;
mod phrase;
mod rust;
mod term;
mod types;

use std::collections::HashSet;

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;

use self::branch::Branches;
use super::ast::{Name, Path, Phrase, Type};
use super::error::{Expected, Hint, SyntaxError};
use super::habits::Wanted;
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
    /// The index after each token, or for an opening bracket the index after its partner.
    group_ends: Vec<usize>,
    at: usize,
    branches: Branches,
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
    /// See [`Phrase::swallowed`].
    swallowed: Vec<Span>,
    /// The first `;` of the sequence that ended last, and the index of the token after that sequence.
    last_sequence: Option<(Span, usize)>,
    /// The attributes that stand where the grammar allows them.
    claimed: HashSet<Span>,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token]) -> Self {
        let (mut group_ends, mut open) = (Vec::with_capacity(tokens.len()), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            group_ends.push(index + 1);
            match token.kind {
                TokenKind::Symbol(Symbol::OpenParen | Symbol::OpenBracket | Symbol::OpenBrace) => {
                    open.push(index)
                }
                TokenKind::Symbol(
                    Symbol::CloseParen | Symbol::CloseBracket | Symbol::CloseBrace,
                ) => group_ends[open.pop().unwrap_or(index)] = index + 1,
                _ => {}
            }
        }
        Self {
            tokens,
            group_ends,
            branches: Branches::new(tokens),
            at: 0,
            brackets: 0,
            depth: 0,
            deepest: 0,
            phrase_start: 0,
            outdented: None,
            swallowed: Vec::new(),
            last_sequence: None,
            claimed: HashSet::new(),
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

    /// An error at the next token. `opening` is the index of a token that is still to be closed.
    fn error(&self, wanted: Wanted, opening: Option<usize>, hint: Option<Hint>) -> Box<Diagnostic> {
        let (found, before) = (self.peek(), &self.tokens[self.phrase_start..self.at]);
        let opening = opening.map(|at| &self.tokens[at]);
        SyntaxError::Expected(Expected { wanted, found, before, opening, hint })
            .at(self.span())
            .into()
    }

    fn expected(&self, wanted: Wanted) -> Box<Diagnostic> {
        self.error(wanted, None, None)
    }

    fn expected_with(&self, wanted: Wanted, hint: Hint) -> Box<Diagnostic> {
        self.error(wanted, None, Some(hint))
    }

    /// Takes the token that goes with the one at the index `opening`.
    fn close(&mut self, opening: usize, symbol: Symbol) -> Parsed<()> {
        match self.eat(symbol) {
            true => Ok(()),
            false => Err(self.error(Wanted::Sign(symbol), Some(opening), None)),
        }
    }

    /// Takes the next token as a name with this text.
    fn take_name(&mut self, text: &str) -> Name {
        Name { text: text.into(), mark: self.tokens[self.at].mark, span: self.advance() }
    }

    fn name(&mut self, what: Wanted) -> Parsed<Name> {
        match self.peek() {
            TokenKind::Name(text) => Ok(self.take_name(text)),
            _ => Err(self.expected_with(what, Hint::MayBeName)),
        }
    }

    fn label(&mut self, what: &'static str) -> Parsed<Name> {
        match self.peek() {
            TokenKind::Label(text) => Ok(self.take_name(text)),
            _ => Err(self.expected(Wanted::Capital(what))),
        }
    }

    /// Looks past any `module.` that is `count` tokens ahead.
    fn past_module(&self, count: usize) -> usize {
        let is_module = self.is_ahead(count + 1, Symbol::Dot)
            && matches!(self.ahead(count), TokenKind::Name(_) | TokenKind::Label(_));
        if is_module { count + 2 } else { count }
    }

    /// Whether a label, perhaps after its module, is `count` tokens ahead.
    fn is_label_ahead(&self, count: usize) -> bool {
        matches!(self.ahead(self.past_module(count)), TokenKind::Label(_))
    }

    /// Takes any `module.`.
    fn module(&mut self) -> Option<Name> {
        match self.peek() {
            TokenKind::Name(text) | TokenKind::Label(text) if self.is_ahead(1, Symbol::Dot) => {
                let module = self.take_name(text);
                self.advance();
                Some(module)
            }
            _ => None,
        }
    }

    fn name_path(&mut self, what: Wanted) -> Parsed<Path> {
        Ok(Path { module: self.module(), name: self.name(what)? })
    }

    fn label_path(&mut self, what: &'static str) -> Parsed<Path> {
        Ok(Path { module: self.module(), name: self.label(what)? })
    }

    /// Parses one item or more, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: Symbol,
        item: impl Fn(&mut Self) -> Parsed<T>,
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
        item: impl Fn(&mut Self) -> Parsed<T>,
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
            return Err(self.error(Wanted::Either(separator, closing), Some(opening), None));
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

    /// Looks past the token that is `count` ahead, and past all that it opens if it is a bracket.
    fn past_brackets(&self, count: usize) -> usize {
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
        Err(SyntaxError::TooDeep.at(self.span()).into())
    }

    /// Passes on the parts of the tuple or record that has been parsed since `start`.
    fn narrow<T>(&self, start: Span, parts: Vec<T>) -> Parsed<Vec<T>> {
        if parts.len() <= limits::WIDTH {
            return Ok(parts);
        }
        Err(SyntaxError::TooWide(parts.len()).at(self.since(start)).into())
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
