//! Reads a program's files and splices them in at each `#use`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use base::diagnostic::{Diagnostic, Setting};
use base::limits;
use base::source::{Source, SourceId, Sources, Span};

use super::ast::{Phrase, PhraseKind, Use};
use super::decode::{Undecodable, decode};
use super::error::SyntaxError;
use super::token::{self, Mark, Token};
use super::{parser, text_lexer};
use crate::loader::Loader;

/// Gathers the phrases of a whole program.
pub struct Reader<'a> {
    loader: &'a dyn Loader,
    pub sources: Sources,
    pub phrases: Vec<Phrase>,
    pub errors: Vec<Diagnostic>,
    /// What the program says of its warnings, in order.
    pub settings: Vec<Setting>,
    /// Each path at which a file was found, with its links left in.
    pub paths: Vec<PathBuf>,
    /// Whether some text could not be read at all, so that nothing is known of what it defines.
    pub is_partial: bool,
    /// The files that are being spliced, outermost first, each with the name that messages use.
    open: Vec<(PathBuf, String)>,
    seen: HashSet<PathBuf>,
    /// That of the latest `#use`.
    mark: Mark,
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
            settings: Vec::new(),
            paths: Vec::new(),
            is_partial: false,
            open: Vec::new(),
            seen: HashSet::new(),
            mark: Mark::NONE,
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
            return self.give_up(SyntaxError::TooManyTokens.at(tokens[0].span));
        }
        for phrase in parser::parse(tokens, &mut self.errors) {
            match phrase.kind {
                PhraseKind::Use(Use { path, span, mark }) => {
                    self.mark = mark;
                    let (real, shown) =
                        (directory.real.join(path.real), directory.shown.join(path.shown));
                    self.load(&real, &shown, Some(span));
                }
                PhraseKind::Levels(settings) => self.settings.extend(settings),
                _ => self.phrases.push(phrase),
            }
        }
    }

    fn load(&mut self, path: &Path, shown: &Path, used_at: Option<Span>) {
        let (canonical, file) = (self.loader.canonical(path), &shown.display().to_string());
        let error = if let Some(at) = self.open.iter().position(|(open, _)| *open == canonical) {
            SyntaxError::Cycle(self.open[at..].iter().map(|(_, name)| name.as_str()).collect())
        } else if self.seen.contains(&canonical) {
            return self.paths.push(path.into());
        } else if self.is_over_a_limit() {
            return;
        } else if self.open.len() >= limits::USE_DEPTH {
            SyntaxError::ChainTooLong
        } else {
            let cause = match self.loader.read(path) {
                Ok(bytes) => return self.splice_file(path, shown, used_at, &bytes),
                Err(error) => error.kind(),
            };
            let is_inline = used_at.is_some_and(|span| self.sources.is_inline(span));
            let starts_at_crate = is_inline && shown.is_relative() && path.ends_with(shown);
            SyntaxError::Unreadable { file, cause, starts_at_crate }
        };
        let error = error.at(used_at.unwrap_or_else(|| Span {
            source: self.sources.add(Source::from_text(file, "")),
            start: 0,
            end: 0,
        }));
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
        self.paths.push(path.into());
        let name = shown.display().to_string();
        let Some(source) = self.add_source(&name, &canonical, used_at, bytes) else { return };
        let text = self.sources[source].text().unwrap_or_default();
        match text_lexer::lex(source, text, 0, &mut self.errors) {
            Some(mut tokens) => {
                token::inherit(&mut tokens, self.mark);
                let [real, shown] = [path, shown].map(|file| file.parent().unwrap_or(file));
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
            SyntaxError::TooManyBytes(name).at(used_at.unwrap_or_else(|| add(String::new())))
        } else {
            match decode(bytes) {
                Ok(text) => return Some(add(text).source),
                Err(Undecodable { before, cause }) => {
                    SyntaxError::Undecodable { file: name, cause }.at(add(before))
                }
            }
        };
        self.give_up(error);
        None
    }
}
