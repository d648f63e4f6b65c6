//! Diagnostics on standard error, in colour if that is a terminal.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use eff_compiler::diagnostic::{Diagnostic, Severity};
use eff_compiler::source::{Sources, Span};

/// Shows an error that has no place in the program.
pub fn error(message: &str) {
    show(&[Group::with_title(Level::ERROR.primary_title(message))], "");
}

pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let quoted = |span: Span, kind: AnnotationKind| {
        let source = &sources[span.source];
        let annotation = kind.span(span.start as usize..span.end as usize);
        Snippet::source(source.text().unwrap_or_default()).path(&source.name).annotation(annotation)
    };
    let mut title = level.primary_title(&diagnostic.message);
    if let Some(lint) = diagnostic.lint {
        title = title.id(lint.name());
    }
    let mut groups = vec![title.element(quoted(diagnostic.span, AnnotationKind::Primary))];
    for note in &diagnostic.notes {
        let group = Group::with_title(Level::NOTE.secondary_title(&note.message));
        groups.push(group.elements(note.span.map(|span| quoted(span, AnnotationKind::Context))));
    }
    groups.extend(
        diagnostic.help.iter().map(|help| Group::with_title(Level::HELP.secondary_title(help))),
    );
    show(&groups, "\n");
}

fn show(groups: &[Group], gap: &str) {
    // With standard error closed, there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{}{gap}", Renderer::styled().render(groups));
}
