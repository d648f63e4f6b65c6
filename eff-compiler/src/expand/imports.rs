//! `#use path::to::module`.
//!
//! A macro cannot read another's input, so each module defines a `macro_rules!` that calls `eff!`
//! back with the module's archive in front. A call goes through one of those for each `#use`.

use backend::boundary::{ImportPath, RustTokens, unraw};
use front::check::Call;
use front::syntax::archive;
use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::callback;
use super::error::CallError;
use super::lexer::Use;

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
        let units = archive::read(archive).unwrap_or_default();
        let Some(named) = units.last() else {
            return Err(refuse(module, CallError::OtherVersion, rust));
        };
        let qualifier = module.alias.clone().or(last_name(module)).unwrap_or(named.name.clone());
        call.uses.push(archive::Use {
            id: named.id.clone(),
            qualifier,
            is_open: module.alias.is_none(),
        });
        let (outside, last) = (from_outside(module, rust), units.len() - 1);
        for (place, unit) in units.into_iter().enumerate() {
            if call.imports.iter().any(|(known, _)| known.id == unit.id) {
                continue;
            }
            let inner = (place < last).then(|| format_ident!("import{place}")).into_iter();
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

/// What the path calls the module, which Rust's `use` may have renamed.
fn last_name(module: &Use) -> Option<String> {
    let TokenTree::Ident(last) = module.path.last()? else { return None };
    Some(unraw(last)).filter(|name| name != "self" && name != "super")
}

/// The path from where the macro is called. In the module form, `super` is that place.
fn from_outside(module: &Use, rust: &RustTokens) -> TokenStream {
    match &module.path[..] {
        [TokenTree::Ident(first), rest @ ..] if first == "super" && rust.module.is_some() => {
            quote_spanned!(first.span()=> self #(#rest)*)
        }
        path => quote!(#(#path)*),
    }
}

/// The same path from a module one level in, which has `use super::*`.
fn deeper(path: TokenStream) -> TokenStream {
    match &path.clone().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(first), rest @ ..] if first == "self" => quote!(super #(#rest)*),
        [TokenTree::Ident(first), ..] if first == "super" => quote!(super::#path),
        _ => path,
    }
}

fn refuse(module: &Use, error: CallError, rust: &RustTokens) -> TokenStream {
    error.between(rust.span(module.span), rust.last_span(module.span))
}

/// What a call becomes if a module that it uses has errors. rustc is silent about the names that
/// such a module lacks, so an expression adds no error of its own.
fn follow_failure(module: &Use, rust: &RustTokens) -> TokenStream {
    let Some(header) = &rust.module else {
        let path = &module.path;
        return quote!(#(#path)*::__eff_failed());
    };
    let error = refuse(module, CallError::FailedImport(header.name.to_string()), rust);
    callback::failed_module(header, &quote!(::core::concat! { #error }))
}
