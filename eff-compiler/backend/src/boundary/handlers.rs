//! The call that an export returns if it lists operations, and running it under handlers in Rust.

use base::typed::VarId;
use indexmap::{IndexMap, IndexSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::traits::Mode;
use super::{Glue, entry, host, names};
use crate::interface::{Entry, Export, Operation, Pausable};
use crate::ir::{Foreign, PAUSED, READY, Ty};

/// A value of a module without `#[send]` that Rust holds is wrapped, for the sake of rustc's message
/// if it goes to another thread.
impl Glue<'_> {
    pub(super) fn confined_ty(&self, ty: TokenStream) -> TokenStream {
        if self.interface.send { ty } else { quote!(__eff::rt::glue::OneThread<#ty>) }
    }

    pub(super) fn confined(&self, value: TokenStream) -> TokenStream {
        if self.interface.send { value } else { quote!(__eff::rt::glue::OneThread(#value)) }
    }

    /// The place of the value inside the wrapper.
    pub(super) fn released(&self, wrapped: TokenStream) -> TokenStream {
        if self.interface.send { wrapped } else { quote!(#wrapped.0) }
    }
}

/// The call of one export.
pub struct Run<'a> {
    pub glue: Glue<'a>,
    pub pausable: &'a Pausable,
    /// The number of the entry that starts it.
    number: usize,
    /// The Rust types that are parameters of the call and of its steps.
    generics: Vec<Foreign>,
}

/// How a call reaches the handler of one instance.
struct Handler {
    /// The type parameter that says where it is.
    route: Ident,
    bound: TokenStream,
    /// A function from what the call is given and an `Ask` to a `Reply` or an error.
    answer: TokenStream,
}

impl<'a> Run<'a> {
    pub fn new(glue: Glue<'a>, found: &Entry, pausable: &'a Pausable) -> Self {
        let generics = pausable.value.shape.foreign().into_iter().collect();
        Self { glue, pausable, number: found.number, generics }
    }

    /// The names of the call and of its steps.
    pub fn names(&self) -> &[Ident; 2] {
        &self.glue.names.calls[&self.number]
    }

    pub fn generics(&self) -> Vec<Ident> {
        self.glue.generic_names(&self.generics)
    }

    /// The type of the call, and one with this tuple of arguments.
    pub fn call(&self, arguments: TokenStream) -> (TokenStream, TokenStream) {
        let ([call, _], generics) = (self.names(), self.generics());
        let mut held = arguments;
        if self.emitted().is_some() {
            held = quote!(__eff::rt::glue::Generator::New(#held));
        }
        if !self.is_plain() {
            held = self.glue.confined(held);
        }
        let value = quote!(#call { held: #held, result: ::core::marker::PhantomData });
        (quote!(#call<#(#generics),*>), value)
    }

    fn params(&self) -> impl Iterator<Item = Ty> {
        let program = &self.glue.compiled.program;
        program.functions[program.entries[self.number]].params.iter().map(|param| param.ty)
    }

    /// Whether the call holds no pointer, and so can go to another thread in any case.
    fn is_plain(&self) -> bool {
        self.emitted().is_none() && self.params().all(|ty| self.glue.compiled.layout.is_copy(ty))
    }

    /// The place of the arguments in `self`, or of the generator that starts with them.
    pub fn held(&self) -> TokenStream {
        if self.is_plain() { quote!(self.held) } else { self.glue.released(quote!(self.held)) }
    }

    /// A statement that takes `self` apart into `__eff_state` and what [`Self::start`] needs.
    pub fn prepare(&self) -> TokenStream {
        let held = self.held();
        match self.emitted() {
            Some(_) => quote!(let (mut __eff_state, __eff_place) = #held.split(__eff_start);),
            None => quote!(let (mut __eff_state, __eff_arguments) = (__eff_start(), #held);),
        }
    }

    /// Runs the call in `__eff_context`.
    pub fn start(&self) -> TokenStream {
        let entry = entry(self.number);
        let start = quote!(#entry(__eff_context, __eff_arguments));
        let Some((_, proceed)) = self.emitted() else { return start };
        let ready = self.glue.variant(self.pausable.outcome, READY);
        quote!(match __eff_place {
            __eff::rt::glue::Place::Start(__eff_arguments) => #start,
            __eff::rt::glue::Place::Operation => #proceed(__eff_context, ((),)),
            __eff::rt::glue::Place::End => #ready(()),
        })
    }

    /// The items that define the call.
    pub fn items(&self, export: &Export) -> TokenStream {
        let (glue, [call, _], names) = (self.glue, self.names(), self.generics());
        let types = self.params().map(|ty| glue.inner_ty(ty));
        let mut held = quote!((#(#types,)*));
        if self.emitted().is_some() {
            held = quote!(__eff::rt::glue::Generator<#held, __eff::State>);
        }
        if !self.is_plain() {
            held = glue.confined_ty(held);
        }
        let (sync, asynchronous) = (self.sync(), self.asynchronous());
        let advance = glue.unless_outline(|| self.advance());
        let (steps, stepping, iterator) = (self.steps(export), self.stepping(), self.iterator());
        let (name, debug, exploring) =
            (&export.name, glue.debug_by_name(call, &names), self.exploring());
        let doc = format!(
            " A call of `{name}`, which starts once something is there to answer its operations."
        );
        let bounded = glue.bounded(&self.generics);
        let methods = glue.with_parameters(
            &["handler", "stop"],
            quote!(impl<#bounded> #call<#(#names),*> { #sync #asynchronous #exploring #stepping #advance }),
        );
        quote! {
            #[doc = #doc]
            #[derive(::core::clone::Clone)]
            #[must_use = "nothing runs until `run`, `run_async` or `step` is called"]
            pub struct #call<#(#names),*> {
                held: #held,
                result: ::core::marker::PhantomData<fn() -> (#(#names,)*)>,
            }

            #methods #debug #steps #iterator
        }
    }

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

    /// The generics of a method that takes a handler, the handler's bounds each before a `+`, and its error.
    pub fn bounds(&self, mode: Mode) -> (TokenStream, TokenStream, Ident) {
        let handlers = self.handlers(mode).into_values();
        let (routes, bounds): (Vec<_>, Vec<_>) = handlers.map(|it| (it.route, it.bound)).unzip();
        let error = self.glue.names.parameter("E");
        (quote!(#error, #(#routes),*), quote!(#(#bounds +)*), error)
    }

    pub fn value_ty(&self) -> TokenStream {
        self.glue.ty(&self.pausable.value.shape, Pass::Owned)
    }

    /// The generics, parameters and result of a method that borrows a handler.
    pub fn signature(&self, mode: Mode) -> TokenStream {
        let ((generics, bounds, error), value) = (self.bounds(mode), self.value_ty());
        let mut result = quote!(::core::result::Result<#value, #error>);
        if mode == Mode::Async {
            result = quote!(impl __eff::rt::glue::Future<Output = #result>);
        }
        quote!(<#generics>(self, handler: &mut (impl #bounds ?::core::marker::Sized)) -> #result)
    }

    /// What the handler makes of `__eff_ask`: a reply or an error.
    pub fn dispatch(&self, mode: Mode, handler: &TokenStream) -> TokenStream {
        let wait = (mode == Mode::Async).then(|| quote!(.await));
        let arms = self.handlers(mode).into_iter().map(|(instance, Handler { answer, .. })| {
            let own = self.operations().filter(|(operation, _)| operation.instance == instance);
            let variants = own.map(|(operation, _)| host::variant(operation.host));
            quote!(#(__eff::Ask::#variants(..))|* => #answer(#handler, __eff_ask)#wait,)
        });
        quote!(match __eff_ask { #(#arms)* _ => __eff::rt::fault::impossible() })
    }

    /// A host's reply to `__eff_ask`, after these arms for the operations.
    fn reply(&self, arms: impl Iterator<Item = TokenStream>) -> TokenStream {
        let listed = self
            .operations()
            .map(|(operation, _)| host::arm(operation.is_listed, 0, &quote!(true)));
        quote!(match __eff_ask { #(#arms)* #(#listed)* __eff_ask => __eff_host(__eff_ask) })
    }

    /// The reply that makes the program stop at the operation.
    pub fn paused(&self, operation: &Operation) -> TokenStream {
        let (variant, paused) =
            (host::variant(operation.host), self.glue.variant(operation.answer, PAUSED));
        quote!(__eff::Reply::#variant(#paused))
    }

    fn sync(&self) -> TokenStream {
        let signature = self.signature(Mode::Sync);
        let body = self.glue.body(|| {
            let handlers = self.handlers(Mode::Sync);
            self.sync_body(|operation| {
                let answer = &handlers[&operation.instance].answer;
                quote!(#answer(handler, __eff_ask))
            })
        });
        quote! {
            /// Runs the call to its end, or to the handler's first error.
            ///
            /// The handler implements the trait of each instance, or is a tuple of handlers that do.
            pub fn run #signature { #body }
        }
    }

    /// Runs the call, with each operation answered at once. After an error, only clean-up goes on.
    pub fn sync_body(&self, answer: impl Fn(&Operation) -> TokenStream) -> TokenStream {
        let arms = self.operations().map(|(operation, _)| {
            let (variant, paused) = (host::variant(operation.host), self.paused(operation));
            let answer = answer(operation);
            quote!(__eff::Ask::#variant(..) => match #answer {
                ::core::result::Result::Ok(__eff_reply) => __eff_reply,
                ::core::result::Result::Err(__eff_abort) => {
                    __eff_error.get_or_insert(__eff_abort);
                    #paused
                }
            },)
        });
        let reply = self.reply(arms.chain(self.glue.failure_arm()));
        let (prepare, start, result) = (self.prepare(), self.start(), self.result());
        let ready = self.glue.variant(self.pausable.outcome, READY);
        quote! {
            let mut __eff_error = ::core::option::Option::None;
            let __eff_outcome = __eff::rt::stack::enter(|| {
                let mut __eff_hosting = __eff::rt::glue::host(
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |__eff_ask| #reply
                );
                #prepare
                let __eff_context = &mut __eff::Context::new(&mut __eff_hosting, &mut __eff_state);
                #start
            });
            match __eff_outcome {
                #ready(__eff_result) if __eff_error.is_none() => ::core::result::Result::Ok(#result),
                _ => ::core::result::Result::Err(__eff::rt::present(__eff_error)),
            }
        }
    }

    /// The type of a result in Eff's form, or of the operation at which the call has paused.
    pub fn progress(&self) -> TokenStream {
        let value = self.glue.inner_ty(self.pausable.value.ty);
        quote!(::core::ops::ControlFlow<#value, __eff::Ask>)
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

            #[inline]
            fn advance(
                __eff_state: &mut __eff::State,
                __eff_entry: impl ::core::ops::FnOnce(&mut __eff::Context<'_>) -> #outcome,
            ) -> #progress {
                __eff::rt::stack::enter(|| {
                    let mut __eff_asked = ::core::option::Option::None;
                    let mut __eff_hosting = __eff::rt::glue::host(|__eff_ask| Self::pause(&mut __eff_asked, __eff_ask));
                    match __eff_entry(&mut __eff::Context::new(&mut __eff_hosting, __eff_state)) {
                        #ready(__eff_result) => ::core::ops::ControlFlow::Break(__eff_result),
                        _ => ::core::ops::ControlFlow::Continue(__eff::rt::present(__eff_asked)),
                    }
                })
            }
        }
    }

    fn asynchronous(&self) -> TokenStream {
        if let (Some(tasks), Some(resume)) = (&self.glue.interface.tasks, self.pausable.resume) {
            return self.with_tasks(tasks, resume);
        }
        let (signature, future) = (self.signature(Mode::Async), self.glue.body(|| self.future()));
        quote! {
            /// Runs the call to its end, or to the handler's first error, on any executor.
            ///
            /// The handler implements the `Async` trait of each instance, or is a tuple of handlers that do.
            pub fn run_async #signature { #future }
        }
    }

    fn future(&self) -> TokenStream {
        let (answer, mut replies) = (self.dispatch(Mode::Async, &quote!(handler)), quote!());
        for (operation, entry) in self.operations() {
            let (variant, ready) =
                (host::variant(operation.host), self.glue.variant(operation.answer, READY));
            replies.extend(quote!(__eff::Reply::#variant(#ready(__eff_answer)) => {
                Self::advance(&mut __eff_state, move |__eff_context| #entry(__eff_context, (__eff_answer,)))
            }));
        }
        let (prepare, start, result) = (self.prepare(), self.start(), self.result());
        self.glue.confined(quote!(async move {
            #prepare
            let mut __eff_progress = Self::advance(&mut __eff_state, move |__eff_context| #start);
            loop {
                let __eff_ask = match __eff_progress {
                    ::core::ops::ControlFlow::Break(__eff_result) => return ::core::result::Result::Ok(#result),
                    ::core::ops::ControlFlow::Continue(__eff_ask) => __eff_ask,
                };
                let __eff_reply = #answer?;
                __eff_progress = match __eff_reply { #replies _ => __eff::rt::fault::impossible() };
            }
        }))
    }
}
