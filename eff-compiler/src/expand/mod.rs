//! The whole of `eff!`: Rust tokens in, Rust tokens out.

mod alone;
mod callback;
mod cfg;
mod cursor;
mod editor;
mod error;
mod hygiene;
mod imports;
mod input;
mod lexer;
mod locator;
mod operators;
mod path;
mod report;
mod string;
mod trees;
mod watch;

use std::path::Path;

use backend::boundary::{self, RustTokens, unraw};
use backend::{Compiled, Options};
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Source, SourceId, Sources, Span};
use base::table::Table;
use base::typed::{Module, Program, RustId};
use front::check::{self, Call, Checked};
use front::loader::Loader;
use front::resolve::identity;
use front::{effects, laws};
use proc_macro2::TokenStream;
use quote::quote;

pub use self::alone::{Alone, Calls};
use self::error::CallError;
use self::input::Input;
use self::lexer::Lexed;

/// Expands `$crate ; phrases`, in the crate whose `Cargo.toml` is in the directory `root`.
pub fn expand(input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    expand_for(Target::Std, input, root, loader, &|_| {}).unwrap_or_else(|error| error)
}

/// The same, where `eff-lang` is built without its `std` feature.
pub fn expand_without_std(input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    expand_for(Target::Alloc, input, root, loader, &|_| {}).unwrap_or_else(|error| error)
}

/// Shows `inspect` the typed tree of a call, if it is accepted and needs no answer from rustc.
pub fn inspect(input: TokenStream, root: &Path, loader: &dyn Loader, inspect: Inspect) {
    let _ = expand_for(Target::Std, input, root, loader, inspect);
}

/// What `eff-lang` holds for all calls, which is nothing outside an editor.
pub fn library_items(loader: &dyn Loader) -> TokenStream {
    if loader.is_editor() { editor::prelude() } else { TokenStream::new() }
}

type Inspect<'a> = &'a (dyn Fn(&Program) + Sync);

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Std,
    Alloc,
}

/// A module's name, or the first token of an expression.
const FIRST: Span = Span { source: SourceId::MAIN, start: 0, end: 1 };

/// What the back end makes of a call.
struct Built {
    program: Compiled,
    /// The test of each law of a module.
    laws: Vec<(String, Compiled)>,
    /// Where the program's own Rust blocks and types are.
    blocks: Table<RustId, Option<Span>>,
}

fn expand_for(
    target: Target,
    input: TokenStream,
    root: &Path,
    loader: &dyn Loader,
    inspect: Inspect,
) -> Result<TokenStream, TokenStream> {
    let Input { archives, mut conditions, library, options, module, phrases } =
        input::read(input.clone())?;
    if module.as_ref().is_some_and(|module| !module.is_enabled) {
        return Ok(conditions.question(&library, &input).unwrap_or_default());
    }
    let name = module.as_ref().map(|module| &module.header.name);
    let mut lexed = lexer::lex(name, phrases.clone(), archives.len(), &mut conditions, loader);
    // rustc decides the conditions and then fetches each used module, and calls the macro again.
    if let Some(question) = conditions.question(&library, &input) {
        return Ok(question);
    }
    let (variables, cursor) = (std::mem::take(&mut lexed.variables), lexed.cursor.take());
    let (mut call, mut rust, uses) = call_of(lexed, module, library, loader);
    if let Some(module) = uses.get(archives.len()) {
        return Ok(imports::fetch(module, &input, &rust));
    }
    imports::adopt(&uses, &archives, &mut call, &mut rust)?;
    rust.has_std = target == Target::Std;
    if let Some(cursor) = cursor {
        return Ok(editor::expand_to(cursor, call, &rust, root, loader));
    } else if loader.is_editor() {
        return Ok(editor::expand(call, rust, &phrases.to_string(), root, loader));
    }

    // Rust's tokens cannot leave this thread, and the program's trees cannot come to its stack.
    let (sources, paths, diagnostics, built) = limits::on_large_stack(|| {
        let Checked { sources, paths, mut diagnostics, program, effects, .. } =
            check::check_call(&call, root, loader);
        let built = program.inspect(inspect).and_then(|program| {
            build(&program, &sources, &effects, (options, target))
                .map_err(|errors| diagnostics.extend(errors))
                .ok()
        });
        (sources, paths, diagnostics, built)
    });
    rust.adopt_files(&sources);
    let built = built.ok_or_else(|| report::errors(&diagnostics, &sources, &rust))?;
    rust.adopt_blocks(&built.blocks, &sources)
        .map_err(|error| report::errors(&[error], &sources, &rust))?;

    let mut beside = watch::items(&sources, &paths, &variables, root, loader);
    beside.extend(report::warnings(&diagnostics, &sources, &rust));
    let Some(header) = &rust.module else {
        let code = boundary::expression(&built.program, &rust);
        return Ok(if beside.is_empty() { code } else { quote!({ #beside #code }) });
    };
    let units = call.into_units(&sources, &phrases.to_string(), loader);
    let source = callback::source_macro(&units, header);
    let code = boundary::module(&built.program, &built.laws, &rust, header, &source);
    Ok(quote!(#beside #code))
}

/// A call that has yet to adopt the modules that it uses.
fn call_of(
    lexed: Lexed,
    module: Option<input::Module>,
    library: TokenStream,
    loader: &dyn Loader,
) -> (Call, RustTokens, Vec<lexer::Use>) {
    let Lexed { tokens, origins, locations, errors, uses, .. } = lexed;
    let call = Call {
        source: Source::from_tokens(origins[0].last.file(), locations),
        tokens,
        errors,
        module: module.as_ref().map(|it| Module {
            name: unraw(&it.header.name),
            span: FIRST,
            send: it.send,
        }),
        home: identity::home(loader),
        imports: Vec::new(),
        uses: Vec::new(),
    };
    (call, RustTokens::new(library, module.map(|module| module.header), origins), uses)
}

fn build(
    typed: &Program,
    sources: &Sources,
    effects: &effects::Report,
    (options, target): (Options, Target),
) -> Result<Built, Vec<Diagnostic>> {
    let program = backend::compile(typed, sources, &effects.exports, &options)?;
    if target == Target::Alloc
        && let Some(need) = program.need_of_std()
    {
        return Err(vec![CallError::NeedsStd(need).at(FIRST)]);
    }
    let (mut tests, mut errors) = (Vec::new(), Vec::new());
    if typed.module.is_some() && target == Target::Std {
        for (law, test) in laws::tests(typed) {
            match test {
                Ok(test) => {
                    tests.push((law.name.clone(), backend::compile(&test, sources, &[], &options)?))
                }
                Err(error) => errors.push(error),
            }
        }
    }
    if errors.is_empty() {
        Ok(Built { program, laws: tests, blocks: blocks(typed) })
    } else {
        Err(errors)
    }
}

fn blocks(program: &Program) -> Table<RustId, Option<Span>> {
    let is_block = |id, span| program.owns(span) && !program.accesses.contains_key(&id);
    program.rust.iter().map(|(id, &span)| is_block(id, span).then_some(span)).collect()
}
