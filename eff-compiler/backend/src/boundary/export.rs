//! The Rust function of each `pub let`.

use base::collections::*;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, at, entry, host, names, numbered};
use crate::interface::{Entry, Export, Passed, Returned, Shape, Signature, Unusable};
use crate::ir::Foreign;

/// What Rust passes to an export.
#[derive(Default)]
struct Arguments {
    params: Vec<TokenStream>,
    /// Statements that make `__argument0` and so on, in Eff's form.
    setup: TokenStream,
    passed: Vec<Ident>,
    /// The arms of the host for the closures that it borrows.
    arms: TokenStream,
}

impl Glue<'_> {
    pub(super) fn export(&self, export: &Export, name: &str) -> TokenStream {
        let name = names::ident(name, at(self.rust.span(export.span)));
        let (docs, signature) = (&export.docs, format!(" {} : {}", export.name, export.ty));
        let docs = quote! {
            #(#[doc = #docs])*
            #[doc = ""] #[doc = " ```text"] #[doc = #signature] #[doc = " ```"]
            #[allow(dead_code, nonstandard_style, private_interfaces, private_bounds, unreachable_code, unreachable_pub)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        };
        match &export.entry {
            Ok(entry) => self.with_generics(&entry.generics).function(export, entry, &docs, &name),
            Err(unusable) => self.unusable(export, unusable, &docs, &name),
        }
    }

    fn function(
        &self,
        export: &Export,
        found: &Entry,
        docs: &TokenStream,
        name: &Ident,
    ) -> TokenStream {
        let Arguments { params, setup, passed, arms } = self.arguments(export, found);
        let host = match arms.is_empty() {
            true => quote!(__eff_host),
            false => {
                quote!(__eff::rt::glue::host(|__ask| match __ask { #arms __ask => __eff_host(__ask) }))
            }
        };
        let entry = entry(found.number);
        let run = quote! {
            let __result = #entry(&mut __eff::Context::new(&mut #host, __eff_start()), #(#passed),*);
        };
        let (returns, body, items) = match &found.result {
            Returned::Value(value) => {
                let result = self.to_rust(value, quote!(__result), Pass::Owned);
                (self.returns(&value.shape, Pass::Owned), quote!(#run #result), quote!())
            }
            Returned::Function(apply, signature) => {
                let (returns, closure) = self.returned_function(*apply, signature);
                (returns, quote!(#run #closure), quote!())
            }
            Returned::Pausable(pausable) => {
                let (ty, items) = self.call_items(export, found, pausable);
                let call = &self.names.calls[&found.number][0];
                let value = quote!(#call { arguments: (#(#passed,)*), result: ::core::marker::PhantomData });
                (quote!(-> #ty), value, items)
            }
        };
        let generics = self.bounded(&self.used_generics(found));
        quote! {
            #docs
            pub fn #name<#generics>(#(#params),*) #returns { #setup #body }
            #items
        }
    }

    fn used_generics(&self, found: &Entry) -> Vec<Foreign> {
        let result = match &found.result {
            Returned::Value(value) => vec![&value.shape],
            Returned::Function(_, signature) => signature.shapes().collect_vec(),
            Returned::Pausable(pausable) => vec![&pausable.value.shape],
        };
        found
            .params
            .iter()
            .concat_map(Passed::shapes)
            .chain(result)
            .concat_map(Shape::foreign)
            .collect_vec()
    }

    /// Type parameters with their bounds. Eff may copy a value, and keep it as long as it likes.
    pub(super) fn bounded(&self, generics: &[Foreign]) -> TokenStream {
        let (names, threads) = (self.generic_names(generics), self.thread_bounds());
        quote!(#(#names: ::core::clone::Clone #threads + 'static),*)
    }

    fn arguments(&self, export: &Export, found: &Entry) -> Arguments {
        let (mut arguments, mut taken) = (Arguments::default(), Set::new());
        let variables = numbered("__argument", found.params.len());
        for (place, (passed, variable)) in found.params.iter().zip(variables).enumerate() {
            let written =
                export.names.get(place).cloned().flatten().filter(|name| !names::is_operator(name));
            let name = names::unique(
                &mut taken,
                &written.unwrap_or_else(|| format!("argument{}", place + 1)),
            );
            let name = names::ident(&name, Span::mixed_site());
            let value = match passed {
                Passed::Value(value) if value.shape == Shape::UNIT => quote!(()),
                Passed::Value(value) => {
                    let ty = self.input_ty(&value.shape);
                    arguments.params.push(quote!(#name: #ty));
                    self.to_eff(
                        value,
                        self.input(&value.shape, quote!(#name), name.span()),
                        Pass::Owned,
                    )
                }
                Passed::Closure(closure) if closure.is_kept => {
                    let (bound, threads) = (self.closure_bound(closure), self.thread_bounds());
                    arguments
                        .params
                        .push(quote!(#name: impl ::core::ops::Fn #bound #threads + 'static));
                    self.keep_closure(closure, &name)
                }
                Passed::Closure(closure) => {
                    let (bound, call) =
                        (self.closure_bound(closure), self.call_closure(closure, &name));
                    arguments.params.push(quote!(mut #name: impl ::core::ops::FnMut #bound));
                    arguments.arms.extend(host::arm(
                        closure.host,
                        closure.signature.params.len(),
                        &call,
                    ));
                    continue;
                }
            };
            arguments.setup.extend(quote!(let #variable = #value;));
            arguments.passed.push(variable);
        }
        arguments
    }

    /// The return type for the Eff function in `__result`, and the closure that applies it.
    fn returned_function(&self, apply: usize, signature: &Signature) -> (TokenStream, TokenStream) {
        let (mut names, mut types, mut args) = (Vec::new(), Vec::new(), Vec::new());
        for (param, name) in signature.params.iter().zip(host::values(signature.params.len())) {
            if param.shape == Shape::UNIT {
                args.push(quote!(()));
                continue;
            }
            args.push(self.to_eff(param, quote!(#name), Pass::Owned));
            types.push(self.ty(&param.shape, Pass::Owned));
            names.push(name);
        }
        let (entry, returns) = (entry(apply), self.returns(&signature.result.shape, Pass::Owned));
        let result = self.to_rust(&signature.result, quote!(__result), Pass::Owned);
        let closure = quote!(move |#(#names: #types),*| {
            let __function = ::core::clone::Clone::clone(&__result);
            let __result = #entry(&mut __eff::Context::new(&mut __eff_host, __eff_start()), __function, #(#args),*);
            #result
        });
        (
            quote!(-> impl ::core::ops::Fn(#(#types),*) #returns + ::core::clone::Clone + 'static),
            closure,
        )
    }

    /// A function that rustdoc lists, and that rustc refuses to call with the reason.
    fn unusable(
        &self,
        export: &Export,
        unusable: &Unusable,
        docs: &TokenStream,
        name: &Ident,
    ) -> TokenStream {
        let Unusable { reason, help, arity } = unusable;
        let text = |text: &str| text.replace('{', "{{").replace('}', "}}");
        let message = text(&format!("Rust cannot use `{}`, because {reason}", export.name));
        let (help, note) = (text(help), format!(" Only Eff can use this, because {reason}."));
        let only = format_ident!("__EffOnly_{}", name);
        let params = (0..*arity).map(|_| quote!(_: impl ::core::marker::Sized));
        quote! {
            #[doc(hidden)]
            #[allow(dead_code, nonstandard_style, unreachable_pub)]
            #[diagnostic::on_unimplemented(message = #message, label = "only Eff can use this", note = #help)]
            pub trait #only {}

            #docs
            #[doc = ""] #[doc = #note]
            pub fn #name<Unusable>(#(#params),*) -> Unusable where for<'eff> (): #only {
                __eff::rt::fault::impossible()
            }
        }
    }
}
