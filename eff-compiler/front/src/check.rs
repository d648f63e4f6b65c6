//! The stages in order: from text or tokens to a checked program.

use std::path::Path;

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Source, SourceId, Sources, Span};
use base::typed::{Module, Program};

use crate::census;
use crate::effects;
use crate::infer::{Inferred, infer};
use crate::loader::Loader;
use crate::patterns;
use crate::syntax::archive::{Imported, Unit};
use crate::syntax::files::Reader;
use crate::syntax::token::Token;

/// What checking a program found.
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
    limits::on_large_stack(|| check(Reader::new(loader).file(path), Setting::FILE))
}

/// Checks `text` as if it were the file `name`.
pub fn check_text(name: &str, text: &str, loader: &dyn Loader) -> Checked {
    limits::on_large_stack(|| check(Reader::new(loader).text(name, text), Setting::FILE))
}

/// Like [`check_text`], but stops before the effect system, so that operations may escape.
pub fn check_skeletons(name: &str, text: &str, loader: &dyn Loader) -> Checked {
    let setting = Setting { has_effects: false, ..Setting::FILE };
    limits::on_large_stack(|| check(Reader::new(loader).text(name, text), setting))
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
    reader.tokens(&call.tokens, root);
    let exports = reader.phrases.iter().filter_map(|phrase| phrase.export.as_ref());
    for export in
        exports.filter(|export| call.module.is_none() && export.span.source == SourceId::MAIN)
    {
        let error = Diagnostic::error(export.span, "only a module has exports");
        reader.errors.push(error.help("remove `pub`, or write `eff! { mod name { ... } }`"));
    }
    let (module, imports) = (call.module, (&imports[..], &call.uses[..]));
    check(reader, Setting { module, imports, has_effects: true })
}

/// What is around a program's phrases.
struct Setting<'a> {
    module: Option<Module>,
    imports: (&'a [Imported], &'a [usize]),
    has_effects: bool,
}

impl Setting<'_> {
    const FILE: Self = Self { module: None, imports: (&[], &[]), has_effects: true };
}

/// Each stage looks at the phrases that those before it found no fault with.
fn check(reader: Reader, setting: Setting) -> Checked {
    let Reader { sources, phrases, errors: mut diagnostics, is_partial, .. } = reader;
    let (mut program, mut effects) = (None, effects::Report::default());
    if !is_partial && diagnostics.len() < limits::ERRORS {
        let Inferred { program: typed, errors, is_whole } =
            infer(phrases, setting.imports, &sources);
        program = typed.map(|typed| Program { module: setting.module, ..typed });
        diagnostics.push_all(errors);
        assert!(is_whole || !diagnostics.is_empty(), "a phrase is set aside without an error");
    }
    let mut warnings = Vec::new();
    if let Some(program) = &program {
        if diagnostics.is_empty() {
            warnings = patterns::check(program);
            warnings.retain(|warning| program.import_at(warning.span).is_none());
        }
        if setting.has_effects {
            effects = effects::check(program, &sources);
            diagnostics.append(&mut effects.diagnostics);
        }
        diagnostics.push_all(census::check(program, &effects.exports).err());
    }
    program.take_if(|_| !diagnostics.is_empty());
    diagnostics.truncate(limits::ERRORS);
    diagnostics.append(&mut warnings);
    diagnostics.order_by(|diagnostic| (diagnostic.span.source, diagnostic.span.start));
    diagnostics.dedup();
    Checked { sources, diagnostics, program, effects }
}
