//! Running a call under a search, with a fake handler.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::handlers::Run;
use super::opaque::Pass;
use super::traits::Mode;
use super::{Glue, host};
use crate::interface::{Crossing, Shape};
use crate::ir::READY;

impl Glue<'_> {
    fn search(&self) -> TokenStream {
        let library = &self.rust.library;
        quote!(#library::search::compiled)
    }

    /// Whether Rust can look at a value without cloning a Rust value inside it.
    fn is_lendable(&self, shape: &Shape) -> bool {
        let mut is_lendable = true;
        shape.each(&mut |part| {
            is_lendable &= !matches!(part, Shape::Declared(..))
                || self.declarations.rust_types(part).is_empty();
        });
        is_lendable
    }

    /// How the module's operations and their answers read in a failing path.
    pub(super) fn wording(&self) -> Option<TokenStream> {
        if !self.rust.has_std || self.names.calls.is_empty() {
            return None;
        }
        let search = self.search();
        let text = |(value, name): (&Crossing, &Ident)| {
            if !self.is_lendable(&value.shape) {
                return quote!({ let _ = #name; #search::Unshown.text() });
            }
            let lenders = self.lenders([&value.shape].into_iter());
            let lent = self.to_rust(value, quote!(#name), Pass::Lent);
            quote!({
                #lenders
                let #name = ::core::clone::Clone::clone(#name);
                let __eff_text = #search::Shown(&#lent).text();
                __eff_text
            })
        };
        let (mut asks, mut replies) = (quote!(), quote!());
        for operation in &self.interface.operations {
            let (variant, title) =
                (host::variant(operation.host), &self.interface.method(operation).title);
            let values = host::values(operation.signature.params.len());
            let texts = operation.signature.params.iter().zip(&values).map(text);
            asks.extend(quote!(__eff::Ask::#variant(#(#values),*) => #search::call(#title, &[#(#texts),*]),));
            let (ready, answer) =
                (self.variant(operation.answer, READY), format_ident!("__eff_answer"));
            let text = text((&operation.signature.result, &answer));
            replies.extend(quote!(__eff::Reply::#variant(#ready(#answer)) => #text,));
        }
        Some(quote! {
            const __EFF_WORDING: #search::Wording<__eff::Ask, __eff::Reply> = #search::Wording {
                ask: |__eff_ask| match __eff_ask { #asks _ => __eff::rt::fault::impossible() },
                reply: |__eff_reply| match __eff_reply { #replies _ => __eff::rt::fault::impossible() },
            };
        })
    }
}

impl Run<'_> {
    pub fn exploring(&self) -> Option<TokenStream> {
        if !self.glue.rust.has_std {
            return None;
        }
        let ((generics, bounds, error), value) = (self.bounds(Mode::Sync), self.value_ty());
        let signature = |more: TokenStream, value: &TokenStream| {
            quote! {
                <#generics>(self, handler: &mut (impl #bounds ?::core::marker::Sized) #more)
                    -> ::core::result::Result<#value, #error> where #error: ::core::fmt::Debug
            }
        };
        let doc = quote! {
            /// Runs the call inside `eff::search::check`, with a fake as its handler.
            ///
            /// Each operation and its answer is a step of the path. If several are in flight, the
            /// search decides which finishes first.
        };
        let plain = signature(quote!(), &value);
        if self.glue.interface.tasks.is_none() {
            let body = self.glue.body(|| {
                let (serve, run) =
                    (self.serve(), self.sync_body(|_| quote!(__eff_serve(__eff_ask))));
                quote!(let mut __eff_serve = #serve; #run)
            });
            return Some(quote!(#doc pub fn explore #plain { #body }));
        }
        let optional = quote!(::core::option::Option<#value>);
        let (cancelling, either) = (
            signature(quote!(), &optional),
            signature(quote!(, __eff_may_cancel: bool), &optional),
        );
        let body = self.glue.body(|| self.explore_tasks());
        Some(quote! {
            #doc
            pub fn explore #plain {
                self.explore_or_cancel(handler, false).map(__eff::rt::present)
            }

            /// Like `explore`, but the search also cancels the call at each point, as `run_until` can.
            pub fn explore_cancelling #cancelling {
                self.explore_or_cancel(handler, true)
            }

            fn explore_or_cancel #either { #body }
        })
    }

    /// The closure that has the fake answer an operation, and notes that as a step.
    fn serve(&self) -> TokenStream {
        let (search, answer) = (self.glue.search(), self.dispatch(Mode::Sync, &quote!(handler)));
        quote!(|__eff_ask| #search::serve(&__EFF_WORDING, __eff_ask, |__eff_ask| #answer))
    }

    fn explore_tasks(&self) -> TokenStream {
        let instances = self.operations().map(|(operation, _)| {
            let (variant, instance) = (host::variant(operation.host), operation.instance.0);
            quote!(__eff::Ask::#variant(..) => #instance,)
        });
        let (search, serve) = (self.glue.search(), self.serve());
        let finished = self.finished(&quote!(__eff_driver.finish(__eff_value)));
        quote! {
            let mut __eff_driver = #search::driver(
                __eff_may_cancel,
                |__eff_ask| match __eff_ask { #(#instances)* _ => __eff::rt::fault::impossible() },
                #serve,
            );
            let __eff_value = Self::overlap(&mut __eff_driver, __eff::rt::driver::Stage::New(self)).break_value();
            #finished
        }
    }
}
