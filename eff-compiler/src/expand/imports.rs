//! `#use path::to::module`.
//!
//! A macro cannot read another's input, so each module defines a `macro_rules!` that calls `eff!`
//! back with the module's archive in front. A call goes through one of those for each `#use`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use backend::boundary::{ImportPath, ModuleHeader, RustTokens};
use base::collections::*;
use front::check::Call;
use front::syntax::archive::{self, Unit};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::lexer::Use;
use super::report::compile_error;
use super::string;

/// Takes the archives off the front of a call, in the order of its `#use`s.
pub fn archives(input: TokenStream) -> (Vec<String>, TokenStream) {
    let (mut trees, mut archives) = (input.into_iter().peekable(), Vec::new());
    while let Some(TokenTree::Literal(text)) =
        trees.next_if(|tree| matches!(tree, TokenTree::Literal(_)))
    {
        if let Some(text) = string::read(&text) {
            archives.insert(0, text.value);
        }
    }
    (archives, trees.collect())
}

/// Hands the whole input to the macro of the next module that it uses.
pub fn fetch(module: &Use, input: &TokenStream, rust: &RustTokens) -> TokenStream {
    let (library, path) = (&rust.library, from_outside(module, rust));
    let source = quote_spanned!(rust.last_span(module.span)=> #path::__eff_shared::source!);
    quote!(#source { [#library::__private::expand] #input })
}

/// Gives the call each module that it uses, once, however it is reached.
pub fn adopt(
    uses: &[Use],
    archives: &[String],
    call: &mut Call,
    rust: &mut RustTokens,
) -> Result<(), TokenStream> {
    for (module, archive) in uses.iter().zip(archives) {
        if archive.is_empty() {
            return Err(follow_failure(module, rust));
        }
        let Some(units) = archive::read(archive) else {
            let message = "this module was compiled by another version of `eff-lang`";
            return Err(compile_error(
                rust.span(module.span),
                rust.last_span(module.span),
                message,
            ));
        };
        let (outside, count) = (from_outside(module, rust), units.len());
        for (place, unit) in units.into_iter().enumerate() {
            let known = call.imports.iter().position(|(known, _)| known.id == unit.id);
            let is_named = place + 1 == count;
            call.uses.push_all(is_named.then(|| known.unwrap_or(call.imports.len())));
            if known.is_some() {
                continue;
            }
            let inner = (!is_named).then(|| format_ident!("import{place}")).into_iter();
            let shared = quote!(#outside::__eff_shared #(::#inner)*);
            let path = if rust.module.is_some() { deeper(shared) } else { shared };
            rust.imports.push(ImportPath {
                send: unit.send,
                nested_path: deeper(path.clone()),
                path,
            });
            call.imports.push((unit, module.span));
        }
    }
    Ok(())
}

/// The path from where the macro is called. In the module form, `super` is that place.
fn from_outside(module: &Use, rust: &RustTokens) -> TokenStream {
    let trees = module.path.clone().into_iter().collect_vec();
    match &trees[..] {
        [TokenTree::Ident(first), rest @ ..] if first == "super" && rust.module.is_some() => {
            quote_spanned!(first.span()=> self #(#rest)*)
        }
        _ => module.path.clone(),
    }
}

/// The same path from a module one level in, which has `use super::*`.
fn deeper(path: TokenStream) -> TokenStream {
    match &path.clone().into_iter().collect_vec()[..] {
        [TokenTree::Ident(first), rest @ ..] if first == "self" => quote!(super #(#rest)*),
        [TokenTree::Ident(first), ..] if first == "super" => quote!(super::#path),
        _ => path,
    }
}

/// A module's own unit, without its files.
pub fn unit(call: &Call, root: &Path) -> Option<Unit> {
    let module = call.module.as_ref()?;
    let locations = call.source.locations().to_vec();
    // The calls that one `macro_rules!` makes differ only in their syntax context.
    let context = format!("{:?}", Span::call_site());
    let mut hasher = DefaultHasher::new();
    (root.file_name(), context.split(' ').next(), call.tokens.len()).hash(&mut hasher);
    (&call.source.name, locations[0].line, locations[0].column, &module.name).hash(&mut hasher);
    Some(Unit {
        id: format!("{:016x}", hasher.finish()),
        name: module.name.clone(),
        send: module.send,
        uses: call.uses.mapped(|&place| call.imports[place].0.id.clone()),
        file: call.source.name.clone(),
        tokens: call.tokens.clone(),
        locations,
        files: Vec::new(),
    })
}

/// The macro that hands over the archive of a module, which is the last of the units.
pub fn source_macro(units: &[Unit], rust: &RustTokens) -> TokenStream {
    let (Some(header), Some(own)) = (&rust.module, units.last()) else { return quote!() };
    let (name, archive) = (format_ident!("__eff_source_{}", own.id), archive::write(units));
    let (export, visibility) = match header.visibility.to_string().trim() {
        "pub" => (quote!(#[doc(hidden)] #[macro_export]), quote!(#[allow(clippy::pub_use)] pub)),
        _ => (quote!(), quote!(pub(crate))),
    };
    let definition = callback(&name, &archive);
    quote! {
        mod archive {
            #export
            #definition
            #visibility use #name as source;
        }
        #visibility use self::archive::source;
    }
}

fn callback(name: &Ident, archive: &str) -> TokenStream {
    quote! {
        macro_rules! #name {
            ([$($expand:tt)*] $($call:tt)*) => { $($expand)*! { #archive $($call)* } };
        }
    }
}

/// The shared part of a module with errors, whose archive is empty.
pub fn failed_source_macro() -> TokenStream {
    let definition = callback(&format_ident!("source"), "");
    quote!(pub mod __eff_shared { #definition pub(crate) use source; })
}

/// What a call becomes if a module that it uses has errors. rustc is silent about the names that
/// such a module lacks, so an expression adds no error of its own.
fn follow_failure(module: &Use, rust: &RustTokens) -> TokenStream {
    let Some(ModuleHeader { visibility, name, .. }) = &rust.module else {
        let path = &module.path;
        return quote!(#path::__eff_failed());
    };
    let message = format!("`{name}` cannot be compiled until this module is");
    let error = compile_error(rust.span(module.span), rust.last_span(module.span), &message);
    let source = failed_source_macro();
    quote!(#visibility mod #name { ::core::concat! { #error } #source })
}
