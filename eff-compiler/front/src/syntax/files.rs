//! Reads a program's files and splices them in at each `#use`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Source, SourceId, Sources, Span};

use super::ast::{Phrase, PhraseKind};
use super::decode::decode;
use super::token::{self, Token};
use super::{parser, text_lexer};
use crate::loader::Loader;

/// Gathers the phrases of a whole program.
pub struct Reader<'a> {
    loader: &'a dyn Loader,
    pub sources: Sources,
    pub phrases: Vec<Phrase>,
    pub errors: Vec<Diagnostic>,
    /// Whether some text could not be read at all, so that nothing is known of what it defines.
    pub is_partial: bool,
    /// The files that are being spliced, outermost first, each with the name that messages use.
    open: Vec<(PathBuf, String)>,
    seen: Set<PathBuf>,
    bytes: usize,
    tokens: usize,
}

/// Where the paths in a `#use` start, on disk and as messages show it.
#[derive(Clone, Copy)]
struct Directory<'a> {
    real: &'a Path,
    shown: &'a Path,
}

impl<'a> Reader<'a> {
    pub fn new(loader: &'a dyn Loader) -> Self {
        Self {
            loader,
            sources: Sources::new(crate::prelude::TEXT),
            phrases: Vec::new(),
            errors: Vec::new(),
            is_partial: false,
            open: Vec::new(),
            seen: Set::new(),
            bytes: 0,
            tokens: 0,
        }
    }

    /// Reads the main file.
    pub fn file(mut self, path: &Path) -> Self {
        self.load(path, path, None);
        self
    }

    /// Reads `text` as if it were the main file.
    pub fn text(mut self, name: &str, text: &str) -> Self {
        self.splice_file(name.as_ref(), name.as_ref(), None, text.as_bytes());
        self
    }

    /// Reads a macro call in the crate at `root`.
    pub fn tokens(&mut self, tokens: &[Token], root: &Path) {
        self.splice(tokens, Directory { real: root, shown: Path::new("") });
    }

    fn splice(&mut self, tokens: &[Token], directory: Directory) {
        self.tokens += tokens.len() - 1;
        if self.tokens > limits::TOKENS {
            return self.give_up(token::too_many_tokens(tokens[0].span));
        }
        for phrase in parser::parse(tokens, &mut self.errors) {
            match phrase.kind {
                PhraseKind::Use(path) => self.load(
                    &directory.real.join(&path.text),
                    &directory.shown.join(&path.text),
                    Some(path.span),
                ),
                _ => self.phrases.push(phrase),
            }
        }
    }

    fn load(&mut self, path: &Path, shown: &Path, used_at: Option<Span>) {
        let canonical = self.loader.canonical(path);
        let message = if let Some(at) = self.open.iter().position(|(open, _)| *open == canonical) {
            let names = self.open[at..].mapped(|(_, name)| name.as_str());
            format!("`#use` goes round in a cycle: {} uses {}", names.join(" uses "), names[0])
        } else if self.seen.contains(&canonical) || self.is_over_a_limit() {
            return;
        } else if self.open.len() >= limits::USE_DEPTH {
            format!("this chain of `#use` is over the limit of {} files", limits::USE_DEPTH)
        } else {
            let cause = match self.loader.read(path) {
                Ok(bytes) => return self.splice_file(path, shown, used_at, &bytes),
                Err(error) if error.kind() == ErrorKind::NotFound => "there is no such file".into(),
                Err(error) if error.kind() == ErrorKind::IsADirectory => "it is a directory".into(),
                Err(error) => error.kind().to_string(),
            };
            format!("cannot read `{}`: {cause}", shown.display())
        };
        let error = match used_at {
            Some(span) if self.sources.is_inline(span) && shown.is_relative() => {
                Diagnostic::error(span, message).help("the path starts at the crate's `Cargo.toml`")
            }
            Some(span) => Diagnostic::error(span, message),
            None => {
                let source = self.sources.add(Source::from_text(shown.display().to_string(), ""));
                Diagnostic::error(Span { source, start: 0, end: 0 }, message)
            }
        };
        self.give_up(error);
    }

    fn give_up(&mut self, error: Diagnostic) {
        self.errors.push(error);
        self.is_partial = true;
    }

    fn is_over_a_limit(&self) -> bool {
        self.bytes > limits::BYTES || self.tokens > limits::TOKENS
    }

    fn splice_file(&mut self, path: &Path, shown: &Path, used_at: Option<Span>, bytes: &[u8]) {
        let canonical = self.loader.canonical(path);
        self.seen.insert(canonical.clone());
        let name = shown.display().to_string();
        let Some(source) = self.add_source(&name, &canonical, used_at, bytes) else { return };
        let text = self.sources[source].text().unwrap_or_default();
        match text_lexer::lex(source, text, 0, &mut self.errors) {
            Some(tokens) => {
                let [real, shown] = both([path, shown], |file| file.parent().unwrap_or(file));
                self.open.push((canonical, name));
                self.splice(&tokens, Directory { real, shown });
                self.open.pop();
            }
            None => self.is_partial = true,
        }
    }

    fn add_source(
        &mut self,
        name: &str,
        path: &Path,
        used_at: Option<Span>,
        bytes: &[u8],
    ) -> Option<SourceId> {
        let mut add = |text: String| {
            let end = text.len() as u32;
            let mut source = Source::from_text(name, text);
            (source.path, source.used_at) = (Some(path.into()), used_at);
            Span { source: self.sources.add(source), start: end, end }
        };
        self.bytes += bytes.len();
        let error = if self.bytes > limits::BYTES {
            let limit = limits::BYTES >> 20;
            let message = format!("`{name}` takes the program over the limit of {limit} MiB");
            Diagnostic::error(used_at.unwrap_or_else(|| add(String::new())), message)
        } else {
            match decode(bytes) {
                Ok(text) => return Some(add(text).source),
                Err(fault) => {
                    let message = format!("cannot read `{name}`: {}", fault.cause);
                    Diagnostic::error(add(fault.before), message).help("save the file as UTF-8")
                }
            }
        };
        self.give_up(error);
        None
    }
}
