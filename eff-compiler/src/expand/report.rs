//! Diagnostics as Rust code that makes stable rustc show them on the user's tokens.

use std::fmt::Write;

use backend::boundary::RustTokens;
use base::diagnostic::{Diagnostic, Lint, Severity};
use base::source::{Location, SourceId, Sources, Span};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::callback;
use super::error::compile_error;

/// What a call with errors expands to. It has no type, and so causes no other error.
pub fn errors(diagnostics: &[Diagnostic], sources: &Sources, rust: &RustTokens) -> TokenStream {
    let errors = diagnostics.iter().filter(|each| each.severity == Severity::Error).map(|error| {
        compile_error(
            rust.span(error.span),
            rust.last_span(error.span),
            &text(error, sources, rust),
        )
    });
    // One macro call is at home among items, statements, expressions and types alike.
    let failure = quote!(::core::concat! { #(#errors),* });
    match &rust.module {
        Some(header) => callback::failed_module(header, &failure),
        None => failure,
    }
}

/// An item for each error. rust-analyzer would show only the first of those in one macro call.
pub fn errors_for_editor(
    diagnostics: &[Diagnostic],
    sources: &Sources,
    rust: &RustTokens,
) -> TokenStream {
    let errors = diagnostics.iter().filter(|each| each.severity == Severity::Error).map(|error| {
        let start = start_of(rust.span(error.span));
        compile_error(start, start, &text(error, sources, rust))
    });
    errors.collect()
}

/// An empty span. With that of a whole token, hover and go to definition would find `compile_error`.
fn start_of(span: proc_macro2::Span) -> proc_macro2::Span {
    extern crate proc_macro;
    if proc_macro::is_available() { span.unwrap().start().into() } else { span }
}

/// An item that raises the warnings, if there are any.
pub fn warnings(
    warnings: &[Diagnostic],
    sources: &Sources,
    rust: &RustTokens,
) -> Option<TokenStream> {
    if warnings.is_empty() {
        return None;
    }
    let attributes = rust.module.iter().flat_map(|module| &module.attributes);
    let levels: Vec<_> = attributes.filter(|attribute| applies_to_warnings(attribute)).collect();
    let warnings = warnings.iter().map(|warning| {
        let mut note = text(warning, sources, rust);
        if let Some(name) = warning.lint.map(Lint::name) {
            write!(note, "\nnote: to allow it, start the call with `#![allow({name})]`").ok();
        }
        let span = rust.span(warning.span);
        let level = (!warning.lint.is_some_and(Lint::obeys_rust))
            .then(|| quote_spanned!(span=> #[warn(warnings, deprecated)]));
        let name = quote_spanned!(span=> eff_warning);
        quote!(#level const _: () = {
            #[deprecated(note = #note)]
            macro_rules! #name { () => {}; }
            #name!();
        };)
    });
    Some(quote!(#(#levels)* const _: () = { #(#warnings)* };))
}

fn applies_to_warnings(attribute: &TokenStream) -> bool {
    let text = attribute.to_string();
    let name = text.trim_start_matches(['#', '[', ' ']);
    ["allow", "expect", "warn", "deny", "forbid"].iter().any(|level| name.starts_with(level))
}

/// The whole message. rustc shows one span, so the others are spelt out.
fn text(diagnostic: &Diagnostic, sources: &Sources, rust: &RustTokens) -> String {
    let mut text = diagnostic.message.clone();
    if !sources.is_inline(diagnostic.span) {
        excerpt(&mut text, diagnostic.span, sources);
    } else if diagnostic.span.source != SourceId::MAIN
        && let Some(position) = position(diagnostic.span, sources)
    {
        write!(text, "\n --> {position}").ok();
    }
    for note in &diagnostic.notes {
        write!(text, "\nnote: {}", note.message).ok();
        if let Some(position) = note.span.and_then(|span| position(span, sources)) {
            write!(text, " ({position})").ok();
        }
    }
    if let Some(help) = for_raw_keyword(diagnostic, rust).or(diagnostic.help.clone()) {
        write!(text, "\nhelp: {help}").ok();
    }
    text
}

/// Rust programmers write `r#loop` from habit, and rust-analyzer completes such a name that way.
fn for_raw_keyword(diagnostic: &Diagnostic, rust: &RustTokens) -> Option<String> {
    let word =
        rust.raw_keyword(diagnostic.span).filter(|_| diagnostic.severity == Severity::Error)?;
    Some(format!("for the name, write `{word}`: in Eff, `r#{word}` is an operation of `r`"))
}

/// rust-analyzer may tell a macro neither the file that it is in nor the lines of its tokens.
fn position(span: Span, sources: &Sources) -> Option<String> {
    (!sources[span.source].name.is_empty()).then(|| sources.position(span))
}

/// Appends the position and the line of a place in a file, as rustc would show them.
fn excerpt(text: &mut String, span: Span, sources: &Sources) {
    const CONTEXT: usize = 100;
    let Location { line, column } = sources.location(span);
    let source = sources[span.source].text().unwrap_or_default();
    let whole = source.split('\n').nth(line as usize - 1).unwrap_or_default();
    let hidden = (column as usize - 1).saturating_sub(CONTEXT);
    let shown = whole.chars().skip(hidden).take(2 * CONTEXT);
    let shown: String =
        shown.map(|character| if character.is_control() { ' ' } else { character }).collect();
    let indent = " ".repeat(column as usize - 1 - hidden);
    let marked = sources.snippet(span).and_then(|marked| marked.lines().next()).unwrap_or_default();
    let carets = "^".repeat(marked.chars().count().clamp(1, CONTEXT));
    let margin = " ".repeat(line.to_string().len());
    let position = sources.position(span);
    write!(text, "\n{margin}--> {position}\n{line} | {shown}\n{margin} | {indent}{carets}").ok();
}
