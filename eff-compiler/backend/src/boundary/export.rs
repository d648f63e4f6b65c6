//! The Rust function of each `pub let`.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::handlers::Run;
use super::opaque::Pass;
use super::tokens::words;
use super::{Glue, entry, host, many_params, names, numbered, reexport, visibility};
use crate::error::Unusable;
use crate::interface::{Crossing, Entry, Export, Passed, Returned, Shape, Signature};
use crate::ir::Foreign;

/// The exports so far.
#[derive(Default)]
struct Written {
    functions: TokenStream,
    /// Each with the `use` that exports it.
    names: Vec<(Ident, TokenStream)>,
    params: BTreeSet<Ident>,
    /// The types that the functions return, and the exports that only Eff can use.
    beside: TokenStream,
}

/// What Rust passes to an export.
#[derive(Default)]
struct Arguments {
    names: Vec<Ident>,
    params: Vec<TokenStream>,
    /// Statements that make `__eff_argument0` and so on, in Eff's form.
    setup: TokenStream,
    passed: Vec<Ident>,
    /// The arms of the host for the closures that it borrows.
    arms: TokenStream,
    /// Whether any stays with the caller, through the variable `__eff_loan`.
    has_loan: bool,
}

impl Glue<'_> {
    /// The functions stand in a module of their own, where their parameters' names can be freed
    /// without hiding anything from the user's blocks.
    pub(super) fn exports(&self) -> TokenStream {
        let mut seen = IndexSet::new();
        let mut exports: Vec<_> = self.interface.exports.iter().rev().collect();
        exports.retain(|export| !names::is_operator(&export.name) && seen.insert(&export.name));
        exports.reverse();
        let names = names::distinct(exports.iter().map(|export| export.name.clone()).collect());
        let names: Vec<_> = (exports.iter().zip(&names))
            .map(|(export, name)| names::ident(name, self.rust.item_span(export.span)))
            .collect();
        let mut written = Written::default();
        for (export, name) in exports.iter().zip(&names) {
            let attributes = self.rust.attributes(&export.attributes, "");
            let signature = format!(" {} : {}", export.name, export.ty);
            let docs = quote! {
                #attributes
                #[doc = ""] #[doc = " ```text"] #[doc = #signature] #[doc = " ```"]
            };
            match &export.entry {
                Ok(entry) => {
                    let nested = Glue { is_nested: true, ..self.with_generics(&entry.generics) };
                    written.functions.extend(docs);
                    nested.function(export, entry, name, &mut written);
                }
                Err(why) => written.beside.extend([docs, unusable(export, why, name)]),
            }
        }
        let Written { functions, names, mut params, beside } = written;
        for (name, _) in &names {
            params.remove(name);
        }
        let free = self.free_names(&params);
        let exports = names.iter().map(|(_, export)| export);
        quote!(mod __eff_exports { use super::*; #free #functions } #(#exports)* #beside)
    }

    fn function(&self, export: &Export, found: &Entry, name: &Ident, written: &mut Written) {
        let Arguments { names, params, setup, passed, arms, has_loan } =
            self.arguments(export, found);
        let host = match arms.is_empty() {
            true => quote!(__eff_host),
            false => {
                quote!(__eff::rt::glue::host(|__eff_ask| match __eff_ask { #arms __eff_ask => __eff_host(__eff_ask) }))
            }
        };
        let entry = entry(found.number);
        let run = quote! {
            let __eff_result = __eff::rt::stack::enter(|| #entry(&mut __eff::Context::new(&mut #host, &mut __eff_start()), (#(#passed,)*)));
        };
        let (returns, body, items) = match &found.result {
            Returned::Value(value) => {
                let result = self.to_rust(value, quote!(__eff_result), Pass::Owned);
                (self.returns(&value.shape, Pass::Owned), quote!(#run #result), quote!())
            }
            Returned::Function(apply, signature) => {
                let (returns, closure) = self.returned_function(*apply, signature, name.span());
                (returns, quote!(#run #closure), quote!())
            }
            Returned::Pausable(pausable) => {
                let run = Run::new(*self, found, pausable);
                let (ty, value) = run.call(quote!((#(#passed,)*)));
                (quote!(-> #ty), value, run.items(export))
            }
        };
        let body = self.body(|| match has_loan {
            true => quote!(__eff::rt::part::Loan::during(|__eff_loan| { #setup #body })),
            false => quote!(#setup #body),
        });
        let many = many_params(params.len());
        let generics = self.bounded(&self.used_generics(found));
        written
            .functions
            .extend(quote!(#many pub fn #name<#generics>(#(#params),*) #returns { #body }));
        let (leave, path) =
            (self.rust.leave_to_name(&export.attributes), quote!(self::__eff_exports::#name));
        let item = match export.restriction.as_ref().map(|path| visibility(Some(path))) {
            Some(visibility) => quote!(#visibility use #path;),
            None => reexport(path),
        };
        written.names.push((name.clone(), quote!(#leave #item)));
        written.params.extend(names);
        written.beside.extend(items);
    }

    fn used_generics(&self, found: &Entry) -> Vec<Foreign> {
        let result = match &found.result {
            Returned::Value(value) => vec![&value.shape],
            Returned::Function(_, signature) => signature.shapes().collect(),
            Returned::Pausable(pausable) => vec![&pausable.value.shape],
        };
        found
            .params
            .iter()
            .flat_map(Passed::shapes)
            .chain(result)
            .flat_map(Shape::foreign)
            .collect()
    }

    /// Type parameters with their bounds. Eff may copy a value, and keep it as long as it likes.
    pub(super) fn bounded(&self, generics: &[Foreign]) -> TokenStream {
        let (names, threads) = (self.generic_names(generics), self.thread_bounds());
        quote!(#(#names: ::core::clone::Clone #threads + 'static),*)
    }

    /// Whether an export takes the Rust type by reference too. Such a parameter tells rustc nothing
    /// about the argument, as `x.into()` and coercions need. So it is not for a type that is likely
    /// to be coerced to, nor for a module that only passes Rust values around.
    fn may_be_reference(&self, foreign: Foreign) -> bool {
        let Foreign::Type(_) = foreign else { return false };
        let written = self.opaque_ty(foreign, Pass::Owned);
        let is_coerced = words(written.clone()).iter().any(|word| word == "dyn" || word == "fn");
        self.interface.holding.has_accesses && !is_coerced && !written.to_string().starts_with('&')
    }

    /// Whether nothing needs a value of the type once the export returns, or needs to own one.
    fn is_only_read(&self, foreign: Foreign, found: &Entry) -> bool {
        let holding = &self.interface.holding;
        matches!(found.result, Returned::Value(_))
            && !holding.keeps_values
            && !holding.given_arguments.contains(&foreign)
            && !self.is_wrapped(foreign)
    }

    fn arguments(&self, export: &Export, found: &Entry) -> Arguments {
        let (mut arguments, mut taken) = (Arguments::default(), IndexSet::new());
        let variables = numbered("argument", found.params.len());
        for (place, (passed, variable)) in found.params.iter().zip(variables).enumerate() {
            let written =
                export.names.get(place).cloned().flatten().filter(|name| !names::is_operator(name));
            let name = names::unique(
                &mut taken,
                &written.unwrap_or_else(|| format!("argument{}", place + 1)),
            );
            let name = names::ident(&name, Span::mixed_site());
            arguments.names.push(name.clone());
            let value = match passed {
                Passed::Value(value) if value.shape == Shape::UNIT => quote!(()),
                Passed::Value(Crossing { shape: Shape::Opaque(foreign), .. })
                    if self.may_be_reference(*foreign) =>
                {
                    let (library, ty) = (&self.rust.library, self.opaque_ty(*foreign, Pass::Owned));
                    if self.is_only_read(*foreign, found) {
                        let keeper = self.keeper(*foreign);
                        arguments.has_loan = true;
                        arguments.params.push(quote!(#name: impl #library::ValueOrRef<#ty>));
                        quote!(#keeper.borrow(__eff_loan, #library::ValueOrRef::found(#name)))
                    } else {
                        arguments.params.push(quote!(#name: impl #library::Input<#ty>));
                        self.opaque_in(
                            *foreign,
                            quote!(#library::Input::into_input(#name)),
                            Pass::Owned,
                        )
                    }
                }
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
                    let ty = match closure.is_iterator {
                        true => self.iterator_ty(closure),
                        false => quote!(impl ::core::ops::Fn #bound #threads + 'static),
                    };
                    arguments.params.push(quote!(#name: #ty));
                    self.keep_closure(closure, &name)
                }
                Passed::Closure(closure) => {
                    let (pull, function) = self.as_function(closure, &name);
                    let (bound, call) =
                        (self.closure_bound(closure), self.call_closure(closure, &function, None));
                    arguments.params.push(match closure.is_iterator {
                        true => {
                            let ty = self.iterator_ty(closure);
                            quote!(#name: #ty)
                        }
                        false => quote!(mut #name: impl ::core::ops::FnMut #bound),
                    });
                    arguments.setup.extend(pull);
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

    /// The return type for the Eff function in `__eff_result`, and the closure that applies it.
    fn returned_function(
        &self,
        apply: usize,
        signature: &Signature,
        span: Span,
    ) -> (TokenStream, TokenStream) {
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
        let result = self.to_rust(&signature.result, quote!(__eff_result), Pass::Owned);
        // In a closure, whose type rustc shows by its place and not by a generated name.
        let kept = self.confined(quote_spanned!(span=> move || __eff_result));
        let copy = self.released(quote!(::core::clone::Clone::clone(&__eff_kept)));
        let closure = quote!(let __eff_kept = #kept; move |#(#names: #types),*| {
            let __eff_function = (#copy)();
            let __eff_result = __eff::rt::stack::enter(|| #entry(&mut __eff::Context::new(&mut __eff_host, &mut __eff_start()), (__eff_function, #(#args,)*)));
            #result
        });
        (
            quote!(-> impl ::core::ops::Fn(#(#types),*) #returns + ::core::clone::Clone + 'static),
            closure,
        )
    }
}

/// A function that rustdoc lists, and that rustc refuses to call. Its deprecation gives the reason.
fn unusable(export: &Export, (why, arity): &(Unusable, usize), name: &Ident) -> TokenStream {
    let (note, visibility) =
        (why.words(&export.name, &export.ty), visibility(export.restriction.as_ref()));
    let (params, many) =
        ((0..*arity).map(|_| quote!(_: impl ::core::marker::Sized)), many_params(*arity));
    quote! {
        #[deprecated(note = #note)]
        #many
        #visibility fn #name<Unusable>(#(#params),*) -> Unusable where for<'eff> (): __eff::rt::glue::Usable {
            __eff::rt::fault::impossible()
        }
    }
}
