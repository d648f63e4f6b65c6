//! The lexer for the tokens of a macro call.

use std::mem::take;

use backend::boundary::{Origin, unraw};
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Location, SourceId, Span};
use front::loader::Loader;
use front::syntax::error::SyntaxError;
use front::syntax::rust_code;
use front::syntax::token::{Attribute, AttributeKind, Mark, Symbol, Token, TokenKind};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, TokenStream, TokenTree};

use super::cfg::{self, Conditions};
use super::cursor::{self, Cursor};
use super::error::CallError;
use super::hygiene::Marks;
use super::input::levelled;
use super::locator::Locator;
use super::operators::Operators;
use super::path::{self, Variables};
use super::string::{self, RustString};
use super::trees::{flatten, is_punct, is_visibility, is_word, unwrap_fragment};

/// A macro's input as Eff tokens. A span's offsets are indices of `origins` and of `locations`.
#[derive(Default)]
pub struct Lexed {
    /// The last is [`TokenKind::End`].
    pub tokens: Vec<Token>,
    pub origins: Vec<Origin>,
    pub locations: Vec<Location>,
    pub errors: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    pub variables: Variables,
    pub cursor: Option<Cursor>,
}

/// `#use path::to::module [as name]`, which applies to the whole call. It leaves a `;;` in its place.
pub struct Use {
    pub path: Vec<TokenTree>,
    pub alias: Option<String>,
    pub span: Span,
}

/// A module's `name` has the first origin, for errors about the whole, and is no token.
///
/// It stops at the first `#use` of a module beyond those that are `fetched`, since the macro is
/// called again for that.
pub fn lex(
    name: Option<&Ident>,
    input: TokenStream,
    fetched: usize,
    conditions: &mut Conditions,
    loader: &dyn Loader,
) -> Lexed {
    let mut lexer = Lexer {
        out: Lexed::default(),
        pending: Vec::new(),
        attributes: Vec::new(),
        indent: None,
        locator: Locator::default(),
        marks: Marks::default(),
        operators: Operators::default(),
        conditions,
        loader,
    };
    if let Some(name) = name {
        lexer.origin(name.clone().into());
        lexer.indent = None;
    }
    lexer.open(input);
    // One more than the limit is enough for the reader to refuse the call.
    while lexer.out.tokens.len() <= limits::TOKENS
        && lexer.out.uses.len() <= fetched
        && lexer.step()
    {}
    let last =
        lexer.out.origins.last().map_or_else(proc_macro2::Span::call_site, |origin| origin.last);
    lexer.push(TokenKind::End, Ident::new("end", last).into());
    lexer.out
}

struct Lexer<'a> {
    out: Lexed,
    /// What is left of the input, last token first, so that nesting needs no recursion.
    pending: Vec<Pending>,
    /// Those that wait for the next token.
    attributes: Vec<Attribute>,
    /// The column at which this line starts, until it has a token.
    indent: Option<u32>,
    locator: Locator,
    marks: Marks,
    operators: Operators,
    conditions: &'a mut Conditions,
    loader: &'a dyn Loader,
}

enum Pending {
    Tree(TokenTree),
    Close(Symbol, proc_macro2::Span),
}

impl Pending {
    fn span(&self) -> proc_macro2::Span {
        match self {
            Self::Tree(tree) => tree.span(),
            Self::Close(_, span) => *span,
        }
    }
}

impl Lexer<'_> {
    /// Reads the next tree, if there is one.
    fn step(&mut self) -> bool {
        if let Some(&latest) = self.out.locations.last() {
            self.locator.plan(latest, self.pending.len(), &|place| self.pending[place].span());
        }
        match self.pending.pop() {
            Some(Pending::Tree(tree)) => self.tree(tree),
            Some(Pending::Close(symbol, span)) => self.delimiter(symbol, span),
            None => return false,
        }
        true
    }

    /// Puts a stream in front of what is left.
    fn open(&mut self, stream: TokenStream) {
        let start = self.pending.len();
        self.pending.extend(stream.into_iter().map(|tree| Pending::Tree(unwrap_fragment(tree))));
        self.pending[start..].reverse();
    }

    fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        match self.pending.iter().rev().nth(ahead)? {
            Pending::Tree(tree) => Some(tree),
            Pending::Close(..) => None,
        }
    }

    fn is_punct(&self, ahead: usize, character: char) -> bool {
        self.peek(ahead).is_some_and(|tree| is_punct(tree, character))
    }

    fn is_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Ident(_)))
    }

    fn skip(&mut self, count: usize) {
        self.pending.truncate(self.pending.len() - count);
    }

    fn next_span(&self) -> Span {
        let start = self.out.origins.len() as u32;
        Span { source: SourceId::MAIN, start, end: start + 1 }
    }

    /// Gives a Rust token a place among Eff's.
    fn origin(&mut self, first: TokenTree) -> Span {
        let (span, last) = (self.next_span(), first.span());
        let location = self.locator.locate(last);
        if self.out.locations.last().is_none_or(|before| before.line != location.line) {
            self.indent = Some(location.column);
        }
        self.out.origins.push(Origin { first, last });
        self.out.locations.push(location);
        span
    }

    fn push(&mut self, kind: TokenKind, origin: TokenTree) -> Span {
        let is_path =
            self.out.tokens.last().is_some_and(|last| last.kind == TokenKind::Symbol(Symbol::Use));
        let has_mark = is_path || matches!(kind, TokenKind::Name(_) | TokenKind::Input(_));
        let mark = if has_mark { self.marks.of(origin.span()) } else { Mark::NONE };
        let span = self.origin(origin);
        let (indent, attributes) = (self.indent.take(), take(&mut self.attributes));
        self.out.tokens.push(Token { kind, span, indent, mark, attributes });
        span
    }

    /// Adds a token that comes from several of Rust's, or the error that it has.
    fn push_all(&mut self, kind: Result<TokenKind, Diagnostic>, origins: &[TokenTree]) -> Span {
        let kind = kind.unwrap_or_else(|error| {
            self.out.errors.push(error);
            TokenKind::Invalid
        });
        let span = self.push(kind, origins[0].clone());
        self.out.origins[span.start as usize].last = origins[origins.len() - 1].span();
        span
    }

    fn delimiter(&mut self, symbol: Symbol, span: proc_macro2::Span) {
        let mut origin = Punct::new('.', Spacing::Alone);
        origin.set_span(span);
        self.push(TokenKind::Symbol(symbol), origin.into());
    }

    fn tree(&mut self, tree: TokenTree) {
        match &tree {
            TokenTree::Group(group) => self.group(group),
            TokenTree::Literal(value) => {
                _ = self.push_all(literal(value, self.next_span()), &[tree])
            }
            TokenTree::Ident(ident) => self.ident(ident),
            TokenTree::Punct(punct) => match (punct.as_char(), self.peek(0)) {
                (sign @ ('$' | '\''), Some(TokenTree::Ident(name))) => {
                    let kind = if sign == '$' { TokenKind::Input } else { TokenKind::TypeVariable };
                    self.push(kind(unraw(name)), name.clone().into());
                    self.skip(1);
                }
                ('#', _) => self.hash(tree),
                _ => self.punctuation(punct.clone()),
            },
        }
    }

    fn group(&mut self, group: &Group) {
        let (open, close) = match group.delimiter() {
            Delimiter::None if is_visibility(&[group.clone().into()]) => {
                return self.open(group.stream());
            }
            Delimiter::None | Delimiter::Parenthesis => (Symbol::OpenParen, Symbol::CloseParen),
            Delimiter::Bracket => (Symbol::OpenBracket, Symbol::CloseBracket),
            Delimiter::Brace => (Symbol::OpenBrace, Symbol::CloseBrace),
        };
        self.delimiter(open, group.span_open());
        self.pending.push(Pending::Close(close, group.span_close()));
        self.open(group.stream());
    }

    fn ident(&mut self, ident: &Ident) {
        let mut text = ident.to_string();
        if self.loader.is_editor()
            && let Some(typed) = cursor::unmarked(&text)
        {
            self.out.cursor = Some(Cursor { offset: self.next_span().start, word: ident.clone() });
            text = typed;
        }
        if !text.is_empty() {
            self.word(&text, ident.clone().into());
        }
    }

    fn word(&mut self, text: &str, origin: TokenTree) {
        // Rust reads `r#lookup` as a raw identifier, but in Eff it is an operation of `r`.
        if let Some(operation) = text.strip_prefix("r#") {
            self.push(TokenKind::word("r"), origin.clone());
            self.push(TokenKind::Symbol(Symbol::Hash), origin.clone());
            self.push(TokenKind::word(operation), origin);
        } else if text == "rust"
            && let Some(TokenTree::Group(block)) = self.peek(0)
            && block.delimiter() == Delimiter::Brace
        {
            let (_, names) = rust_code::scan_block(&block.to_string()).unwrap_or_default();
            self.push(TokenKind::Rust(names), block.clone().into());
            self.skip(1);
        } else {
            // `$crate` can stand only in `pub(in ...)`, which is always about this crate.
            self.push(TokenKind::word(text.trim_start_matches('$')), origin);
        }
    }

    /// A `#` starts `#use`, an attribute or the name of an operation.
    fn hash(&mut self, origin: TokenTree) {
        let is_inner = self.is_punct(0, '!');
        match self.peek(usize::from(is_inner)).cloned() {
            Some(word) if !is_inner && is_word(&word, "use") => {
                self.skip(1);
                self.directive(origin);
            }
            Some(TokenTree::Group(brackets))
                if brackets.delimiter() == Delimiter::Bracket
                    && !(is_inner && levelled(&brackets).is_some()) =>
            {
                self.skip(1 + usize::from(is_inner));
                self.attribute(brackets, is_inner);
            }
            _ => _ = self.push(TokenKind::Symbol(Symbol::Hash), origin),
        }
    }

    fn attribute(&mut self, brackets: Group, is_inner: bool) {
        let decided = self.conditions.decide(&brackets).and_then(|decided| {
            let is_comment = decided.iter().all(|each| matches!(each, cfg::Attribute::Doc(_)));
            if is_inner && !is_comment { Err(CallError::InnerAttribute) } else { Ok(decided) }
        });
        let decided = decided.unwrap_or_else(|error| {
            let span = self.origin(brackets.clone().into());
            self.out.errors.push(error.at(span));
            Vec::new()
        });
        for attribute in decided {
            let (kind, span) = match attribute {
                cfg::Attribute::Doc(line) => (AttributeKind::Doc(line), self.next_span()),
                cfg::Attribute::Cfg(holds) => {
                    (AttributeKind::Cfg(holds), self.origin(brackets.clone().into()))
                }
                cfg::Attribute::Other(brackets) => {
                    (AttributeKind::Rust, self.origin(brackets.into()))
                }
            };
            self.attributes.push(Attribute { kind, span });
        }
    }

    /// What follows `#use`. A path in quotes is left to be read as the string that it is.
    fn directive(&mut self, hash: TokenTree) {
        let path = self.path();
        if !path.is_empty() && path::as_call(&path).is_none() {
            return self.use_module(path);
        }
        let is_enabled = self.is_enabled();
        self.push(TokenKind::Symbol(Symbol::Use), hash);
        if !path.is_empty() {
            let kind = match is_enabled {
                true => {
                    path::evaluate(&path, self.loader, &mut self.out.variables).map(TokenKind::Path)
                }
                false => Ok(TokenKind::String(String::new())),
            };
            self.push_all(kind.map_err(|error| error.at(self.next_span())), &path);
        }
    }

    fn is_enabled(&self) -> bool {
        !self.attributes.iter().any(|each| matches!(each.kind, AttributeKind::Cfg(false)))
    }

    /// Takes a Rust path if one is next, with its arguments if it is a macro that makes a file's.
    fn path(&mut self) -> Vec<TokenTree> {
        if let Some(TokenTree::Group(fragment)) = self.peek(0)
            && fragment.delimiter() == Delimiter::None
        {
            let path = flatten(fragment.stream());
            self.skip(1);
            return path;
        }
        let mut length = usize::from(self.is_name(0));
        while self.is_punct(length, ':')
            && self.is_punct(length + 1, ':')
            && self.is_name(length + 2)
        {
            length += 3;
        }
        let mut path: Vec<_> = (0..length + 2).map_while(|at| self.peek(at).cloned()).collect();
        if path.len() < length + 2 || path::as_call(&path).is_none() {
            path.truncate(length);
        }
        self.skip(path.len());
        path
    }

    fn use_module(&mut self, path: Vec<TokenTree>) {
        let is_enabled = self.is_enabled();
        self.attributes.retain(|each| matches!(each.kind, AttributeKind::Rust) && is_enabled);
        let span = self.push_all(Ok(TokenKind::Symbol(Symbol::DoubleSemicolon)), &path);
        let mut alias = None;
        if self.peek(0).is_some_and(|tree| is_word(tree, "as")) {
            self.skip(1);
            match self.peek(0) {
                Some(TokenTree::Ident(name)) if Symbol::from_text(&unraw(name)).is_none() => {
                    alias = Some(unraw(name));
                    self.skip(1);
                }
                _ => self.out.errors.push(CallError::MissingQualifier.at(span)),
            }
        }
        if is_enabled {
            self.out.uses.push(Use { path, alias, span });
        }
    }

    /// Regroups a run of punctuation by Eff's rule, which is not Rust's.
    fn punctuation(&mut self, first: Punct) {
        let mut run = vec![first];
        while let Some(TokenTree::Punct(next)) = self.peek(0)
            && !matches!(next.as_char(), '#' | '\'')
            && !(next.as_char() == '$' && self.is_name(1))
        {
            run.push(next.clone());
            self.skip(1);
        }
        let opening = TokenKind::Symbol(Symbol::OpenParen);
        let is_alone = self.out.tokens.last().is_some_and(|token| token.kind == opening)
            && matches!(self.pending.last(), Some(Pending::Close(..)));
        for adjacent in self.operators.split(&run, is_alone, self.locator.is_exact()) {
            let text: String = adjacent.iter().map(Punct::as_char).collect();
            let mut at = 0;
            while at < text.len() {
                let found = TokenKind::punctuation(&text[at..]);
                let end = at + found.as_ref().map_or(1, |(_, length)| *length);
                let stray = || SyntaxError::Stray('\'').at(self.next_span());
                let ends = [&adjacent[at], &adjacent[end - 1]].map(|punct| punct.clone().into());
                self.push_all(found.map(|(kind, _)| kind).ok_or_else(stray), &ends);
                at = end;
            }
        }
    }
}

fn literal(literal: &Literal, span: Span) -> Result<TokenKind, Diagnostic> {
    let text = literal.to_string();
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return TokenKind::number(&text)
            .map_err(|fault| SyntaxError::Number(&text, fault).at(span));
    }
    match string::read(literal) {
        Some(RustString { value, has_suffix: false }) => Ok(TokenKind::String(value)),
        Some(_) => Err(SyntaxError::StringSuffix.at(span)),
        None => string::character(&text)
            .map(TokenKind::Char)
            .ok_or_else(|| SyntaxError::Character.at(span)),
    }
}
