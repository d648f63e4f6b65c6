//! Running a call one operation at a time: the enum of its steps, and the continuation in each.

use indexmap::IndexSet;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::derive::{Conditional, Fields, Variant};
use super::handlers::Run;
use super::opaque::Pass;
use super::{Glue, host, names, paragraphs};
use crate::interface::{Export, Method, Shape};

impl Glue<'_> {
    /// The type of continuations, if any export returns a call.
    pub(super) fn continuation(&self) -> TokenStream {
        if self.names.calls.is_empty() {
            return quote!();
        }
        let name = &self.names.continuation;
        let (answer, step, text) =
            (self.names.parameter("Answer"), self.names.parameter("Step"), name.to_string());
        let free = self.free_names([&format_ident!("answer")]);
        quote! {
            /// The rest of a call, waiting for the answer to an operation.
            ///
            /// Clone it to resume it more than once. Dropping it drops what the call holds.
            #[must_use = "the call goes on only if it is resumed"]
            pub struct #name<#answer, #step> {
                state: __eff::State,
                resume: fn(__eff::State, #answer) -> #step,
            }

            const _: () = {
                #free
                impl<#answer, #step> #name<#answer, #step> {
                    /// Runs the call up to its next operation, or to its end.
                    pub fn resume(self, answer: #answer) -> #step {
                        (self.resume)(self.state, answer)
                    }
                }
            };

            impl<#answer, #step> ::core::clone::Clone for #name<#answer, #step> {
                fn clone(&self) -> Self {
                    Self { state: ::core::clone::Clone::clone(&self.state), resume: self.resume }
                }
            }

            impl<#answer, #step> ::core::fmt::Debug for #name<#answer, #step> {
                fn fmt(&self, __eff_formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __eff_formatter.debug_struct(#text).finish_non_exhaustive()
                }
            }
        }
    }
}

impl Run<'_> {
    fn step_ty(&self) -> TokenStream {
        let Self { step, generics, .. } = self;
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
        let mut traits = Conditional {
            ty: step.clone(),
            generics: self.generics.to_vec(),
            parts: vec![value.clone()],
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
            let is_open = |(param, _): &(&Shape, _)| !matches!(param, Shape::Ground(_));
            traits.parts.extend(params.iter().zip(types).filter(is_open).map(|(_, ty)| ty));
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
        let (Self { glue, step: name, start, .. }, step) = (self, self.step_ty());
        let continuation = &glue.names.continuation;
        let arms = self.operations().zip(self.labels()).map(|((operation, entry), label)| {
            let (params, variant) = (&operation.signature.params, host::variant(operation.host));
            let values = host::values(params.len());
            let args = params.iter().zip(&values);
            let args =
                args.map(|(param, value)| glue.to_rust(param, quote!(#value), Pass::Counted));
            let answer = glue.to_eff(&operation.signature.result, quote!(__eff_answer), Pass::Owned);
            quote!(::core::ops::ControlFlow::Continue((__eff::Ask::#variant(#(#values),*), __eff_state)) => #name::#label(
                #(#args,)*
                #continuation {
                    state: __eff_state,
                    resume: |__eff_state, __eff_answer| {
                        Self::report(Self::advance(__eff_state, move |__eff_context| #entry(__eff_context, (#answer,))))
                    },
                },
            ),)
        });
        let (progress, result) = (self.progress(), self.result());
        quote! {
            /// Runs the call up to its first operation, or to its end.
            pub fn step(self) -> #step {
                Self::report(Self::advance(__eff_start(), move |__eff_context| #start))
            }

            fn report(__eff_progress: #progress) -> #step {
                match __eff_progress {
                    ::core::ops::ControlFlow::Break(__eff_result) => #name::Done(#result),
                    #(#arms)*
                    _ => __eff::rt::fault::impossible(),
                }
            }
        }
    }
}
