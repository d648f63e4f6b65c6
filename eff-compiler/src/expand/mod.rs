//! The whole of `eff!`: Rust tokens in, Rust tokens out.

mod imports;
mod input;
mod lexer;
mod locator;
mod report;
mod string;

use std::path::Path;

use backend::{Compiled, Options, boundary};
use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{SourceId, Sources, Span};
use base::table::Table;
use base::typed::{Program, RustId};
use front::check::{self, Checked};
use front::loader::Loader;
use front::{effects, laws};
use proc_macro2::TokenStream;
use quote::quote;

/// Expands `$crate ; phrases`, in the crate whose `Cargo.toml` is in the directory `root`.
pub fn expand(input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    expand_for(Target::Std, input, root, loader).unwrap_or_else(|error| error)
}

/// The same, where `eff-lang` is built without its `std` feature.
pub fn expand_without_std(input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    expand_for(Target::Alloc, input, root, loader).unwrap_or_else(|error| error)
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Std,
    Alloc,
}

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
) -> Result<TokenStream, TokenStream> {
    let (archives, rest) = imports::archives(input.clone());
    let (mut call, options, mut rust, uses) = input::read(rest)?;
    // Each used module adds its archive and calls the macro again, until all are here.
    if let Some(module) = uses.get(archives.len()) {
        return Ok(imports::fetch(module, &input, &rust));
    }
    imports::adopt(&uses, &archives, &mut call, &mut rust)?;
    let units =
        imports::unit(&call, root).map(|own| (call.imports.mapped(|(unit, _)| unit.clone()), own));
    // Rust's tokens cannot leave this thread, and the program's trees cannot come to its stack.
    let (sources, diagnostics, built) = limits::on_large_stack(|| {
        let Checked { sources, mut diagnostics, program, effects } =
            check::check_call(call, root, loader);
        let built = program.and_then(|program| {
            build(&program, &sources, &effects, (options, target))
                .map_err(|errors| diagnostics.extend(errors))
                .ok()
        });
        (sources, diagnostics, built)
    });
    rust.adopt_files(&sources);
    let built = built.ok_or_else(|| report::errors(&diagnostics, &sources, &rust))?;
    rust.adopt_blocks(&built.blocks, &sources)
        .map_err(|error| report::errors(&[error], &sources, &rust))?;
    rust.has_std = target == Target::Std;
    let source = units.map(|(mut units, mut own)| {
        own.add_files(&sources);
        units.push(own);
        imports::source_macro(&units, &rust)
    });
    let code = match &rust.module {
        Some(header) => {
            boundary::module(&built.program, &built.laws, &rust, header, &quote!(#source))
        }
        None => boundary::expression(&built.program, &rust),
    };
    let beside = report::warnings_and_files(&diagnostics, &sources, &rust);
    Ok(match rust.module {
        _ if beside.is_empty() => code,
        Some(_) => quote!(#beside #code),
        None => quote!({ #beside #code }),
    })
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
        let start = Span { source: SourceId::MAIN, start: 0, end: 1 };
        let error = Diagnostic::error(start, format!("{need} needs the standard library"));
        return Err(vec![error.help("turn on the `std` feature of `eff-lang`")]);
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
    let blocks = typed.rust.map(|&span| typed.owns(span).then_some(span));
    if errors.is_empty() { Ok(Built { program, laws: tests, blocks }) } else { Err(errors) }
}
