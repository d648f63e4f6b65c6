//! The call that an export returns if it lists operations, and running it under handlers in Rust.

use base::typed::VarId;
use indexmap::{IndexMap, IndexSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::traits::Mode;
use super::{Glue, entry, host, names};
use crate::interface::{Entry, Export, Operation, Pausable};
use crate::ir::{PAUSED, READY, Ty};

impl Glue<'_> {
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
            generics: &names,
            step,
        };
        let (sync, asynchronous, advance) = (run.sync(), run.asynchronous(), run.advance());
        let (steps, stepping) = (run.steps(export), run.stepping());
        let (name, text) = (&export.name, call.to_string());
        let doc = format!(
            " A call of `{name}`, which starts once something is there to answer its operations."
        );
        let free = self.free_names([&format_ident!("handler")]);
        let items = quote! {
            #[doc = #doc]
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

            #steps
        };
        (quote!(#call<#(#names),*>), items)
    }
}

/// The methods of one export's call.
pub struct Run<'a> {
    pub glue: Glue<'a>,
    pub pausable: &'a Pausable,
    /// Runs the export in `__eff_context`.
    pub start: TokenStream,
    /// The type parameters of the call and of its steps.
    pub generics: &'a [Ident],
    pub step: &'a Ident,
}

/// How a call reaches the handler of one instance.
struct Handler {
    /// The type parameter that says where it is.
    route: Ident,
    bound: TokenStream,
    /// A function from what the call is given and an `Ask` to a `Reply` or an error.
    answer: TokenStream,
}

impl Run<'_> {
    /// Each operation, with the entry that goes on from it.
    pub fn operations(&self) -> impl Iterator<Item = (&Operation, TokenStream)> {
        let operations = self.pausable.operations.iter();
        operations.map(|&(place, number)| (&self.glue.interface.operations[place], entry(number)))
    }

    pub fn result(&self) -> TokenStream {
        self.glue.to_rust(&self.pausable.value, quote!(__eff_result), Pass::Owned)
    }

    fn handlers(&self, mode: Mode) -> IndexMap<VarId, Handler> {
        let Self { glue, .. } = self;
        let (library, error) = (&glue.rust.library, glue.names.parameter("E"));
        let handles = format_ident!("{}", ["Handles", "HandlesAsync"][mode as usize]);
        let (mut handlers, mut taken) = (IndexMap::new(), IndexSet::new());
        for (&Operation { instance, .. }, _) in self.operations() {
            handlers.entry(instance).or_insert_with(|| {
                let name = names::camel_case(&glue.interface.handled[&instance].name) + "Route";
                let mut route = glue.names.parameter(&name);
                while !taken.insert(route.clone()) {
                    route = glue.names.parameter(&format!("{route}_"));
                }
                let ty = glue.instance_ty(instance, &quote!(#error));
                let bound = quote!(#library::#handles<#ty, #route, Error = #error>);
                let answer = quote!(#library::#handles::<#ty, #route>::answer);
                Handler { route, bound, answer }
            });
        }
        handlers
    }

    /// The generics, parameters and result of a method that takes a handler.
    fn signature(&self, mode: Mode) -> TokenStream {
        let handlers = self.handlers(mode).into_values();
        let (routes, bounds): (Vec<_>, Vec<_>) = handlers.map(|it| (it.route, it.bound)).unzip();
        let error = self.glue.names.parameter("E");
        let value = self.glue.ty(&self.pausable.value.shape, Pass::Owned);
        let mut result = quote!(::core::result::Result<#value, #error>);
        if mode == Mode::Async {
            result = quote!(impl __eff::rt::glue::Future<Output = #result>);
        }
        quote! {
            <#error, #(#routes),*>(self, handler: &mut (impl #(#bounds +)* ?::core::marker::Sized))
                -> #result
        }
    }

    /// A host's reply to `__eff_ask`, after these arms for the operations.
    fn reply(&self, arms: impl Iterator<Item = TokenStream>) -> TokenStream {
        let listed = self
            .operations()
            .map(|(operation, _)| host::arm(operation.is_listed, 0, &quote!(true)));
        quote!(match __eff_ask { #(#arms)* #(#listed)* __eff_ask => __eff_host(__eff_ask) })
    }

    /// The reply that makes the program stop at the operation.
    fn paused(&self, operation: &Operation) -> TokenStream {
        let (variant, paused) =
            (host::variant(operation.host), self.glue.variant(operation.answer, PAUSED));
        quote!(__eff::Reply::#variant(#paused))
    }

    fn sync(&self) -> TokenStream {
        let handlers = self.handlers(Mode::Sync);
        let reply = self.reply(self.operations().map(|(operation, _)| {
            let (variant, paused) = (host::variant(operation.host), self.paused(operation));
            let answer = &handlers[&operation.instance].answer;
            quote!(__eff::Ask::#variant(..) => match #answer(handler, __eff_ask) {
                ::core::result::Result::Ok(__eff_reply) => __eff_reply,
                ::core::result::Result::Err(__eff_abort) => {
                    __eff_error = ::core::option::Option::Some(__eff_abort);
                    #paused
                }
            },)
        }));
        let (signature, start, result) = (self.signature(Mode::Sync), &self.start, self.result());
        let ready = self.glue.variant(self.pausable.outcome, READY);
        quote! {
            /// Runs the call to its end, or to the handler's first error.
            ///
            /// The handler implements the trait of each instance, or is a tuple of handlers that do.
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
    pub fn progress(&self) -> TokenStream {
        let value = self.glue.inner_ty(self.pausable.value.ty);
        quote!(::core::ops::ControlFlow<#value, (__eff::Ask, __eff::State)>)
    }

    /// The function that runs an entry up to the first operation.
    ///
    /// rustc copies it for each operation, so the part that grows with their number stands apart.
    fn advance(&self) -> TokenStream {
        let reply = self.reply(self.operations().map(|(operation, _)| {
            let (variant, paused) = (host::variant(operation.host), self.paused(operation));
            quote!(__eff::Ask::#variant(..) => {
                *__eff_asked = ::core::option::Option::Some(__eff_ask);
                #paused
            })
        }));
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

    fn asynchronous(&self) -> TokenStream {
        let (handlers, mut asks, mut replies) = (self.handlers(Mode::Async), quote!(), quote!());
        for (instance, Handler { answer, .. }) in &handlers {
            let own = self.operations().filter(|(operation, _)| operation.instance == *instance);
            let variants = own.map(|(operation, _)| host::variant(operation.host));
            asks.extend(
                quote!(#(__eff::Ask::#variants(..))|* => #answer(handler, __eff_ask).await?,),
            );
        }
        for (operation, entry) in self.operations() {
            let (variant, ready) =
                (host::variant(operation.host), self.glue.variant(operation.answer, READY));
            replies.extend(quote!(__eff::Reply::#variant(#ready(__eff_answer)) => {
                Self::advance(__eff_state, move |__eff_context| #entry(__eff_context, (__eff_answer,)))
            }));
        }
        let (signature, start, result) = (self.signature(Mode::Async), &self.start, self.result());
        quote! {
            /// Runs the call to its end, or to the handler's first error, on any executor.
            ///
            /// The handler implements the `Async` trait of each instance, or is a tuple of handlers that do.
            pub fn run_async #signature {
                async move {
                    let mut __eff_progress = Self::advance(__eff_start(), move |__eff_context| #start);
                    loop {
                        let (__eff_ask, __eff_state) = match __eff_progress {
                            ::core::ops::ControlFlow::Break(__eff_result) => return ::core::result::Result::Ok(#result),
                            ::core::ops::ControlFlow::Continue(__eff_paused) => __eff_paused,
                        };
                        let __eff_reply = match __eff_ask { #asks _ => __eff::rt::fault::impossible() };
                        __eff_progress = match __eff_reply { #replies _ => __eff::rt::fault::impossible() };
                    }
                }
            }
        }
    }
}
