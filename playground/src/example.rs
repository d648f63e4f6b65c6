//! The text in an editor: an Eff file, or a Rust file with calls of `eff!` in it.

use std::ops::Range;
use std::path::Path;

use eff_compiler::diagnostic::{Diagnostic, Severity};
use eff_compiler::query::{self, Index, Symbol};
use eff_compiler::source::{SourceId, Span};
use eff_compiler::{Alone, Calls, Checked, NoFiles, check_text};
use proc_macro2::{Group, TokenStream, TokenTree};
use serde_json::{Value, json};

use crate::harness::Harness;

pub struct Example<'a> {
    text: &'a str,
    pub programs: Vec<Program>,
    /// What is wrong outside any Eff.
    faults: Vec<(Range<usize>, &'static str)>,
    /// The Rust around the one call, if it does no more than print that call's value.
    pub harness: Option<Harness>,
}

pub enum Program {
    File(Box<Checked>),
    /// With the bytes of its braces.
    Call(Box<Alone>, Range<usize>),
}

impl Program {
    pub fn checked(&self) -> &Checked {
        match self {
            Self::File(checked) => checked,
            Self::Call(alone, _) => &alone.checked,
        }
    }

    fn bytes(&self, span: Span) -> Range<usize> {
        match self {
            Self::File(_) if span.source != SourceId::MAIN => 0..0,
            Self::File(_) => span.start as usize..span.end as usize,
            Self::Call(alone, _) => alone.bytes(span),
        }
    }

    /// The place, as the program's spans count, of the first token that ends after a byte.
    fn offset(&self, byte: usize) -> u32 {
        let Self::Call(alone, _) = self else { return byte as u32 };
        let mut spans = alone.call.tokens.iter().map(|token| token.span);
        spans.find(|&span| alone.bytes(span).end > byte).map_or(u32::MAX, |span| span.start)
    }
}

impl<'a> Example<'a> {
    pub fn eff(text: &'a str) -> Self {
        let programs = vec![Program::File(check_text("main.eff", text, &NoFiles).into())];
        Self { text, programs, faults: Vec::new(), harness: None }
    }

    pub fn rust(text: &'a str) -> Self {
        // Nothing else holds a span, and the texts of earlier requests would pile up.
        proc_macro2::extra::invalidate_current_thread_spans();
        let mut example = Self { text, programs: Vec::new(), faults: Vec::new(), harness: None };
        let tokens: TokenStream = match text.parse() {
            Ok(tokens) => tokens,
            Err(error) => {
                let fault =
                    "a bracket, a quote or a comment has no partner, or this is no Rust token";
                example.faults.push((error.span().byte_range(), fault));
                return example;
            }
        };
        let mut calls = Calls::default();
        for braces in bodies(tokens.clone()) {
            let bytes = braces.span().byte_range();
            match calls.next("src/main.rs", braces.stream()) {
                Some(alone) => example.programs.push(Program::Call(alone.into(), bytes)),
                None => {
                    let fault = "the page cannot read this call's header, `cfg` or `#use`";
                    example.faults.push((bytes.start..bytes.start + 1, fault));
                }
            }
        }
        Self { harness: Harness::read(tokens), ..example }
    }

    pub fn has_errors(&self) -> bool {
        !self.faults.is_empty() || self.programs.iter().any(|it| it.checked().program.is_none())
    }

    /// Each error and warning, with its notes.
    pub fn problems(&self) -> Value {
        let faults =
            self.faults.iter().map(|(bytes, fault)| self.problem(bytes.clone(), true, fault));
        let said = self.programs.iter().flat_map(|program| {
            program.checked().diagnostics.iter().map(|each| {
                let is_error = each.severity == Severity::Error;
                self.problem(program.bytes(each.span), is_error, &self.words(each, program))
            })
        });
        faults.chain(said).collect()
    }

    fn problem(&self, bytes: Range<usize>, is_error: bool, message: &str) -> Value {
        let severity = if is_error { "error" } else { "warning" };
        let (from, to, line) =
            (self.units(bytes.start), self.units(bytes.end), self.line(bytes.start));
        json!({ "from": from, "to": to, "line": line, "severity": severity, "message": message })
    }

    fn words(&self, diagnostic: &Diagnostic, program: &Program) -> String {
        let notes =
            diagnostic.notes.iter().map(|note| match note.span.filter(|it| !it.in_prelude()) {
                Some(span) => format!(
                    "\nnote: {} (line {})",
                    note.message,
                    self.line(program.bytes(span).start)
                ),
                None => format!("\nnote: {}", note.message),
            });
        let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
        [diagnostic.message.clone()].into_iter().chain(notes).chain(help).collect()
    }

    /// The name that covers an offset, or null.
    pub fn hover(&self, offset: usize) -> Value {
        let byte = self.byte(offset);
        let found = self.index_at(byte).and_then(|(program, index)| {
            let (span, symbol) = index.at(program.offset(byte)).next()?;
            let bytes = Some(program.bytes(span)).filter(|bytes| bytes.contains(&byte))?;
            Some(json!({ "from": self.units(bytes.start), "to": self.units(bytes.end), "symbol": describe(symbol) }))
        });
        found.unwrap_or_default()
    }

    /// What a word that starts at an offset may be.
    pub fn completions(&self, offset: usize) -> Value {
        let byte = self.byte(offset);
        let Some((program, index)) = self.index_at(byte) else { return json!([]) };
        let symbols = index.completions(program.offset(byte)).into_iter();
        symbols
            .filter(|symbol| symbol.name.starts_with(char::is_alphabetic))
            .map(describe)
            .collect()
    }

    fn index_at(&self, byte: usize) -> Option<(&Program, Index)> {
        self.programs.iter().find_map(|program| {
            let mut call = match program {
                Program::File(_) => query::text_as_call("main.eff", self.text),
                Program::Call(alone, braces) if braces.contains(&byte) => alone.call.clone(),
                Program::Call(..) => return None,
            };
            Some((program, query::analyse(&mut call, Path::new(""), &NoFiles).index))
        })
    }

    fn before(&self, byte: usize) -> &str {
        &self.text[..self.text.floor_char_boundary(byte)]
    }

    fn units(&self, byte: usize) -> usize {
        self.before(byte).encode_utf16().count()
    }

    fn line(&self, byte: usize) -> usize {
        self.before(byte).matches('\n').count() + 1
    }

    fn byte(&self, mut units: usize) -> usize {
        let is_reached = |&(_, character): &(usize, char)| {
            let left = units.checked_sub(character.len_utf16());
            units = left.unwrap_or(0);
            left.is_none()
        };
        self.text.char_indices().find(is_reached).map_or(self.text.len(), |(byte, _)| byte)
    }
}

fn describe(Symbol { name, kind, signature, docs, .. }: &Symbol) -> Value {
    json!({ "name": name, "kind": format!("{kind:?}"), "signature": signature, "docs": docs })
}

/// The brackets after each `eff!`, in order.
fn bodies(tokens: TokenStream) -> Vec<Group> {
    let (trees, mut found) = (Vec::from_iter(tokens), Vec::new());
    for (at, tree) in trees.iter().enumerate() {
        match (&trees[..at], tree) {
            ([.., TokenTree::Ident(name), TokenTree::Punct(bang)], TokenTree::Group(body))
                if name == "eff" && bang.as_char() == '!' =>
            {
                found.push(body.clone())
            }
            (_, TokenTree::Group(group)) => found.extend(bodies(group.stream())),
            _ => {}
        }
    }
    found
}
