//! A module's source as one string, which its macro hands to the calls that use it.
//!
//! An archive holds the module and all that it uses, each after what it uses in turn. It is a
//! sequence of fields, each with its length and a colon before it.

use std::fmt::{Display, Write};
use std::str::FromStr;

use base::diagnostic::Diagnostic;
use base::source::{Location, Source, SourceId, Sources, Span};
use base::typed::Import;

use super::ast::{self, Phrase, PhraseKind};
use super::token::{self, Attribute, AttributeKind, Mark, Symbol, Token, TokenKind};
use super::{parser, text_lexer};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One module's macro call.
#[derive(Clone)]
pub struct Unit {
    /// Tells it from every other module, and names its macro.
    pub id: String,
    /// Tells its crate from every other.
    pub home: String,
    pub name: String,
    pub send: bool,
    pub uses: Vec<Use>,
    /// The Rust file that it is in.
    pub file: String,
    /// They follow the module's name, which has the first location.
    pub tokens: Vec<Token>,
    pub locations: Vec<Location>,
    pub files: Vec<File>,
}

/// `#use path::to::module [as name]`.
#[derive(Clone, PartialEq)]
pub struct Use {
    /// The module's [`Unit::id`].
    pub id: String,
    /// What stands before the dot in a qualified name.
    pub qualifier: String,
    /// Whether its names need no qualifier.
    pub is_open: bool,
}

#[derive(Clone)]
pub struct File {
    name: String,
    pub text: String,
    /// Which of the unit's sources has its `#use`, and where.
    used_at: (u32, u32),
}

impl Unit {
    /// The files that the program being compiled has read for itself.
    pub fn files_of(sources: &Sources) -> Vec<File> {
        let (mut own, mut files) = (vec![SourceId::MAIN], Vec::new());
        for (id, source) in sources.iter().filter(|(_, source)| source.path.is_some()) {
            let (Some(text), Some(span)) = (source.text(), source.used_at) else { continue };
            let user = own.iter().position(|&own| own == span.source).unwrap_or(0) as u32;
            files.push(File {
                name: source.name.clone(),
                text: text.into(),
                used_at: (user, span.start),
            });
            own.push(id);
        }
        files
    }

    /// Adds the unit's sources to those of a program that uses it at `used_at`.
    pub fn parse(
        &self,
        used_at: Span,
        sources: &mut Sources,
        errors: &mut Vec<Diagnostic>,
    ) -> (Import, Vec<Phrase>) {
        let mut add = |mut source: Source| {
            source.used_at = Some(used_at);
            sources.add(source)
        };
        let first = add(Source::from_tokens(self.file.clone(), self.locations.clone()));
        let last =
            self.files.iter().map(|file| add(Source::from_text(&*file.name, &*file.text))).last();
        let mut tokens = self.tokens.clone();
        for token in &mut tokens {
            token.span.source = first;
        }
        let mut phrases = Vec::new();
        self.splice(first, &tokens, &mut phrases, errors);
        let sources = first..SourceId(last.unwrap_or(first).0 + 1);
        (Import { name: self.name.clone(), send: self.send, sources, decided: Vec::new() }, phrases)
    }

    fn splice(
        &self,
        first: SourceId,
        tokens: &[Token],
        phrases: &mut Vec<Phrase>,
        errors: &mut Vec<Diagnostic>,
    ) {
        for phrase in parser::parse(tokens, errors) {
            let PhraseKind::Use(ast::Use { span, mark, .. }) = phrase.kind else {
                if !matches!(phrase.kind, PhraseKind::Levels(_)) {
                    phrases.push(phrase);
                }
                continue;
            };
            // A file that was spliced earlier has no entry for this place.
            let place = (span.source.0 - first.0, span.start);
            let Some(index) = self.files.iter().position(|file| file.used_at == place) else {
                continue;
            };
            let source = SourceId(first.0 + 1 + index as u32);
            if let Some(mut tokens) = text_lexer::lex(source, &self.files[index].text, 0, errors) {
                token::inherit(&mut tokens, mark);
                self.splice(first, &tokens, phrases, errors);
            }
        }
    }
}

pub fn write(units: &[Unit]) -> String {
    let mut out = Writer(String::new());
    out.field(VERSION);
    out.list(units, |out, unit| {
        for field in [&unit.id, &unit.home, &unit.name, &unit.file] {
            out.field(field);
        }
        out.field(unit.send);
        out.list(&unit.uses, |out, used| {
            out.field(&used.id);
            out.field(&used.qualifier);
            out.field(used.is_open);
        });
        out.list(&unit.locations, |out, location| {
            out.field(location.line);
            out.field(location.column);
        });
        out.list(&unit.tokens, write_token);
        out.list(&unit.files, |out, file| {
            out.field(&file.name);
            out.field(&file.text);
            out.field(file.used_at.0);
            out.field(file.used_at.1);
        });
    });
    out.0
}

/// `None` if another version of the compiler wrote it.
pub fn read(text: &str) -> Option<Vec<Unit>> {
    let mut input = Reader(text);
    if input.field::<String>()? != VERSION {
        return None;
    }
    input.list(|input| {
        let (id, home, name) = (input.field()?, input.field()?, input.field()?);
        let (file, send) = (input.field()?, input.field()?);
        let uses = input.list(|input| {
            Some(Use { id: input.field()?, qualifier: input.field()?, is_open: input.field()? })
        })?;
        let locations =
            input.list(|input| Some(Location { line: input.field()?, column: input.field()? }))?;
        let tokens = input.list(read_token)?;
        let files = input.list(|input| {
            Some(File {
                name: input.field()?,
                text: input.field()?,
                used_at: (input.field()?, input.field()?),
            })
        })?;
        Some(Unit { id, home, name, send, uses, file, tokens, locations, files })
    })
}

/// A `cfg` is written as its module found it. Attributes for Rust stay behind.
fn write_token(out: &mut Writer, token: &Token) {
    out.field(spell(&token.kind));
    out.field(token.span.start);
    out.field(token.mark.0);
    let attributes = token.attributes.iter().filter_map(|attribute| match &attribute.kind {
        AttributeKind::Doc(line) => Some(format!("d{line}")),
        AttributeKind::Cfg(holds) => Some(format!("c{holds}")),
        AttributeKind::Rust => None,
    });
    out.list(&attributes.collect::<Vec<_>>(), |out, attribute| out.field(attribute));
}

/// Layout is left out, since it serves only errors and the module has none.
fn read_token(input: &mut Reader) -> Option<Token> {
    let (kind, start) = (unspell(&input.field::<String>()?)?, input.field()?);
    let (span, mark) =
        (Span { source: SourceId::MAIN, start, end: start + 1 }, Mark(input.field()?));
    let attributes = input.list(|input| {
        let kind = match input.field::<String>()?.split_at_checked(1)? {
            ("c", holds) => AttributeKind::Cfg(holds.parse().ok()?),
            (_, line) => AttributeKind::Doc(line.into()),
        };
        Some(Attribute { kind, span })
    })?;
    Some(Token { kind, span, indent: None, mark, attributes })
}

/// A letter for the kind of token, and then its text.
fn spell(kind: &TokenKind) -> String {
    match kind {
        TokenKind::Symbol(symbol) => format!("k{}", symbol.text()),
        TokenKind::Name(text) => format!("n{text}"),
        TokenKind::Label(text) => format!("l{text}"),
        TokenKind::TypeVariable(text) => format!("t{text}"),
        TokenKind::Operator(text) => format!("o{text}"),
        TokenKind::Integer(number) => format!("i{number}"),
        TokenKind::Float(number) => format!("f{number:?}"),
        TokenKind::Char(character) => format!("c{character}"),
        TokenKind::String(text) => format!("s{text}"),
        TokenKind::Input(text) => format!("v{text}"),
        TokenKind::Primitive(text) => format!("p{text}"),
        TokenKind::Rust(names) => format!("r{}", names.join("\n")),
        TokenKind::Path(path) => format!("s{}", path.shown),
        TokenKind::Invalid | TokenKind::End => "e".into(),
    }
}

fn unspell(spelt: &str) -> Option<TokenKind> {
    let (tag, text) = spelt.split_at_checked(1)?;
    Some(match tag {
        "k" => TokenKind::Symbol(Symbol::from_text(text)?),
        "n" => TokenKind::Name(text.into()),
        "l" => TokenKind::Label(text.into()),
        "t" => TokenKind::TypeVariable(text.into()),
        "o" => TokenKind::Operator(text.into()),
        "i" => TokenKind::Integer(text.parse().ok()?),
        "f" => TokenKind::Float(text.parse().ok()?),
        "c" => TokenKind::Char(text.parse().ok()?),
        "s" => TokenKind::String(text.into()),
        "v" => TokenKind::Input(text.into()),
        "p" => TokenKind::Primitive(text.into()),
        "r" => TokenKind::Rust(text.lines().map(String::from).collect()),

        _ => TokenKind::End,
    })
}

struct Writer(String);

impl Writer {
    fn field(&mut self, value: impl Display) {
        let text = value.to_string();
        let _ = write!(self.0, "{}:{text}", text.len());
    }

    fn list<T>(&mut self, items: &[T], item: impl Fn(&mut Self, &T)) {
        self.field(items.len());
        for each in items {
            item(self, each);
        }
    }
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn field<T: FromStr>(&mut self) -> Option<T> {
        let (length, rest) = self.0.split_once(':')?;
        let text;
        (text, self.0) = rest.split_at_checked(length.parse().ok()?)?;
        text.parse().ok()
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.field::<usize>()? {
            items.push(item(self)?);
        }
        Some(items)
    }
}
