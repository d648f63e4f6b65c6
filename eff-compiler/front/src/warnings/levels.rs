//! Whether a warning is allowed, given, or denied and so an error.

use std::collections::HashMap;

use base::diagnostic::{Diagnostic, Level, Lint, Lints, Setting, Severity};
use base::source::{SourceId, Sources, Span};

/// For each kind and each source, or none for the command's flags, the settings in order.
type Index<'s> = HashMap<(Lint, Option<SourceId>), Vec<&'s Setting>>;

/// The errors that the denied warnings become, and the warnings that are left.
pub fn apply(
    warnings: Vec<Diagnostic>,
    settings: &[Setting],
    sources: &Sources,
) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
    let mut index = Index::new();
    for setting in settings {
        let lints = match &setting.lints {
            Lints::All => Lint::ALL,
            Lints::Only(lint) => std::slice::from_ref(lint),
        };
        for &lint in lints {
            index.entry((lint, setting.span.map(|span| span.source))).or_default().push(setting);
        }
    }
    let (mut denied, mut left) = (Vec::new(), Vec::new());
    for warning in warnings {
        match warning.lint.and_then(|lint| in_force(&index, lint, warning.span, sources)) {
            Some(Setting { level: Level::Allow, .. }) => {}
            Some(Setting { level: Level::Deny, span, .. }) => {
                let place = if span.is_some() { "here" } else { "by `--deny`" };
                let error = Diagnostic { severity: Severity::Error, ..warning };
                denied.push(error.note(*span, format!("this warning is denied {place}")));
            }
            _ => left.push(warning),
        }
    }
    (denied, left)
}

/// The last setting before a place, or else before the `#use` that leads there, or else a flag.
fn in_force<'s>(index: &Index<'s>, lint: Lint, at: Span, sources: &Sources) -> Option<&'s Setting> {
    let mut places = std::iter::successors(Some(at), |at| sources[at.source].used_at);
    let written = places.find_map(|at| {
        let settings = index.get(&(lint, Some(at.source)))?;
        settings[..settings.partition_point(|setting| setting.span < Some(at))].last()
    });
    written.or_else(|| index.get(&(lint, None))?.last()).copied()
}
