//! The stages in order: from text or tokens to a checked program.

use std::path::Path;

use base::collections::*;
use base::diagnostic::{Diagnostic, Severity};
use base::limits;
use base::source::{Source, SourceId, Sources, Span};
use base::typed::{Module, Program};

use crate::loader::Loader;
use crate::patterns;
use crate::syntax::archive::{Imported, Unit};
use crate::syntax::files::Reader;
use crate::syntax::token::Token;
use crate::{effects, infer};

/// What checking a program found.
#[derive(Debug)]
pub struct Checked {
    pub sources: Sources,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Present only if there is no error.
    pub program: Option<Program>,
    /// The types of the phrases and of the exports. Its errors have moved to `diagnostics`.
    pub effects: effects::Report,
}

/// Checks the program in a file. A file that cannot be read is an error at its own empty text.
pub fn check_file(path: &Path, loader: &dyn Loader) -> Checked {
    limits::on_large_stack(|| Checked::skeletons(Reader::new(loader).file(path)).with_effects())
}

/// Checks `text` as if it were the file `name`.
pub fn check_text(name: &str, text: &str, loader: &dyn Loader) -> Checked {
    limits::on_large_stack(|| {
        Checked::skeletons(Reader::new(loader).text(name, text)).with_effects()
    })
}

/// Like [`check_text`], but stops before the effect system, so that operations may escape.
pub fn check_skeletons(name: &str, text: &str, loader: &dyn Loader) -> Checked {
    limits::on_large_stack(|| Checked::skeletons(Reader::new(loader).text(name, text)))
}

/// The input of a macro call, lexed.
pub struct Call {
    pub source: Source,
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    pub module: Option<Module>,
    /// The modules that it needs, directly or not, each with the `#use` that led to it.
    pub imports: Vec<(Unit, Span)>,
    /// The indices in `imports` of those that it names itself.
    pub uses: Vec<usize>,
}

/// Checks a macro call in the crate at `root`. The caller provides the large stack.
pub fn check_call(call: Call, root: &Path, loader: &dyn Loader) -> Checked {
    let mut reader = Reader::new(loader);
    reader.sources.add(call.source);
    reader.errors = call.errors;
    let place = |id: &String| call.imports.iter().position(|(unit, _)| unit.id == *id);
    let imports = call.imports.iter().map(|(unit, used_at)| {
        let (import, phrases) = unit.parse(*used_at, &mut reader.sources, &mut reader.errors);
        Imported { import, phrases, uses: unit.uses.iter().filter_map(place).collect_vec() }
    });
    let imports = imports.collect_vec();
    if reader.errors.is_empty() {
        reader.tokens(&call.tokens, root);
    }
    let exports = reader.phrases.iter().filter_map(|phrase| phrase.export.as_ref());
    for export in
        exports.filter(|export| call.module.is_none() && export.span.source == SourceId::MAIN)
    {
        let error = Diagnostic::error(export.span, "only a module has exports");
        reader.errors.push(error.help("remove `pub`, or write `eff! { mod name { ... } }`"));
    }
    let mut checked = Checked::importing(reader, (&imports, &call.uses));
    if let Some(program) = &mut checked.program {
        program.module = call.module;
    }
    checked.with_effects()
}

impl Checked {
    fn skeletons(reader: Reader) -> Self {
        Self::importing(reader, (&[], &[]))
    }

    /// Infers skeletons and checks patterns, if the program parsed.
    fn importing(
        Reader { sources, phrases, errors, .. }: Reader,
        imports: (&[Imported], &[usize]),
    ) -> Self {
        let start = Span { source: SourceId::MAIN, start: 0, end: 0 };
        let inferred = if errors.is_empty() {
            infer::infer(&phrases, imports, &sources, start)
        } else {
            Err(errors)
        };
        let (program, diagnostics) = match inferred {
            Ok(program) => {
                let mut warnings = patterns::check(&program);
                warnings.retain(|warning| program.import_at(warning.span).is_none());
                (Some(program), warnings)
            }
            Err(errors) => (None, errors),
        };
        Self { sources, diagnostics: Vec::new(), program, effects: effects::Report::default() }
            .adding(diagnostics)
    }

    fn with_effects(mut self) -> Self {
        let Some(program) = &self.program else { return self };
        self.effects = effects::check(program, &self.sources);
        let errors = std::mem::take(&mut self.effects.diagnostics);
        self.adding(errors)
    }

    fn adding(mut self, diagnostics: Vec<Diagnostic>) -> Self {
        if diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            self.program = None;
        }
        self.diagnostics.push_all(diagnostics);
        self.diagnostics.order_by(|diagnostic| (diagnostic.span.source, diagnostic.span.start));
        self.diagnostics.dedup();
        self
    }
}
