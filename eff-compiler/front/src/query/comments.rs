//! The documentation of a definition: its `///` lines, or in a text the `(** … *)` before it.

use base::source::{Sources, Span};
use base::typed::Attributes;

pub fn docs(attributes: &Attributes, name: Span, sources: &Sources) -> String {
    let lines: Vec<&str> = match sources[name.source].text() {
        Some(text) => before(text, name).unwrap_or_default().lines().map(str::trim).collect(),
        None => attributes.docs.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect(),
    };
    lines.join("\n")
}

/// The comment that only the start of a definition parts from its name.
fn before(text: &str, name: Span) -> Option<&str> {
    let text = text.get(..name.start as usize)?;
    let starts_definition = |word: &str| {
        let words = ["let", "rec", "and", "type", "operation", "instance", "effect", "pub", "|"];
        words.contains(&word) || word.starts_with('\'') || word.starts_with("('")
    };
    let mut rest = text.trim_end();
    while !rest.ends_with("*)") {
        let word = rest.split_whitespace().next_back().filter(|word| starts_definition(word))?;
        rest = rest[..rest.len() - word.len()].trim_end();
    }
    let comment = &rest[rest.rfind("(*")?..];
    Some(comment.strip_prefix("(**")?.strip_suffix("*)")?.trim())
}
