//! The lexer for the tokens of a macro call.

use backend::boundary::{Origin, unraw};
use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Location, SourceId, Span};
use front::syntax::rust_code;
use front::syntax::token::{self, Symbol, Token, TokenKind};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, TokenStream, TokenTree};

use super::locator::Locator;
use super::string::{self, RustString};

/// A macro's input as Eff tokens. The span of token `n` is `n..n + 1`.
#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub origins: Vec<Origin>,
    pub locations: Vec<Location>,
    pub errors: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    /// The doc comment just read, which is a plain comment unless `pub` follows.
    docs: Vec<(String, TokenTree)>,
    locator: Locator,
}

/// `#use path::to::module`, which applies to the whole call. It leaves a `;;` in its place.
pub struct Use {
    pub path: TokenStream,
    pub span: Span,
}

/// Lexes `input`, and ends it with [`TokenKind::End`]. If `name` is given, it comes first.
pub fn lex(name: Option<&Ident>, input: TokenStream) -> Lexed {
    let mut lexed = Lexed::default();
    if let Some(name) = name {
        lexed.push(TokenKind::Name(unraw(name)), name.clone().into());
    }
    // What is left of the input, last token first, so that nesting needs no recursion.
    let mut pending = Vec::new();
    push_reversed(&mut pending, input);
    loop {
        if let Some(&latest) = lexed.locations.last() {
            lexed.locator.plan(latest, pending.len(), &|place| pending[place].span());
        }
        match pending.pop() {
            Some(Pending::Tree(tree)) => lexed.tree(tree, &mut pending),
            Some(Pending::Close(symbol, span)) => lexed.delimiter(symbol, span),
            None => break,
        }
        // Enough for the reader to refuse the call, with or without its name.
        if lexed.tokens.len() > limits::TOKENS + 1 {
            break;
        }
    }
    let last = lexed.origins.last().map_or_else(proc_macro2::Span::call_site, |origin| origin.last);
    lexed.push(TokenKind::End, Ident::new("end", last).into());
    lexed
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

fn push_reversed(pending: &mut Vec<Pending>, stream: TokenStream) {
    let start = pending.len();
    pending.push_all(stream.into_iter().map(|tree| Pending::Tree(unwrap_fragment(tree))));
    pending[start..].reverse();
}

/// Removes the invisible group that `macro_rules!` puts around a fragment of one token.
pub fn unwrap_fragment(mut tree: TokenTree) -> TokenTree {
    while let TokenTree::Group(group) = &tree
        && group.delimiter() == Delimiter::None
        && let mut inside = group.stream().into_iter()
        && let (Some(only), None) = (inside.next(), inside.next())
    {
        tree = only;
    }
    tree
}

fn peek(pending: &[Pending], ahead: usize) -> Option<&TokenTree> {
    match pending.iter().rev().nth(ahead)? {
        Pending::Tree(tree) => Some(tree),
        Pending::Close(..) => None,
    }
}

/// Takes a Rust path off the input, if one is next.
fn module_path(pending: &mut Vec<Pending>) -> Vec<TokenTree> {
    if let Some(TokenTree::Group(fragment)) = peek(pending, 0)
        && fragment.delimiter() == Delimiter::None
    {
        let path = fragment.stream().into_iter().collect_vec();
        pending.pop();
        return path;
    }
    let is_name = |at| matches!(peek(pending, at), Some(TokenTree::Ident(_)));
    let is_colon =
        |at| matches!(peek(pending, at), Some(TokenTree::Punct(p)) if p.as_char() == ':');
    let mut length = usize::from(is_name(0));
    while is_colon(length) && is_colon(length + 1) && is_name(length + 2) {
        length += 3;
    }
    let path = (0..length).filter_map(|at| peek(pending, at).cloned()).collect_vec();
    pending.truncate(pending.len() - length);
    path
}

fn span_of(index: usize) -> Span {
    Span { source: SourceId::MAIN, start: index as u32, end: index as u32 + 1 }
}

impl Lexed {
    fn next_span(&self) -> Span {
        span_of(self.tokens.len())
    }

    fn push(&mut self, kind: TokenKind, origin: TokenTree) {
        self.docs.clear();
        let last = origin.span();
        let location = self.locator.locate(last);
        let starts_line = self.locations.last().is_none_or(|last| last.line != location.line);
        let indent = starts_line.then_some(location.column);
        self.tokens.push(Token { kind, span: self.next_span(), indent });
        self.origins.push(Origin { first: origin, last });
        self.locations.push(location);
    }

    fn push_checked(&mut self, kind: Result<TokenKind, Diagnostic>, origin: TokenTree) {
        let kind = kind.unwrap_or_else(|error| {
            self.errors.push(error);
            TokenKind::Invalid
        });
        self.push(kind, origin);
    }

    fn delimiter(&mut self, symbol: Symbol, span: proc_macro2::Span) {
        let mut origin = Punct::new('.', Spacing::Alone);
        origin.set_span(span);
        self.push(TokenKind::Symbol(symbol), origin.into());
    }

    fn tree(&mut self, tree: TokenTree, pending: &mut Vec<Pending>) {
        match &tree {
            TokenTree::Group(group) => self.group(group, pending),
            TokenTree::Literal(value) => self.push_checked(literal(value, self.next_span()), tree),
            TokenTree::Ident(ident) => self.word(&ident.to_string(), tree, pending),
            TokenTree::Punct(punct) => match (punct.as_char(), peek(pending, 0)) {
                (sign @ ('$' | '\''), Some(TokenTree::Ident(name))) => {
                    let kind = if sign == '$' { TokenKind::Input } else { TokenKind::TypeVariable };
                    self.push(kind(unraw(name)), name.clone().into());
                    pending.pop();
                }
                ('#', _) => self.hash(tree, pending),
                _ => self.punctuation(punct.clone(), pending),
            },
        }
    }

    fn group(&mut self, group: &Group, pending: &mut Vec<Pending>) {
        let (open, close) = match group.delimiter() {
            Delimiter::None if group.stream().is_empty() => return,
            Delimiter::None | Delimiter::Parenthesis => (Symbol::OpenParen, Symbol::CloseParen),
            Delimiter::Bracket => (Symbol::OpenBracket, Symbol::CloseBracket),
            Delimiter::Brace => (Symbol::OpenBrace, Symbol::CloseBrace),
        };
        self.delimiter(open, group.span_open());
        pending.push(Pending::Close(close, group.span_close()));
        push_reversed(pending, group.stream());
    }

    fn word(&mut self, text: &str, origin: TokenTree, pending: &mut Vec<Pending>) {
        // Rust reads `r#lookup` as a raw identifier, but in Eff it is an operation of `r`.
        if let Some(operation) = text.strip_prefix("r#") {
            self.push(TokenKind::word("r"), origin.clone());
            self.push(TokenKind::Symbol(Symbol::Hash), origin.clone());
            self.push(TokenKind::word(operation), origin);
        } else if text == "rust"
            && let Some(TokenTree::Group(block)) = peek(pending, 0)
            && block.delimiter() == Delimiter::Brace
        {
            let (_, names) = rust_code::scan_block(&block.to_string()).unwrap_or_default();
            self.push(TokenKind::Rust(names), block.clone().into());
            pending.pop();
        } else {
            for (line, origin) in
                std::mem::take(&mut self.docs).into_iter().filter(|_| text == "pub")
            {
                self.push(TokenKind::Doc(line), origin);
            }
            self.push(TokenKind::word(text), origin);
        }
    }

    /// A `#` starts `#use`, an attribute or the name of an operation.
    fn hash(&mut self, origin: TokenTree, pending: &mut Vec<Pending>) {
        let inner = matches!(peek(pending, 0), Some(TokenTree::Punct(p)) if p.as_char() == '!');
        match peek(pending, usize::from(inner)) {
            Some(TokenTree::Ident(name)) if !inner && name == "use" => {
                pending.pop();
                let path = module_path(pending);
                let (Some(first), Some(last)) = (path.first(), path.last()) else {
                    return self.push(TokenKind::Symbol(Symbol::Use), origin);
                };
                let span = self.next_span();
                self.push(TokenKind::Symbol(Symbol::DoubleSemicolon), first.clone());
                self.origins[span.start as usize].last = last.span();
                self.uses.push(Use { path: path.into_iter().collect(), span });
            }
            Some(TokenTree::Group(attribute)) if attribute.delimiter() == Delimiter::Bracket => {
                let line = doc_line(attribute).ok_or_else(|| {
                    Diagnostic::error(self.next_span(), "an attribute cannot stand inside Eff code")
                        .help("put it before `mod`, or on the Rust item around the macro call")
                });
                pending.truncate(pending.len() - 1 - usize::from(inner));
                match line {
                    Ok(line) => self.docs.push((line, origin)),
                    Err(error) => self.push_checked(Err(error), origin),
                }
            }
            _ => self.push(TokenKind::Symbol(Symbol::Hash), origin),
        }
    }

    /// Regroups adjacent punctuation by Eff's rule, which is not Rust's.
    fn punctuation(&mut self, first: Punct, pending: &mut Vec<Pending>) {
        let mut run = vec![first];
        while let Some(TokenTree::Punct(next)) = peek(pending, 0)
            && adjoins(&run[run.len() - 1], next, &self.locator)
            && !matches!(next.as_char(), '#' | '\'')
            && !(next.as_char() == '$' && matches!(peek(pending, 1), Some(TokenTree::Ident(_))))
        {
            run.push(next.clone());
            pending.pop();
        }
        let text: String = run.iter().map(Punct::as_char).collect();
        let mut at = 0;
        while at < text.len() {
            let origin = run[at].clone().into();
            let found = TokenKind::punctuation(&text[at..]);
            at += found.as_ref().map_or(1, |(_, length)| *length);
            let stray = || Diagnostic::error(self.next_span(), "unexpected character `'`");
            self.push_checked(found.map(|(kind, _)| kind).ok_or_else(stray), origin);
            self.origins[self.tokens.len() - 1].last = run[at - 1].span();
        }
    }
}

/// The body of a `macro_rules!` keeps spacing only within Rust's own operators, and generated code
/// has no positions. Some pairs can mean nothing else, and so need neither.
fn adjoins(left: &Punct, right: &Punct, locator: &Locator) -> bool {
    left.spacing() == Spacing::Joint
        || matches!(
            (left.as_char(), right.as_char()),
            (':', '=') | (';', ';') | ('+' | '-' | '*' | '/', '.')
        )
        || (locator.is_exact()
            && left.span().end() == right.span().start()
            && left.span().start() != right.span().start())
}

fn literal(literal: &Literal, span: Span) -> Result<TokenKind, Diagnostic> {
    let text = literal.to_string();
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return TokenKind::number(&text, span);
    }
    match string::read(literal) {
        Some(RustString { value, has_suffix: false }) => Ok(TokenKind::String(value)),
        Some(_) => Err(Diagnostic::error(span, "a string takes no suffix")
            .help("put a space after the closing quote")),
        None => Err(token::no_characters(span)),
    }
}

/// The text of `[doc = "text"]`.
fn doc_line(attribute: &Group) -> Option<String> {
    let mut inside = attribute.stream().into_iter().map(unwrap_fragment).collect_vec();
    if let [TokenTree::Group(meta)] = &inside[..] {
        inside = meta.stream().into_iter().collect_vec();
    }
    match &inside[..] {
        [TokenTree::Ident(doc), _, TokenTree::Literal(text)] if doc == "doc" => {
            Some(string::read(text)?.value)
        }
        _ => None,
    }
}
