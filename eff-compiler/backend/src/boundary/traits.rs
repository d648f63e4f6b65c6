//! The two traits of each instance that Rust can answer, and how an operation gets to its method.
//!
//! A call does not ask for a trait itself. It asks for the runtime's `Handles`, which finds a handler
//! that has this module's trait, or that of the module which declares the instance.

use base::typed::VarId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, host, many_params, names, paragraphs, parse, reexport};
use crate::builtin::scalar;
use crate::interface::{Crossing, Handled, Home, Method, Operation, Shape};
use crate::ir::READY;

/// Which of an instance's two traits. It is their place in [`super::Names::handlers`].
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Sync,
    Async,
}

impl Mode {
    pub const BOTH: [Self; 2] = [Self::Sync, Self::Async];
}

/// What a handler gets a reference to in place of the parameter itself.
fn borrowed(param: &Shape) -> Option<TokenStream> {
    let Shape::Ground(ground) = *param else { return None };
    scalar(ground).borrowed.map(parse)
}

/// What other modules call one of the traits.
fn shared(handled: &Handled, mode: Mode) -> Ident {
    format_ident!("__Eff{}Handler{}", ["", "Async"][mode as usize], handled.key)
}

impl Glue<'_> {
    /// The items for the traits: in the module itself, and in its shared part.
    pub(super) fn traits(&self) -> (TokenStream, TokenStream) {
        let (mut outer, mut inner) = (quote!(), quote!());
        for (&instance, handled) in &self.interface.handled {
            for mode in Mode::BOTH {
                let name = &self.names.handlers[&instance][mode as usize];
                outer.extend(self.handler_trait(name, mode, handled));
                if let Home::Here = handled.home {
                    let shared = shared(handled, mode);
                    inner.extend(reexport(quote!(super::#name as #shared)));
                }
            }
            outer.extend(self.answers(instance, handled));
        }
        (outer, inner)
    }

    fn handler_trait(&self, name: &Ident, mode: Mode, handled: &Handled) -> TokenStream {
        let names = names::methods(&handled.methods);
        let methods =
            handled.methods.iter().map(|(id, Method { title, docs, params, result, .. })| {
                let (method, doc) =
                    (&names[id], paragraphs(&[docs, &[format!(" Answers `{title}`.")]]));
                let types = params.iter().map(|param| match borrowed(param) {
                    Some(ty) => quote!(&#ty),
                    None => self.ty(param, Pass::Lent),
                });
                let params = (0..types.len()).map(|place| format_ident!("argument{place}"));
                let answer = self.ty(result, Pass::Owned);
                let mut result = quote!(::core::result::Result<#answer, Self::Error>);
                if mode == Mode::Async {
                    let send = self.interface.send.then(|| quote!(+ ::core::marker::Send));
                    result = quote!(impl ::core::future::Future<Output = #result> #send);
                }
                let many = many_params(1 + types.len());
                quote!(#doc #many fn #method(&mut self, #(#params: #types),*) -> #result;)
            });
        let titles = handled.methods.values().map(|method| format!("`{}`", method.title));
        let (titles, how) =
            (titles.collect::<Vec<_>>().join(", "), ["", " asynchronously"][mode as usize]);
        let reach = match handled.home {
            Home::Import(..) => {
                "\n The trait of the module that declares the instance does as well as this one."
            }
            Home::Here | Home::Nowhere => "",
        };
        let summary = format!(" Answers {titles}{how}.{reach}");
        let doc = paragraphs(&[&handled.docs, &handled.effect_docs, &[summary]]);
        quote! {
            #doc
            pub trait #name {
                /// What aborts the call. Its clean-up runs, and the rest of the program is dropped.
                type Error;
                #(#methods)*
            }
        }
    }

    /// The type that stands for an instance in the bounds of a call.
    pub(super) fn instance_ty(&self, instance: VarId, error: &TokenStream) -> TokenStream {
        let name = &self.names.handlers[&instance][Mode::Sync as usize];
        quote!(dyn #name<Error = #error>)
    }

    /// What takes the operations that exports list to the methods of each trait that serves.
    fn answers(&self, instance: VarId, handled: &Handled) -> TokenStream {
        let operations = self.interface.operations_of(instance);
        if operations.is_empty() {
            return quote!();
        }
        let (handler, error) = (self.names.parameter("H"), self.names.parameter("E"));
        let ty = self.instance_ty(instance, &quote!(#error));
        let mut items = quote! {
            #[doc(hidden)]
            impl<#error> __eff::rt::handles::Instance for #ty + '_ {
                type Ask = __eff::Ask;
                type Reply = __eff::Reply;
            }
        };
        for mode in Mode::BOTH {
            let name = &self.names.handlers[&instance][mode as usize];
            let mut traits = vec![(quote!(ExportingModule), quote!(#name), &handled.methods)];
            if let Home::Import(import, methods) = &handled.home {
                let (import, name) = (names::import(*import), shared(handled, mode));
                traits.push((quote!(DeclaringModule), quote!(#import::#name), methods));
            }
            for (which, path, methods) in traits {
                let names = names::methods(methods);
                let arms = operations.iter().map(|operation| {
                    let method = &names[&operation.id];
                    self.answer(operation, &quote!(#path::#method), mode)
                });
                let body =
                    quote!(match __eff_ask { #(#arms)* _ => __eff::rt::fault::impossible() });
                let result = quote!(::core::result::Result<__eff::Reply, #handler::Error>);
                let (answer, result, body) = match mode {
                    Mode::Sync => (quote!(Answer), result, body),
                    Mode::Async => (
                        quote!(AnswerAsync),
                        quote!(impl __eff::rt::glue::Future<Output = #result>),
                        quote!(async move { #body }),
                    ),
                };
                items.extend(quote! {
                    #[doc(hidden)]
                    impl<#handler: #path + ?::core::marker::Sized, #error>
                        __eff::rt::handles::#answer<#handler, __eff::rt::handles::#which> for #ty + '_
                    {
                        type Error = #handler::Error;

                        #[cfg_attr(not(debug_assertions), inline(always))]
                        fn answer(__eff_handler: &mut #handler, __eff_ask: __eff::Ask) -> #result { #body }
                    }
                });
            }
        }
        items
    }

    /// The arm that gives an operation's parameters to its method, and makes a reply of the answer.
    fn answer(&self, operation: &Operation, method: &TokenStream, mode: Mode) -> TokenStream {
        let (params, variant) = (&operation.signature.params, host::variant(operation.host));
        let values = host::values(params.len());
        let lend = |(param, value): (&Crossing, &Ident)| match borrowed(&param.shape) {
            Some(_) => quote!(&*#value),
            None => self.to_rust(param, quote!(#value), Pass::Lent),
        };
        let args = params.iter().zip(&values).map(lend);
        let wait = (mode == Mode::Async).then(|| quote!(.await));
        let answer = self.to_eff(&operation.signature.result, quote!(__eff_answer), Pass::Owned);
        let ready = self.variant(operation.answer, READY);
        let lenders = self.lenders(params.iter().map(|param| &param.shape));
        quote!(__eff::Ask::#variant(#(#values),*) => { #lenders match #method(__eff_handler, #(#args),*)#wait {
            ::core::result::Result::Ok(__eff_answer) => ::core::result::Result::Ok(__eff::Reply::#variant(#ready(#answer))),
            ::core::result::Result::Err(__eff_abort) => ::core::result::Result::Err(__eff_abort),
        } })
    }
}
