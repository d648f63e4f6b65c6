//! The arms of the host, which run Rust's code when the program asks.

use indexmap::IndexSet;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::fit::{Place, Reader, Taker};
use super::opaque::Pass;
use super::{Glue, names, numbered};
use crate::interface::{Call, Callee, Closure, Crossing, Shape};
use crate::ir::{Foreign, HostId};

/// An arm whose body sees the arguments as `__eff_value0` and so on.
pub fn arm(host: HostId, arity: usize, body: &TokenStream) -> TokenStream {
    let (variant, values) = (variant(host), values(arity));
    quote!(__eff::Ask::#variant(#(#values),*) => __eff::Reply::#variant(#body),)
}

pub fn variant(host: HostId) -> Ident {
    format_ident!("Call{}", host.0)
}

pub fn values(count: usize) -> Vec<Ident> {
    numbered("value", count)
}

impl Glue<'_> {
    /// The arms for blocks and for the accessors of other modules. Each comes after one that makes
    /// the inferred types that it sees, unless they are `made` already, so rustc knows them in time.
    pub(super) fn call_arms(&self, made: &mut IndexSet<Foreign>) -> TokenStream {
        let (mut waiting, mut arms) =
            (self.interface.calls.iter().rev().collect::<Vec<_>>(), Vec::new());
        while !waiting.is_empty() {
            let is_ready = |call: &&Call| {
                let mut seen = call.signature.params.iter().flat_map(|param| param.shape.foreign());
                seen.all(|foreign| {
                    !self.is_local(foreign)
                        || !self.declarations.is_inferred(foreign)
                        || made.contains(&foreign)
                })
            };
            let is_block =
                |call: &&Call| matches!(call.callee, Callee::Block { .. } | Callee::Accessor(..));
            let next =
                waiting.iter().rposition(is_ready).or_else(|| waiting.iter().rposition(is_block));
            let Some(call) = next.map(|next| waiting.remove(next)) else { break };
            made.extend(call.signature.result.shape.foreign());
            arms.push(arm(call.host, call.signature.params.len(), &self.call(call)));
        }
        // No value has a type that nothing makes, and rustc could not say what is inside one.
        let idle = waiting.iter().map(|call| variant(call.host));
        quote!(#(#arms)* #(__eff::Ask::#idle(..) => __eff::rt::fault::impossible(),)*)
    }

    fn call(&self, call @ Call { signature, callee, .. }: &Call) -> TokenStream {
        match callee {
            Callee::Accessor(import, name) => {
                let (import, name) = (names::import(*import), format_ident!("{name}"));
                let args = signature.params.iter().zip(values(signature.params.len()));
                let args =
                    args.map(|(param, value)| self.to_rust(param, quote!(#value), Pass::Erased));
                let converted = self.to_eff(&signature.result, quote!(__eff_result), Pass::Erased);
                quote!({ let __eff_result = #import::#name(#(#args),*); #converted })
            }
            Callee::Block { id, variables, is_discarded } => {
                self.block(call, *id, variables, *is_discarded)
            }
            Callee::Access { access, operands, input, is_discarded } => {
                self.access(call, (access, operands), input.as_ref(), *is_discarded)
            }
            Callee::Test(constructor, complete) => self.test(call, constructor, complete),
            Callee::Part(constructor, field) => self.part(call, constructor, *field),
        }
    }

    /// How a closure gets an argument: an inferred type may well be a number.
    fn closure_pass(&self, param: &Crossing) -> Pass {
        let is_inferred = |foreign| self.declarations.is_inferred(foreign);
        if param.shape.foreign().into_iter().any(is_inferred) { Pass::Cloned } else { Pass::Lent }
    }

    /// The bound of a closure, less the name of its trait.
    pub(super) fn closure_bound(&self, Closure { signature, .. }: &Closure) -> TokenStream {
        let params = signature.params.iter().filter(|param| param.shape != Shape::UNIT);
        let params = params.map(|param| self.ty(&param.shape, self.closure_pass(param)));
        let result = self.returns(&signature.result.shape, Pass::Owned);
        quote!((#(#params),*) #result)
    }

    /// Calls a closure on the variables `__eff_value0` and so on. One that `$name` reads at a `site`
    /// may take and give any types that fit. An export's has those of its bound.
    pub(super) fn call_closure(
        &self,
        closure: &Closure,
        function: &Ident,
        site: Option<&str>,
    ) -> TokenStream {
        let (params, result) = (&closure.signature.params, &closure.signature.result);
        let (span, place) =
            (self.rust.at(function.span()), site.map(|it| self.place(function.span(), it)));
        let fitting = |param: &Crossing| place.filter(|_| self.may_fit_closure(&param.shape));
        let exact = params.iter().filter(|param| fitting(param).is_none());
        let (mut before, mut args) = (self.lenders(exact.map(|param| &param.shape)), Vec::new());
        let given =
            params.iter().zip(values(params.len())).filter(|(param, _)| param.shape != Shape::UNIT);
        for (number, (param, value)) in given.enumerate() {
            if let Some(place) = fitting(param) {
                let argument = self.argument((param, &value), number, Taker::Closure, place);
                before.extend(argument.before);
                args.push(argument.value);
            } else {
                let name = format_ident!("__eff_given{number}", span = span);
                let lent = self.to_rust(param, quote!(#value), self.closure_pass(param));
                before.extend(quote!(let #name = #lent;));
                args.push(quote!(#name));
            }
        }
        let call = self.call_of(&result.shape, quote_spanned!(span=> #function(#(#args),*)));
        self.fresh_result(result, before, call, place.filter(|_| self.is_fitted(&result.shape)))
    }

    /// Whether an argument can be fitted to a closure's parameter. One that holds Rust values cannot,
    /// nor can a Rust value of a declared type that Eff never looks into.
    fn may_fit_closure(&self, shape: &Shape) -> bool {
        match *shape {
            Shape::Opaque(foreign) => {
                self.declarations.is_inferred(foreign)
                    || self.interface.holding.opened.contains(&foreign)
            }
            _ => shape.foreign().is_empty(),
        }
    }

    /// Eff's value for that of some Rust code, which may borrow from the statements before it. With a
    /// place, it is of any type that fits.
    pub(super) fn fresh_result(
        &self,
        result: &Crossing,
        before: TokenStream,
        code: TokenStream,
        place: Option<Place>,
    ) -> TokenStream {
        let value = match place {
            Some(place) => {
                let found = place.variable("found");
                let natural = self.found(&result.shape, &found, Reader::Fresh, place);
                quote!(let #found = #code; let __eff_result = #natural;)
            }
            None => {
                let ty = self.ty(&result.shape, Pass::Owned);
                quote!(let __eff_result: #ty = #code;)
            }
        };
        let converted = self.to_eff(result, quote!(__eff_result), Pass::Owned);
        quote!({ let __eff_result = { #before #value __eff_result }; #converted })
    }

    /// The type that Eff keeps a closure as, which takes and gives Eff's own values.
    fn kept_ty(&self, Closure { signature, .. }: &Closure) -> TokenStream {
        let params = signature.params.iter().map(|param| self.inner_ty(param.ty));
        let (result, threads) = (self.inner_ty(signature.result.ty), self.thread_bounds());
        quote!(__eff::rt::glue::Box<dyn ::core::ops::Fn(#(#params),*) -> #result #threads>)
    }

    pub(super) fn keep_closure(&self, closure: &Closure, function: &Ident) -> TokenStream {
        let (pull, function) = self.as_function(closure, function);
        let (ty, call) = (self.kept_ty(closure), self.call_closure(closure, &function, None));
        let values = values(closure.signature.params.len());
        quote!({ #pull __eff::Typed::<#ty>::NEW.keep(__eff::rt::glue::Box::new(move |#(#values),*| #call)) })
    }

    pub(super) fn kept_arm(&self, closure: &Closure) -> TokenStream {
        let (ty, values) = (self.kept_ty(closure), values(closure.signature.params.len() + 1));
        let args = &values[1..];
        arm(
            closure.host,
            values.len(),
            &quote!(__eff::Typed::<#ty>::NEW.lend(&__eff_value0)(#(#args),*)),
        )
    }

    /// What a `#[send]` module asks of the Rust values that it holds.
    pub(super) fn thread_bounds(&self) -> Option<TokenStream> {
        self.interface.send.then(|| quote!(+ ::core::marker::Send + ::core::marker::Sync))
    }
}
