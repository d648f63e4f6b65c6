//! Running a call one operation at a time: the enum of its steps with the continuation in each, and
//! the iterator of a call that only emits.

use indexmap::IndexSet;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::derive::{Conditional, Fields, Variant};
use super::handlers::Run;
use super::opaque::Pass;
use super::{Glue, host, names, paragraphs};
use crate::interface::{Export, Method, Operation, Shape};

impl Glue<'_> {
    /// The type of continuations, if any export returns a call.
    pub(super) fn continuation(&self) -> TokenStream {
        if self.names.calls.is_empty() {
            return quote!();
        }
        let name = &self.names.continuation;
        let (answer, step) = (self.names.parameter("Answer"), self.names.parameter("Step"));
        let debug = self.debug_by_name(name, &[answer.clone(), step.clone()]);
        let state = quote!(__eff::rt::glue::Box<__eff::State>);
        let (held, released) = (self.confined_ty(state.clone()), self.released(quote!(self.state)));
        let resume = self.with_parameters(
            &["answer"],
            quote! {
                impl<#answer, #step> #name<#answer, #step> {
                    /// Runs the call up to its next operation, or to its end.
                    #[inline]
                    pub fn resume(self, answer: #answer) -> #step {
                        (self.resume)(#released, answer)
                    }
                }
            },
        );
        quote! {
            /// The rest of a call, waiting for the answer to an operation.
            ///
            /// Clone it to resume it more than once. Dropping it drops what the call holds.
            #[must_use = "the call goes on only if it is resumed"]
            pub struct #name<#answer, #step> {
                state: #held,
                resume: fn(#state, #answer) -> #step,
            }

            #resume

            impl<#answer, #step> ::core::clone::Clone for #name<#answer, #step> {
                fn clone(&self) -> Self {
                    Self { state: ::core::clone::Clone::clone(&self.state), resume: self.resume }
                }
            }

            #debug
        }
    }
}

impl Run<'_> {
    fn step_ty(&self) -> TokenStream {
        let ([_, step], generics) = (self.names(), self.generics());
        quote!(#step<#(#generics),*>)
    }

    /// The variant of the step for each operation.
    fn labels(&self) -> Vec<Ident> {
        let mut taken = IndexSet::from(["Done".to_owned()]);
        let labels = self.operations().map(|(operation, _)| {
            let title = self.glue.interface.method(operation).title.replace('.', "_");
            names::ident(&names::unique(&mut taken, &names::camel_case(&title)), Span::call_site())
        });
        labels.collect()
    }

    pub fn steps(&self, export: &Export) -> TokenStream {
        let (Self { glue, .. }, step) = (self, self.step_ty());
        let continuation = &glue.names.continuation;
        let value = glue.field_ty(&self.pausable.value.shape, Pass::Owned);
        let variant = |label: &Ident, count| Variant {
            path: quote!(Self::#label),
            name: label.to_string(),
            fields: Fields::Unnamed(count),
        };
        let is_open = |shape: &Shape| !matches!(shape, Shape::Ground(_));
        let mut traits = Conditional {
            glue: *glue,
            ty: step.clone(),
            generics: self.generics(),
            parts: Vec::from_iter(is_open(&self.pausable.value.shape).then(|| value.clone())),
            variants: vec![variant(&format_ident!("Done"), 1)],
        };
        let mut variants = quote!(#[doc = " The result."] Done(#value),);
        for ((operation, _), label) in self.operations().zip(self.labels()) {
            let Method { title, docs, params, result, .. } = glue.interface.method(operation);
            let doc = paragraphs(&[docs, &[format!(" A call of `{title}`.")]]);
            let types: Vec<_> = params.iter().map(|it| glue.field_ty(it, Pass::Counted)).collect();
            let answer = glue.ty(result, Pass::Owned);
            variants.extend(quote!(#doc #label(#(#types,)* #continuation<#answer, #step>),));
            traits.variants.push(variant(&label, types.len() + 1));
            traits.parts.extend(params.iter().zip(types).filter(|it| is_open(it.0)).map(|it| it.1));
        }
        let (clone, debug) = (traits.clone_impl(), traits.debug_impl());
        let doc = format!(
            " How far a call of `{}` has come: its result, or an operation with the continuation.",
            export.name
        );
        quote! {
            #[doc = #doc]
            #[must_use = "the call may be waiting for an answer"]
            pub enum #step { #variants }

            #clone #debug
        }
    }

    /// The methods of the call that make a step.
    pub fn stepping(&self) -> TokenStream {
        let (step, report) = (self.step_ty(), self.glue.unless_outline(|| self.report()));
        let body = self.glue.body(|| {
            let (prepare, start) = (self.prepare(), self.start());
            quote! {
                #prepare
                let __eff_progress = Self::advance(&mut __eff_state, move |__eff_context| #start);
                Self::report(__eff_progress, __eff::rt::glue::Box::new(__eff_state))
            }
        });
        quote! {
            /// Runs the call up to its first operation, or to its end.
            pub fn step(self) -> #step { #body }

            #report
        }
    }

    /// The function that makes a step of how far the call has come.
    fn report(&self) -> TokenStream {
        let (Self { glue, .. }, [_, name], step) = (self, self.names(), self.step_ty());
        let (continuation, state) = (&glue.names.continuation, glue.confined(quote!(__eff_state)));
        let arms = self.operations().zip(self.labels()).map(|((operation, entry), label)| {
            let (params, variant) = (&operation.signature.params, host::variant(operation.host));
            let values = host::values(params.len());
            let args = params.iter().zip(&values);
            let args =
                args.map(|(param, value)| glue.to_rust(param, quote!(#value), Pass::Counted));
            let answer = glue.to_eff(&operation.signature.result, quote!(__eff_answer), Pass::Owned);
            quote!(::core::ops::ControlFlow::Continue(__eff::Ask::#variant(#(#values),*)) => #name::#label(
                #(#args,)*
                #continuation {
                    state: #state,
                    resume: |mut __eff_state, __eff_answer| Self::report(
                        Self::advance(&mut __eff_state, move |__eff_context| #entry(__eff_context, (#answer,))),
                        __eff_state,
                    ),
                },
            ),)
        });
        let (progress, result) = (self.progress(), self.result());
        quote! {
            #[inline]
            fn report(__eff_progress: #progress, __eff_state: __eff::rt::glue::Box<__eff::State>) -> #step {
                match __eff_progress {
                    ::core::ops::ControlFlow::Break(__eff_result) => #name::Done(#result),
                    #(#arms)*
                    _ => __eff::rt::fault::impossible(),
                }
            }
        }
    }

    /// If the call does nothing but give Rust items, the operation for that and the entry after it.
    pub fn emitted(&self) -> Option<(&Operation, TokenStream)> {
        let [_] = self.pausable.operations[..] else { return None };
        let gives_nothing = |shape: &Shape| *shape == Shape::UNIT;
        self.operations().next().filter(|(operation, _)| {
            gives_nothing(&operation.signature.result.shape)
                && gives_nothing(&self.pausable.value.shape)
        })
    }

    pub fn iterator(&self) -> TokenStream {
        let Some((operation, _)) = self.emitted() else { return quote!() };
        let (Self { glue, .. }, [call, _]) = (self, self.names());
        let (params, variant) = (&operation.signature.params, host::variant(operation.host));
        let values = host::values(params.len());
        let types = params.iter().map(|param| glue.ty(&param.shape, Pass::Owned));
        let parts = params.iter().zip(&values);
        let parts = parts.map(|(param, value)| glue.to_rust(param, quote!(#value), Pass::Owned));
        let (item, value) = match params.len() {
            1 => (quote!(#(#types)*), quote!(#(#parts)*)),
            _ => (quote!((#(#types),*)), quote!((#(#parts),*))),
        };
        let next = glue.body(|| {
            let (held, start) = (self.held(), self.start());
            quote! {
                let __eff_ask = #held.next(__eff_start, |__eff_state, __eff_place| {
                    Self::advance(__eff_state, move |__eff_context| #start)
                });
                match __eff_ask? {
                    __eff::Ask::#variant(#(#values),*) => ::core::option::Option::Some(#value),
                    _ => __eff::rt::fault::impossible(),
                }
            }
        });
        quote! {
            impl ::core::iter::Iterator for #call {
                type Item = #item;

                #[inline]
                fn next(&mut self) -> ::core::option::Option<Self::Item> { #next }
            }

            impl ::core::iter::FusedIterator for #call {}

            impl #call {
                /// The same items as a `Stream`, with the feature `stream` of `eff-lang`.
                pub fn into_stream(self) -> __eff::rt::glue::IntoStream<Self> where for<'eff> (): __eff::rt::glue::StreamFeature {
                    __eff::rt::glue::into_stream(self)
                }
            }
        }
    }
}
