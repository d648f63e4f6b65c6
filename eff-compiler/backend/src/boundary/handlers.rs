//! Handlers written in Rust: a pair of traits for each listed instance, and for each export that
//! lists operations, the three ways to run it.

use indexmap::IndexSet;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, entry, host, many_params, names, parse};
use crate::builtin::scalar;
use crate::interface::{Crossing, Entry, Export, Operation, Pausable, Shape};
use crate::ir::{PAUSED, READY, Ty};

/// The place of a trait in [`super::Names::handlers`].
const SYNC: usize = 0;
const ASYNC: usize = 1;

fn values(operation: &Operation) -> Vec<Ident> {
    host::values(operation.signature.params.len())
}

/// The pattern of the host's being asked for it.
fn ask(operation: &Operation) -> TokenStream {
    let (variant, values) = (host::variant(operation.host), values(operation));
    quote!(__eff::Ask::#variant(#(#values),*))
}

/// What a handler gets a reference to in place of the parameter itself.
fn borrowed(param: &Crossing) -> Option<TokenStream> {
    let Shape::Ground(ground) = param.shape else { return None };
    scalar(ground).borrowed.map(parse)
}

/// Documentation with a paragraph for each part that has any lines.
fn paragraphs(parts: &[&[String]]) -> TokenStream {
    let parts: Vec<_> = parts
        .iter()
        .filter(|lines| !lines.is_empty())
        .map(|lines| quote!(#(#[doc = #lines])*))
        .collect();
    let (first, rest) = parts.split_at(1);
    quote!(#(#first)* #(#[doc = ""] #rest)*)
}

impl Glue<'_> {
    /// The traits, and the type of continuations.
    pub(super) fn handler_items(&self) -> TokenStream {
        let traits = self.names.handlers.iter().flat_map(|(&instance, names)| {
            let operations = self.interface.operations_of(instance);
            [SYNC, ASYNC].map(|kind| self.handler_trait(&names[kind], kind, &operations))
        });
        let continuation = (!self.names.calls.is_empty()).then(|| self.continuation());
        quote!(#(#traits)* #continuation)
    }

    fn handler_trait(&self, name: &Ident, kind: usize, operations: &[&Operation]) -> TokenStream {
        let methods = operations.iter().map(|operation| {
            let (method, doc) = (
                &self.names.methods[&operation.host],
                paragraphs(&[&operation.docs, &[format!(" Answers `{}`.", operation.title())]]),
            );
            let types = operation.signature.params.iter().map(|param| match borrowed(param) {
                Some(ty) => quote!(&#ty),
                None => self.ty(&param.shape, Pass::Lent),
            });
            let params = (0..types.len()).map(|place| format_ident!("argument{place}"));
            let answer = self.ty(&operation.signature.result.shape, Pass::Owned);
            let mut result = quote!(::core::result::Result<#answer, Self::Error>);
            if kind == ASYNC {
                let send = self.interface.send.then(|| quote!(+ ::core::marker::Send));
                result = quote!(impl ::core::future::Future<Output = #result> #send);
            }
            let many = many_params(1 + types.len());
            quote!(#doc #many fn #method(&mut self, #(#params: #types),*) -> #result;)
        });
        let titles: Vec<_> = operations.iter().map(|each| format!("`{}`", each.title())).collect();
        let (titles, how) = (titles.join(", "), ["", " asynchronously"][kind]);
        let Operation { instance_docs, effect_docs, .. } = operations[0];
        let doc = paragraphs(&[instance_docs, effect_docs, &[format!(" Answers {titles}{how}.")]]);
        quote! {
            #doc
            pub trait #name {
                /// What aborts the call. The rest of the program is then dropped.
                type Error;
                #(#methods)*
            }
        }
    }

    fn continuation(&self) -> TokenStream {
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

    /// The type that an export returns if it lists operations, and the items that define it.
    pub(super) fn call_items(
        &self,
        export: &Export,
        found: &Entry,
        pausable: &Pausable,
    ) -> (TokenStream, TokenStream) {
        let [call, step] = &self.names.calls[&found.number];
        let generics: Vec<_> = pausable.value.shape.foreign().into_iter().collect();
        let (names, bounded) = (self.generic_names(&generics), self.bounded(&generics));
        let params =
            &self.compiled.program.functions[self.compiled.program.entries[found.number]].params;
        let types = params.iter().map(|param| self.inner_ty(param.ty));
        let entry = entry(found.number);
        let run = Run {
            glue: *self,
            pausable,
            start: quote!(#entry(__eff_context, self.arguments)),
            value: self.ty(&pausable.value.shape, Pass::Owned),
            step: quote!(#step<#(#names),*>),
        };
        let (sync, asynchronous, advance) = (run.sync(), run.asynchronous(), run.advance());
        let (variants, stepping) = run.stepping(step);
        let (name, text) = (&export.name, call.to_string());
        let call_doc = format!(
            " A call of `{name}`, which starts once something is there to answer its operations."
        );
        let step_doc = format!(
            " How far a call of `{name}` has come: its result, or an operation with the continuation."
        );
        let free = self.free_names([&format_ident!("handler")]);
        let items = quote! {
            #[doc = #call_doc]
            #[derive(::core::clone::Clone)]
            #[must_use = "nothing runs until `run`, `run_async` or `step` is called"]
            pub struct #call<#(#names),*> {
                arguments: (#(#types,)*),
                result: ::core::marker::PhantomData<fn() -> (#(#names,)*)>,
            }

            const _: () = {
                #free
                impl<#bounded> #call<#(#names),*> { #sync #asynchronous #stepping #advance }
            };

            impl<#(#names),*> ::core::fmt::Debug for #call<#(#names),*> {
                fn fmt(&self, __eff_formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __eff_formatter.debug_struct(#text).finish_non_exhaustive()
                }
            }

            #[doc = #step_doc]
            #[must_use = "the call may be waiting for an answer"]
            pub enum #step<#(#names),*> { #variants }
        };
        (quote!(#call<#(#names),*>), items)
    }
}

/// The methods of one export's call.
struct Run<'a> {
    glue: Glue<'a>,
    pausable: &'a Pausable,
    /// Runs the export in `__eff_context`.
    start: TokenStream,
    value: TokenStream,
    step: TokenStream,
}

impl Run<'_> {
    /// Each operation, with the entry that goes on from it.
    fn operations(&self) -> impl Iterator<Item = (&Operation, TokenStream)> {
        let operations = self.pausable.operations.iter();
        operations.map(|&(place, number)| (&self.glue.interface.operations[place], entry(number)))
    }

    fn result(&self) -> TokenStream {
        self.glue.to_rust(&self.pausable.value, quote!(__eff_result), Pass::Owned)
    }

    /// The generics, parameters and result of a method that takes a handler.
    fn signature(&self, kind: usize) -> TokenStream {
        let mut traits = Vec::new();
        for (operation, _) in self.operations() {
            let name = &self.glue.names.handlers[&operation.instance][kind];
            traits.extend((!traits.contains(&name)).then_some(name));
        }
        let (error, value) = (self.glue.names.parameter("E"), &self.value);
        let mut result = quote!(::core::result::Result<#value, #error>);
        if kind == ASYNC {
            result = quote!(impl __eff::rt::glue::Future<Output = #result>);
        }
        quote! {
            <#error>(self, handler: &mut (impl #(#traits<Error = #error> +)* ?::core::marker::Sized))
                -> #result
        }
    }

    fn call_handler(&self, operation: &Operation, kind: usize) -> TokenStream {
        let (name, method) = (
            &self.glue.names.handlers[&operation.instance][kind],
            &self.glue.names.methods[&operation.host],
        );
        let lend = |(param, value): (&Crossing, Ident)| match borrowed(param) {
            Some(_) => quote!(&*#value),
            None => self.glue.to_rust(param, quote!(#value), Pass::Lent),
        };
        let args = operation.signature.params.iter().zip(values(operation)).map(lend);
        quote!(#name::#method(handler, #(#args),*))
    }

    /// A host's reply to `__eff_ask`, with this arm for each operation.
    fn reply(&self, answer: impl Fn(&Operation) -> TokenStream) -> TokenStream {
        let arms = self.operations().map(|(operation, _)| {
            let answer =
                host::arm(operation.host, operation.signature.params.len(), &answer(operation));
            let is_listed = host::arm(operation.is_listed, 0, &quote!(true));
            quote!(#answer #is_listed)
        });
        quote!(match __eff_ask { #(#arms)* __eff_ask => __eff_host(__eff_ask) })
    }

    fn sync(&self) -> TokenStream {
        let reply = self.reply(|operation| {
            let [ready, paused] =
                [READY, PAUSED].map(|tag| self.glue.variant(operation.answer, tag));
            let answer =
                self.glue.to_eff(&operation.signature.result, quote!(__eff_answer), Pass::Owned);
            let call = self.call_handler(operation, SYNC);
            quote!(match #call {
                ::core::result::Result::Ok(__eff_answer) => #ready(#answer),
                ::core::result::Result::Err(__eff_abort) => {
                    __eff_error = ::core::option::Option::Some(__eff_abort);
                    #paused
                }
            })
        });
        let (signature, start, result) = (self.signature(SYNC), &self.start, self.result());
        let ready = self.glue.variant(self.pausable.outcome, READY);
        quote! {
            /// Runs the call to its end, or to the handler's first error.
            pub fn run #signature {
                let mut __eff_error = ::core::option::Option::None;
                let __eff_outcome = __eff::rt::stack::enter(|| {
                    let mut __eff_hosting = __eff::rt::glue::host(
                        #[cfg_attr(not(debug_assertions), inline(always))]
                        |__eff_ask| #reply
                    );
                    let __eff_context = &mut __eff::Context::new(&mut __eff_hosting, __eff_start());
                    #start
                });
                match __eff_outcome {
                    #ready(__eff_result) => ::core::result::Result::Ok(#result),
                    _ => ::core::result::Result::Err(__eff::rt::present(__eff_error)),
                }
            }
        }
    }

    /// The type of a result in Eff's form, or of an operation with the state that awaits its answer.
    fn progress(&self) -> TokenStream {
        let value = self.glue.inner_ty(self.pausable.value.ty);
        quote!(::core::ops::ControlFlow<#value, (__eff::Ask, __eff::State)>)
    }

    /// The function that runs an entry up to the first operation.
    ///
    /// rustc copies it for each operation, so the part that grows with their number stands apart.
    fn advance(&self) -> TokenStream {
        let reply = self.reply(|operation| {
            let (ask, paused) = (ask(operation), self.glue.variant(operation.answer, PAUSED));
            quote!({ *__eff_asked = ::core::option::Option::Some(#ask); #paused })
        });
        let (progress, outcome) =
            (self.progress(), self.glue.inner_ty(Ty::Data(self.pausable.outcome)));
        let ready = self.glue.variant(self.pausable.outcome, READY);
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn pause(__eff_asked: &mut ::core::option::Option<__eff::Ask>, __eff_ask: __eff::Ask) -> __eff::Reply {
                #reply
            }

            fn advance(
                __eff_state: __eff::State,
                __eff_entry: impl ::core::ops::FnOnce(&mut __eff::Context<'_>) -> #outcome,
            ) -> #progress {
                __eff::rt::stack::enter(|| {
                    let mut __eff_asked = ::core::option::Option::None;
                    let mut __eff_hosting = __eff::rt::glue::host(|__eff_ask| Self::pause(&mut __eff_asked, __eff_ask));
                    let mut __eff_context = __eff::Context::new(&mut __eff_hosting, __eff_state);
                    if let #ready(__eff_result) = __eff_entry(&mut __eff_context) {
                        return ::core::ops::ControlFlow::Break(__eff_result);
                    }
                    let __eff_state = __eff_context.into_state();
                    ::core::ops::ControlFlow::Continue((__eff::rt::present(__eff_asked), __eff_state))
                })
            }
        }
    }

    /// Goes on from `__eff_state` with `__eff_answer`.
    fn proceed(&self, operation: &Operation, entry: &TokenStream) -> TokenStream {
        let answer =
            self.glue.to_eff(&operation.signature.result, quote!(__eff_answer), Pass::Owned);
        quote!(Self::advance(__eff_state, move |__eff_context| #entry(__eff_context, (#answer,))))
    }

    fn asynchronous(&self) -> TokenStream {
        let arms = self.operations().map(|(operation, entry)| {
            let (ask, call, values) =
                (ask(operation), self.call_handler(operation, ASYNC), values(operation));
            let proceed = self.proceed(operation, &entry);
            // The parameters go before the program runs, since it may want to give one away.
            quote!(::core::ops::ControlFlow::Continue((#ask, __eff_state)) => {
                let __eff_answer = { #(let #values = #values;)* #call.await? };
                #proceed
            })
        });
        let (signature, start, result) = (self.signature(ASYNC), &self.start, self.result());
        quote! {
            /// Runs the call to its end, or to the handler's first error, on any executor.
            pub fn run_async #signature {
                async move {
                    let mut __eff_progress = Self::advance(__eff_start(), move |__eff_context| #start);
                    loop {
                        __eff_progress = match __eff_progress {
                            ::core::ops::ControlFlow::Break(__eff_result) => return ::core::result::Result::Ok(#result),
                            #(#arms)*
                            _ => __eff::rt::fault::impossible(),
                        };
                    }
                }
            }
        }
    }

    /// The variants of the step, and the methods that make one.
    fn stepping(&self, name: &Ident) -> (TokenStream, TokenStream) {
        let Self { glue, step, start, .. } = self;
        let value = glue.field_ty(&self.pausable.value.shape, Pass::Owned);
        let continuation = &glue.names.continuation;
        let (mut variants, mut arms) = (quote!(#[doc = " The result."] Done(#value),), quote!());
        let mut taken = IndexSet::new();
        taken.insert("Done".to_owned());
        for (operation, entry) in self.operations() {
            let (title, params) = (operation.title(), &operation.signature.params);
            let variant = names::unique(&mut taken, &names::camel_case(&title.replace('.', "_")));
            let (variant, doc) = (
                names::ident(&variant, Span::call_site()),
                paragraphs(&[&operation.docs, &[format!(" A call of `{title}`.")]]),
            );
            let types = params.iter().map(|param| glue.field_ty(&param.shape, Pass::Counted));
            let answer = glue.ty(&operation.signature.result.shape, Pass::Owned);
            variants.extend(quote!(#doc #variant(#(#types,)* #continuation<#answer, #step>),));
            let args = params.iter().zip(values(operation));
            let args =
                args.map(|(param, value)| glue.to_rust(param, quote!(#value), Pass::Counted));
            let (ask, proceed) = (ask(operation), self.proceed(operation, &entry));
            arms.extend(quote!(::core::ops::ControlFlow::Continue((#ask, __eff_state)) => #name::#variant(
                #(#args,)*
                #continuation { state: __eff_state, resume: |__eff_state, __eff_answer| Self::report(#proceed) },
            ),));
        }
        let (progress, result) = (self.progress(), self.result());
        let methods = quote! {
            /// Runs the call up to its first operation, or to its end.
            pub fn step(self) -> #step {
                Self::report(Self::advance(__eff_start(), move |__eff_context| #start))
            }

            fn report(__eff_progress: #progress) -> #step {
                match __eff_progress {
                    ::core::ops::ControlFlow::Break(__eff_result) => #name::Done(#result),
                    #arms
                    _ => __eff::rt::fault::impossible(),
                }
            }
        };
        (variants, methods)
    }
}
