//! What a call expands to in rust-analyzer.
//!
//! rust-analyzer answers a question about a token by following its span into the expansion. So
//! `shadow` writes a dead Rust item for each Eff name, and `menus` steers completion to them. The
//! rest is the usual expansion of the mended program, for the sake of its exports and Rust blocks.
//! It never runs, so `hollow` cuts the program down and the back end writes only an outline of it.

mod hollow;
mod latest;
mod menus;
mod shadow;

use std::path::Path;
use std::sync::Arc;

use backend::Compiled;
use backend::boundary::{self, ModuleHeader, RustTokens};
use base::limits;
use front::check::{Call, Checked};
use front::loader::Loader;
use front::query;
use front::syntax::token::{Token, TokenKind};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

use self::hollow::hollow;
use self::latest::Key;
use self::shadow::Shadow;
pub use self::shadow::prelude;
use super::cursor::Cursor;
use super::{callback, report};

/// `text` is what stands between a module's braces.
pub fn expand(
    mut call: Call,
    mut rust: RustTokens,
    text: &str,
    root: &Path,
    loader: &dyn Loader,
) -> TokenStream {
    let (written, key) = (call.tokens.clone(), Key::of(&call));
    let (mut checked, untyped) = limits::on_large_stack(|| query::check(&mut call, root, loader));
    call.tokens = written;
    rust.is_for_editor = true;
    rust.adopt_files(&checked.sources);
    let (index, code) = limits::on_large_stack_beside(
        || untyped.with_types(),
        || outline(call, &mut checked, &mut rust, text, loader),
    );
    let mut items = Shadow::new(&index, checked.program.as_ref(), &rust).items(None);
    key.keep(Arc::new(index));
    items.extend(report::errors_for_editor(&checked.diagnostics, &checked.sources, &rust));
    with_first(code, items)
}

/// The block or the module that Rust sees.
fn outline(
    call: Call,
    checked: &mut Checked,
    rust: &mut RustTokens,
    text: &str,
    loader: &dyn Loader,
) -> TokenStream {
    let compiled = limits::on_large_stack(|| compile(checked));
    let Checked { sources, program, .. } = checked;
    let has_blocks =
        program.as_ref().is_some_and(|it| rust.adopt_blocks(&super::blocks(it), sources).is_ok());
    let compiled = compiled.filter(|_| has_blocks);
    let inputs = inputs(&call.tokens, rust);
    let Some(header) = &rust.module else {
        let code = compiled.map_or(quote!(loop {}), |it| boundary::expression(&it, rust));
        return quote!({ #inputs #code });
    };
    let mut shared = callback::source_macro(&call.into_units(sources, text, loader), header);
    shared.extend(shadow::reexport());
    let module = match compiled {
        Some(compiled) => boundary::module(&compiled, &[], rust, header, &shared),
        None => module(header, quote!(use super::*; pub mod __eff_shared { #shared })),
    };
    with_first(module, quote!(const _: () = { #inputs };))
}

/// The same as [`expand`] as far as the cursor's menu.
pub fn expand_to(
    cursor: Cursor,
    mut call: Call,
    rust: &RustTokens,
    root: &Path,
    loader: &dyn Loader,
) -> TokenStream {
    let index = (Key::of(&call).find())
        .unwrap_or_else(|| limits::on_large_stack(|| query::index(&mut call, root, loader)).into());
    let items = Shadow::new(&index, None, rust).items(Some(cursor));
    match &rust.module {
        Some(header) => module(header, items),
        None => quote!({ #items }),
    }
}

/// A statement for each `$name`. The program itself reads a variable once, at its first mention.
fn inputs(tokens: &[Token], rust: &RustTokens) -> TokenStream {
    let variables = tokens.iter().filter_map(|token| match &token.kind {
        TokenKind::Input(name) => Some(rust.input(name, token.span)),
        _ => None,
    });
    quote!(#(let _ = #variables;)*)
}

/// What the back end refuses is left for `cargo check` to report, since a hole may be the cause.
fn compile(Checked { program, sources, effects, .. }: &mut Checked) -> Option<Compiled> {
    let program = program.as_mut()?;
    hollow(program);
    backend::outline(program, sources, &effects.exports).ok()
}

fn module(
    ModuleHeader { attributes, visibility, name }: &ModuleHeader,
    items: TokenStream,
) -> TokenStream {
    quote!(#(#attributes)* #visibility mod #name { #items })
}

/// Puts some items at the start of a module or a block.
fn with_first(code: TokenStream, items: TokenStream) -> TokenStream {
    let mut trees: Vec<_> = code.into_iter().collect();
    if let Some(TokenTree::Group(body)) = trees.last_mut() {
        *body = Group::new(body.delimiter(), items.into_iter().chain(body.stream()).collect());
    }
    trees.into_iter().collect()
}
