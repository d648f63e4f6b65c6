//! Running a call of a module with concurrency or clean-up, by one of the runtime's drivers.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::handlers::Run;
use super::traits::Mode;
use super::{Glue, entry, host};
use crate::interface::{DriverMethod, Tasks};
use crate::ir::{READY, Ty};

impl Glue<'_> {
    /// The arms of a host that give the scheduler's questions to a driver.
    pub(super) fn driver_arms(&self, driver: &TokenStream) -> TokenStream {
        let methods = self.interface.tasks.iter().flat_map(|tasks| &tasks.methods);
        let arms = methods.map(|DriverMethod { name, host, arity }| {
            let (name, values) = (format_ident!("{name}"), host::values(*arity));
            host::arm(*host, *arity, &quote!(#driver.#name(#(#values),*)))
        });
        quote!(#(#arms)*)
    }

    /// The arm that tells a call under `run` that an operation without an answer has failed.
    pub(super) fn failure_arm(&self) -> Option<TokenStream> {
        let methods = &self.interface.tasks.as_ref()?.methods;
        let method = methods.iter().find(|method| method.name == "has_failed")?;
        Some(host::arm(method.host, 0, &quote!(true)))
    }

    /// The host of all the calls whose operations can be in flight, but for those operations.
    pub(super) fn overlapping_host(&self) -> Option<TokenStream> {
        let tasks = self.interface.tasks.as_ref()?;
        let arms = self.driver_arms(&quote!(__eff_driver));
        let replies = self.interface.operations.iter().zip(&tasks.replies).map(|(it, &collect)| {
            let variant = host::variant(it.host);
            let answer = quote!(match __eff_driver.reply() {
                __eff::Reply::#variant(__eff_answer) => __eff_answer,
                _ => __eff::rt::fault::impossible(),
            });
            host::arm(collect, 0, &answer)
        });
        let driver = self.driver_ty(tasks);
        Some(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __eff_overlapping_host(__eff_driver: &mut #driver, __eff_ask: __eff::Ask) -> __eff::Reply {
                match __eff_ask { #arms #(#replies)* __eff_ask => __eff_host(__eff_ask) }
            }
        })
    }

    fn driver_ty(&self, tasks: &Tasks) -> TokenStream {
        let waker = self.inner_ty(tasks.waker);
        let source = quote!(impl __eff::rt::driver::Source<Ask = __eff::Ask, Reply = __eff::Reply>);
        quote!(__eff::rt::driver::Overlapping<#source, #waker>)
    }
}

impl Run<'_> {
    /// `run_async`, the methods that only such a call has, and what they share.
    pub fn with_tasks(&self, tasks: &Tasks, resume: usize) -> TokenStream {
        let overlap = self.glue.unless_outline(|| self.overlap(tasks, resume));
        let in_turn = self.in_turn();
        let in_flight = self.glue.rust.has_std.then(|| self.in_flight());
        quote!(#overlap #in_turn #in_flight)
    }

    /// The function that runs the call under a driver, until it ends or pauses.
    fn overlap(&self, tasks: &Tasks, resume: usize) -> TokenStream {
        let arms = self.operations().map(|(operation, _)| {
            let (variant, paused) = (host::variant(operation.host), self.paused(operation));
            let is_listed = host::arm(operation.is_listed, 0, &quote!(true));
            quote!(__eff::Ask::#variant(..) => { __eff_driver.start(__eff_ask); #paused } #is_listed)
        });
        let (driver, value) =
            (self.glue.driver_ty(tasks), self.glue.inner_ty(self.pausable.value.ty));
        let (prepare, start, resume) = (self.prepare(), self.start(), entry(resume));
        let outcome = self.glue.inner_ty(Ty::Data(self.pausable.outcome));
        let ready = self.glue.variant(self.pausable.outcome, READY);
        let stage = quote!(__eff::rt::driver::Stage);
        quote! {
            fn begin(self, __eff_hosting: &mut dyn __eff::Host) -> (#outcome, __eff::State) {
                #prepare
                let __eff_context = &mut __eff::Context::new(__eff_hosting, &mut __eff_state);
                (#start, __eff_state)
            }

            fn overlap(
                __eff_driver: &mut #driver,
                __eff_stage: #stage<Self, __eff::State>,
            ) -> ::core::ops::ControlFlow<#value, #stage<Self, __eff::State>> {
                __eff::rt::stack::enter(|| {
                    let mut __eff_hosting = __eff::rt::glue::host(
                        #[cfg_attr(not(debug_assertions), inline(always))]
                        |__eff_ask| match __eff_ask {
                            #(#arms)*
                            __eff_ask => __eff_overlapping_host(__eff_driver, __eff_ask),
                        }
                    );
                    let (__eff_outcome, __eff_state) = match __eff_stage {
                        #stage::New(__eff_call) => __eff_call.begin(&mut __eff_hosting),
                        #stage::Paused(mut __eff_state) => {
                            (#resume(&mut __eff::Context::new(&mut __eff_hosting, &mut __eff_state), ()), __eff_state)
                        }
                    };
                    match __eff_outcome {
                        #ready(__eff_result) => ::core::ops::ControlFlow::Break(__eff_result),
                        _ => ::core::ops::ControlFlow::Continue(#stage::Paused(__eff_state)),
                    }
                })
            }
        }
    }

    /// Makes Rust's value of what a driver has finished with, which is `None` if the call was cancelled.
    pub fn finished(&self, finished: &TokenStream) -> TokenStream {
        let result = self.result();
        quote!(#finished.map(|__eff_value| __eff_value.map(|__eff_result| #result)))
    }

    fn in_turn(&self) -> TokenStream {
        let signature = self.signature(Mode::Async);
        let future = self.glue.body(|| self.future_in_turn());
        quote! {
            /// Runs the call to its end, or to the handler's first error and through its clean-up.
            ///
            /// A borrowed handler answers one operation at a time, so branches do not overlap and a
            /// time-out never comes first. For that, use `run_concurrent`.
            pub fn run_async #signature { #future }
        }
    }

    fn future_in_turn(&self) -> TokenStream {
        let answer = self.dispatch(Mode::Async, &quote!(handler));
        let finished = self.finished(&quote!(__eff_driver.finish(__eff_value)));
        self.glue.confined(quote!(async move {
            let mut __eff_driver = __eff::rt::driver::Overlapping::in_turn();
            let mut __eff_stage = __eff::rt::driver::Stage::New(self);
            let __eff_value = loop {
                __eff_stage = match Self::overlap(&mut __eff_driver, __eff_stage) {
                    ::core::ops::ControlFlow::Break(__eff_value) => break ::core::option::Option::Some(__eff_value),
                    ::core::ops::ControlFlow::Continue(__eff_paused) => __eff_paused,
                };
                let ::core::option::Option::Some(__eff_ask) = __eff_driver.asked() else {
                    break ::core::option::Option::None;
                };
                let __eff_answer = #answer;
                __eff_driver.answer(__eff_answer);
            };
            #finished.map(__eff::rt::present)
        }))
    }

    fn future_in_flight(&self) -> TokenStream {
        let answer = self.dispatch(Mode::Async, &quote!(&mut __eff_handler));
        let finished = self.finished(&quote!(__eff_flight.await));
        self.glue.confined(quote!(async move {
            let __eff_start_one = move |__eff_ask| {
                let mut __eff_handler = ::core::clone::Clone::clone(&handler);
                async move { #answer }
            };
            let __eff_stage = __eff::rt::driver::Stage::New(self);
            let __eff_flight = __eff::rt::driver::fly(__eff_start_one, stop, __eff_stage, Self::overlap);
            #finished
        }))
    }

    fn in_flight(&self) -> TokenStream {
        let ((generics, bounds, error), value) = (self.bounds(Mode::Async), self.value_ty());
        let handler = quote!(handler: impl #bounds ::core::clone::Clone);
        let future = |value| quote!(impl __eff::rt::glue::Future<Output = ::core::result::Result<#value, #error>>);
        let (plain, optional) =
            (future(value.clone()), future(quote!(::core::option::Option<#value>)));
        let until = self.glue.body(|| self.future_in_flight());
        let concurrent = self.glue.confined(quote!(async move {
            self.run_until(handler, ::core::future::pending::<()>()).await.map(__eff::rt::present)
        }));
        quote! {
            /// Runs the call with the operations of its branches in flight together, on any executor.
            ///
            /// Each operation goes to a clone of the handler, so what they share must be behind a
            /// reference or an `Arc`. The handler's first error cancels the call, and is returned
            /// after the clean-up. Dropping the future runs none: to cancel the call, use `run_until`.
            pub fn run_concurrent<#generics>(self, #handler) -> #plain { #concurrent }

            /// Like `run_concurrent`, but cancels the call once `stop` is ready.
            ///
            /// It then runs the clean-up, and gives `None` unless the call has finished meanwhile.
            pub fn run_until<#generics>(self, #handler, stop: impl ::core::future::Future) -> #optional { #until }
        }
    }
}
