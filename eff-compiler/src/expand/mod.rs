//! The whole of `eff!`: Rust tokens in, Rust tokens out.

mod input;
mod report;
mod tokens;

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;

pub use self::tokens::{ModuleHeader, RustTokens};
use crate::check::{self, Checked};
use crate::diagnostic::Diagnostic;
use crate::loader::Loader;
use crate::source::{SourceId, Span};
use crate::{backend, boundary, limits};

/// Expands `$crate ; phrases`, in the crate whose `Cargo.toml` is in the directory `root`.
pub fn expand(input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    expand_for(Target::Std, input, root, loader)
}

/// The same, where `eff-lang` is built without its `std` feature.
pub fn expand_without_std(input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    expand_for(Target::Alloc, input, root, loader)
}

#[derive(PartialEq)]
enum Target {
    Std,
    Alloc,
}

fn expand_for(target: Target, input: TokenStream, root: &Path, loader: &dyn Loader) -> TokenStream {
    let (call, options, mut rust) = match input::read(input) {
        Ok(read) => read,
        Err(error) => return error,
    };
    // Rust's tokens cannot leave this thread, and the program's trees cannot come to its stack.
    let (sources, diagnostics, compiled) = limits::on_large_stack(|| {
        let Checked { sources, mut diagnostics, program, effects } =
            check::check_call(call, root, loader);
        let compiled = program.and_then(|program| {
            let compiled = backend::compile(&program, &sources, &effects.exports, &options)
                .map_err(|error| diagnostics.push(error));
            Some((compiled.ok()?, program.rust))
        });
        (sources, diagnostics, compiled)
    });
    rust.adopt_files(&sources);
    let Some((compiled, blocks)) = compiled else {
        return report::errors(&diagnostics, &sources, &rust);
    };
    if let Err(error) = rust.adopt_blocks(&blocks, &sources) {
        return report::errors(&[error], &sources, &rust);
    }
    if target == Target::Alloc
        && let Some(need) = compiled.need_of_std()
    {
        let start = Span { source: SourceId::MAIN, start: 0, end: 1 };
        let error = Diagnostic::error(start, format!("{need} needs the standard library"));
        return report::errors(
            &[error.help("turn on the `std` feature of `eff-lang`")],
            &sources,
            &rust,
        );
    }
    rust.has_std = target == Target::Std;
    let code = boundary::expand(&compiled, &rust, &quote!());
    let beside = report::warnings_and_files(&diagnostics, &sources, &rust);
    match rust.module {
        _ if beside.is_empty() => code,
        Some(_) => quote!(#beside #code),
        None => quote!({ #beside #code }),
    }
}
