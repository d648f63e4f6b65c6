//! A module's source as one string, which its macro hands to the calls that use it.
//!
//! An archive holds the module and all that it uses, each after what it uses in turn. It is a
//! sequence of fields, each with its length and a colon before it.

use std::fmt::{Display, Write};
use std::str::FromStr;

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::source::{Location, Source, SourceId, Sources, Span};
use base::typed::Import;

use super::ast::{Phrase, PhraseKind};
use super::token::{Symbol, Token, TokenKind};
use super::{parser, text_lexer};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One module's macro call.
#[derive(Clone)]
pub struct Unit {
    /// Tells it from every other module, and names its macro.
    pub id: String,
    pub name: String,
    pub send: bool,
    /// The `id` of each module that it names in a `#use`.
    pub uses: Vec<String>,
    /// The Rust file that it is in.
    pub file: String,
    /// They follow the module's name, which has the first location.
    pub tokens: Vec<Token>,
    pub locations: Vec<Location>,
    pub files: Vec<File>,
}

#[derive(Clone)]
pub struct File {
    name: String,
    text: String,
    /// Which of the unit's sources has its `#use`, and where.
    used_at: (u32, u32),
}

/// A module that a program uses, parsed.
pub struct Imported {
    pub import: Import,
    pub phrases: Vec<Phrase>,
    /// The indices, among the program's imports, of the modules that it names in turn.
    pub uses: Vec<usize>,
}

impl Unit {
    /// Takes in the files that the program being compiled has read for itself.
    pub fn add_files(&mut self, sources: &Sources) {
        let mut own = vec![SourceId::MAIN];
        for (id, source) in sources.iter().filter(|(_, source)| source.path.is_some()) {
            let (Some(text), Some(span)) = (source.text(), source.used_at) else { continue };
            let user = own.iter().position(|&own| own == span.source).unwrap_or(0) as u32;
            self.files.push(File {
                name: source.name.clone(),
                text: text.into(),
                used_at: (user, span.start),
            });
            own.push(id);
        }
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
        (Import { name: self.name.clone(), send: self.send, sources }, phrases)
    }

    fn splice(
        &self,
        first: SourceId,
        tokens: &[Token],
        phrases: &mut Vec<Phrase>,
        errors: &mut Vec<Diagnostic>,
    ) {
        for phrase in parser::parse(tokens, errors) {
            let PhraseKind::Use(path) = &phrase.kind else {
                phrases.push(phrase);
                continue;
            };
            // A file that was spliced earlier has no entry for this place.
            let place = (path.span.source.0 - first.0, path.span.start);
            let Some(index) = self.files.iter().position(|file| file.used_at == place) else {
                continue;
            };
            let source = SourceId(first.0 + 1 + index as u32);
            if let Some(tokens) = text_lexer::lex(source, &self.files[index].text, 0, errors) {
                self.splice(first, &tokens, phrases, errors);
            }
        }
    }
}

pub fn write(units: &[Unit]) -> String {
    let mut out = Writer(String::new());
    out.field(VERSION);
    out.list(units, |out, unit| {
        for &field in &[&unit.id, &unit.name, &unit.file] {
            out.field(field);
        }
        out.field(unit.send);
        out.list(&unit.uses, |out, id| out.field(id));
        out.list(&unit.locations, |out, location| {
            out.field(location.line);
            out.field(location.column);
        });
        out.list(&unit.tokens, |out, token| {
            out.field(token.indent.unwrap_or(0));
            out.field(spell(&token.kind));
        });
        out.list(&unit.files, |out, file| {
            for &field in &[&file.name, &file.text] {
                out.field(field);
            }
            out.field(file.used_at.0);
            out.field(file.used_at.1);
        });
    });
    out.0
}

/// `None` if another version of the compiler wrote it.
pub fn read(text: &str) -> Option<Vec<Unit>> {
    let mut input = Reader(text);
    (input.field::<String>()? == VERSION).then_some(())?;
    input.list(|input| {
        let (id, name, file, send) =
            (input.field()?, input.field()?, input.field()?, input.field()?);
        let uses = input.list(Reader::field)?;
        let locations =
            input.list(|input| Some(Location { line: input.field()?, column: input.field()? }))?;
        let mut start = 0;
        let tokens = input.list(|input| {
            start += 1;
            let span = Span { source: SourceId::MAIN, start, end: start + 1 };
            let indent = Some(input.field()?).filter(|&indent| indent > 0);
            Some(Token { kind: unspell(&input.field::<String>()?)?, span, indent })
        })?;
        let files = input.list(|input| {
            Some(File {
                name: input.field()?,
                text: input.field()?,
                used_at: (input.field()?, input.field()?),
            })
        })?;
        Some(Unit { id, name, send, uses, file, tokens, locations, files })
    })
}

/// A letter for the kind of token, and then its text. Doc comments lose theirs.
fn spell(kind: &TokenKind) -> String {
    match kind {
        TokenKind::Symbol(symbol) => format!("k{}", symbol.text()),
        TokenKind::Name(text) => format!("n{text}"),
        TokenKind::Label(text) => format!("l{text}"),
        TokenKind::TypeVariable(text) => format!("t{text}"),
        TokenKind::Operator(text) => format!("o{text}"),
        TokenKind::Integer(number) => format!("i{number}"),
        TokenKind::Float(number) => format!("f{number:?}"),
        TokenKind::String(text) => format!("s{text}"),
        TokenKind::Input(text) => format!("v{text}"),
        TokenKind::Primitive(text) => format!("p{text}"),
        TokenKind::Rust(names) => format!("r{}", names.join("\n")),
        TokenKind::Doc(_) => "d".into(),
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
        "s" => TokenKind::String(text.into()),
        "v" => TokenKind::Input(text.into()),
        "p" => TokenKind::Primitive(text.into()),
        "r" => TokenKind::Rust(text.lines().map(String::from).collect_vec()),
        "d" => TokenKind::Doc(String::new()),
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
