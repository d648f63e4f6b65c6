//! The stages in order: from text or tokens to a checked program.

use std::path::{Path, PathBuf};

use base::diagnostic::{Diagnostic, Setting};
use base::limits;
use base::source::{Source, SourceId, Sources, Span};
use base::typed::{Module, Program};

use crate::census;
use crate::effects;
pub use crate::infer::Typed;
use crate::infer::{Inferred, infer};
use crate::loader::Loader;
use crate::patterns;
use crate::resolve::{self, identity, resolve};
use crate::syntax::archive::{Unit, Use};
use crate::syntax::error::SyntaxError;
use crate::syntax::files::Reader;
use crate::syntax::token::Token;
use crate::warnings;

/// What checking a program found.
pub struct Checked {
    pub sources: Sources,
    /// Each path at which a file was found.
    pub paths: Vec<PathBuf>,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Present only if there is no error.
    pub program: Option<Program>,
    /// If there are errors, what could be typed in spite of them.
    pub partial: Option<Typed>,
    /// The types of the phrases and of the exports. Its errors have moved to `diagnostics`.
    pub effects: effects::Report,
}

/// Checks the program in a file. A file that cannot be read is an error at its own empty text.
pub fn check_file(path: &Path, loader: &dyn Loader) -> Checked {
    check_file_with(path, loader, &Request::default())
}

/// What the command may ask for.
#[derive(Default)]
pub struct Request<'a> {
    /// See [`check_skeletons`].
    pub skips_effects: bool,
    /// Levels for the warnings that the program says nothing of.
    pub flags: &'a [Setting],
}

/// Like [`check_file`].
pub fn check_file_with(path: &Path, loader: &dyn Loader, request: &Request) -> Checked {
    limits::on_large_stack(|| {
        let mut parsed = Parsed::of_reader(Reader::new(loader).file(path));
        parsed.settings.extend(request.flags);
        Parsed { skips_effects: request.skips_effects, ..parsed }.check()
    })
}

/// Checks `text` as if it were the file `name`.
pub fn check_text(name: &str, text: &str, loader: &dyn Loader) -> Checked {
    limits::on_large_stack(|| Parsed::of_reader(Reader::new(loader).text(name, text)).check())
}

/// Like [`check_text`], but stops before the effect system, so that operations may escape.
pub fn check_skeletons(name: &str, text: &str, loader: &dyn Loader) -> Checked {
    let parse = || Parsed::of_reader(Reader::new(loader).text(name, text));
    limits::on_large_stack(|| Parsed { skips_effects: true, ..parse() }.check())
}

/// The input of a macro call, lexed.
#[derive(Clone)]
pub struct Call {
    pub source: Source,
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    pub module: Option<Module>,
    /// The identity of its crate.
    pub home: String,
    /// The modules that it needs, directly or not, each with the `#use` that led to it.
    pub imports: Vec<(Unit, Span)>,
    /// Those that it names itself.
    pub uses: Vec<Use>,
}

impl Call {
    /// What a module hands on to its users: those that it needs, and last itself. `text` is what
    /// stands between its braces.
    pub fn into_units(self, sources: &Sources, text: &str, loader: &dyn Loader) -> Vec<Unit> {
        let Self { source, tokens, module, home, imports, uses, .. } = self;
        let own = module.map(|Module { name, send, .. }| {
            let (locations, files) = (source.locations().to_vec(), Unit::files_of(sources));
            let (id, file) = (String::new(), source.name);
            let unit = Unit { id, home, name, send, uses, file, tokens, locations, files };
            Unit { id: identity::module(&unit, text, loader), ..unit }
        });
        imports.into_iter().map(|(unit, _)| unit).chain(own).collect()
    }
}

/// Checks a macro call in the crate at `root`. The caller provides the large stack.
pub fn check_call(call: &Call, root: &Path, loader: &dyn Loader) -> Checked {
    Parsed::of_call(call, root, loader).check()
}

/// A program with all its files and modules read.
pub(crate) struct Parsed<'a> {
    pub sources: Sources,
    paths: Vec<PathBuf>,
    pub errors: Vec<Diagnostic>,
    pub inputs: Vec<resolve::Input<'a>>,
    /// Whether so much is missing from them that further errors would be noise.
    pub is_partial: bool,
    warnings: Vec<Diagnostic>,
    settings: Vec<Setting>,
    module: Option<Module>,
    skips_effects: bool,
}

impl<'a> Parsed<'a> {
    fn of_reader(reader: Reader) -> Self {
        let Reader { sources, paths, phrases, errors, settings, is_partial, .. } = reader;
        let warnings = warnings::of_syntax(&phrases).collect();
        Self {
            sources,
            paths,
            inputs: vec![resolve::Input { import: None, home: "", uses: &[], phrases }],
            is_partial: is_partial || errors.len() >= limits::ERRORS,
            errors,
            warnings,
            settings,
            module: None,
            skips_effects: false,
        }
    }

    pub fn of_call(call: &'a Call, root: &Path, loader: &dyn Loader) -> Self {
        let mut reader = Reader::new(loader);
        reader.sources.add(call.source.clone());
        reader.errors = call.errors.clone();
        let imports = call.imports.iter().map(|(unit, used_at)| {
            let (import, phrases) = unit.parse(*used_at, &mut reader.sources, &mut reader.errors);
            let import = Some((unit.id.as_str(), import));
            resolve::Input { import, home: &unit.home, uses: &unit.uses, phrases }
        });
        let imports: Vec<_> = imports.collect();
        reader.tokens(&call.tokens, root);
        if call.module.is_none() && call.source.text().is_none() {
            let exports = reader.phrases.iter().filter_map(|phrase| phrase.export.as_ref());
            let inline = exports.filter(|export| export.span.source == SourceId::MAIN);
            reader.errors.extend(inline.map(|it| SyntaxError::ExportOutsideModule.at(it.span)));
        }
        let mut parsed = Self { module: call.module.clone(), ..Self::of_reader(reader) };
        (parsed.inputs[0].home, parsed.inputs[0].uses) = (&call.home, &call.uses);
        parsed.inputs.splice(..0, imports);
        parsed
    }

    /// Each stage looks for errors in the phrases that those before it found no fault with.
    fn check(self) -> Checked {
        let resolved = (!self.is_partial).then(|| resolve(&self.inputs, &self.sources, &mut None));
        let inferred = resolved.as_ref().map(infer);
        self.conclude(resolved.map(|resolved| resolved.warnings).zip(inferred))
    }

    /// The stages after inference, given the resolver's warnings and what was inferred.
    pub fn conclude(self, so_far: Option<(Vec<Diagnostic>, Inferred)>) -> Checked {
        let Self {
            sources, paths, mut errors, mut warnings, settings, module, skips_effects, ..
        } = self;
        let (mut typed, mut effects) = (None, effects::Report::default());
        if let Some((of_names, inferred)) = so_far {
            errors.extend(inferred.errors);
            warnings.extend(of_names.into_iter().chain(inferred.warnings));
            typed = inferred.typed;
        }
        if let Some(Typed { program, set_aside }) = &mut typed {
            assert!(set_aside.is_empty() || !errors.is_empty(), "a phrase is set aside in silence");
            program.module = module;
            if errors.is_empty() {
                warnings.extend(patterns::check(program));
                warnings.retain(|warning| program.import_at(warning.span).is_none());
            }
            if !skips_effects {
                effects = effects::check(program, &sources);
                errors.append(&mut effects.diagnostics);
            }
            errors.extend(census::check(program, &effects.exports).err());
            if errors.is_empty() {
                warnings.extend(warnings::of_program(program, &effects.idle_cases));
            }
        }
        let (denied, mut warnings) = warnings::apply(warnings, &settings, &sources);
        errors.extend(denied);
        let program = typed.take_if(|_| errors.is_empty()).map(|typed| typed.program);
        errors.truncate(limits::ERRORS);
        warnings.truncate(limits::ERRORS);
        let mut diagnostics = [errors, warnings].concat();
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.source, diagnostic.span.start));
        diagnostics.dedup();
        Checked { sources, paths, diagnostics, program, partial: typed, effects }
    }
}

#[cfg(test)]
mod tests {
    use super::check_text;
    use crate::loader::NoFiles;
    use crate::prelude::PRELUDE;

    #[test]
    fn every_definition_of_the_prelude_checks() {
        let uses: String = PRELUDE.names().map(|name| format!("let _ = ( {name} )\n")).collect();
        assert_eq!(check_text("all.eff", &uses, &NoFiles).diagnostics, []);
    }
}
