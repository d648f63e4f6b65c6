//! The arms of the host, which run Rust's code when the program asks.

use base::typed::RustId;
use indexmap::IndexSet;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::opaque::Pass;
use super::unraw;
use super::{Glue, at, names, numbered};
use crate::interface::{Call, Callee, Closure, Crossing, Shape, Variable};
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
                    !self.declarations.is_inferred(foreign) || made.contains(&foreign)
                })
            };
            let call =
                waiting.remove(waiting.iter().rposition(is_ready).unwrap_or(waiting.len() - 1));
            made.extend(call.signature.result.shape.foreign());
            arms.push(arm(call.host, call.signature.params.len(), &self.call(call)));
        }
        quote!(#(#arms)*)
    }

    fn call(&self, Call { signature, callee, .. }: &Call) -> TokenStream {
        let (params, values) = (&signature.params, values(signature.params.len()));
        let (result, pass) = match callee {
            Callee::Accessor(import, name) => {
                let (import, name) = (names::import(*import), format_ident!("{name}"));
                let args = params.iter().zip(values);
                let args =
                    args.map(|(param, value)| self.to_rust(param, quote!(#value), Pass::Erased));
                (quote!(#import::#name(#(#args),*)), Pass::Erased)
            }
            Callee::Block { id, variables, is_discarded } => {
                let result = (!is_discarded).then_some(&signature.result.shape);
                (self.block(*id, variables, params, result), Pass::Owned)
            }
        };
        let converted = self.to_eff(&signature.result, quote!(__eff_result), pass);
        quote!({ let __eff_result = #result; #converted })
    }

    fn block(
        &self,
        id: RustId,
        variables: &[Variable],
        params: &[Crossing],
        result: Option<&Shape>,
    ) -> TokenStream {
        let block = self.rust.block(id);
        let lenders = self.lenders(params.iter().map(|param| &param.shape));
        let variables = variables.iter().zip(params).zip(values(params.len())).map(
            |((Variable { name, binder }, param), value)| {
                if matches!(&**name, "self" | "super" | "crate") || self.is_nameless(&param.shape) {
                    return quote!();
                }
                // With its binder's hygiene, it is what rustc takes a name for if Eff would too.
                let span = match binder {
                    Some(binder) => self.rust.span(*binder),
                    None => mention(block.stream(), name).unwrap_or(block.span()),
                };
                let (name, converted) =
                    (names::ident(name, span), self.to_rust(param, quote!(#value), Pass::Lent));
                let ty = self.ty(&param.shape, Pass::Lent);
                // rustc lints the variable as the user's own, but its name follows Eff's customs.
                let has_capitals = name.to_string().contains(char::is_uppercase);
                let style = has_capitals.then(|| quote!(#[allow(non_snake_case)]));
                quote!(#style let #name: #ty = #converted; let _ = &#name;)
            },
        );
        let span = at(block.span());
        let run = |ty| quote_spanned!(span=> __eff::rt::glue::block::<#ty>(|| #block));
        let value = match result {
            None => quote_spanned!(span=> __eff::rt::glue::discard(|| #block)),
            Some(shape) if super::types::has_borrowed_form(shape) && !needs_its_type(block) => {
                self.input(shape, run(quote!(_)), block.span())
            }
            Some(shape) => self.call_of(shape, run(self.ty(shape, Pass::Owned))),
        };
        // What the value borrows must outlive the temporaries of a tail expression.
        quote!({ #lenders #(#variables)* let __eff_result = { #value }; __eff_result })
    }

    /// Whether the shape has a type that rustc inferred inside another module.
    pub(super) fn is_nameless(&self, shape: &Shape) -> bool {
        shape.foreign().into_iter().any(|foreign| {
            matches!(foreign, Foreign::Type(id) if self.declarations[id].import.is_some())
                && self.declarations.is_inferred(foreign)
        })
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

    /// Calls a closure on the variables `__eff_value0` and so on.
    pub(super) fn call_closure(&self, closure: &Closure, function: &Ident) -> TokenStream {
        let (params, result) = (&closure.signature.params, &closure.signature.result);
        let lenders = self.lenders(params.iter().map(|param| &param.shape));
        let given =
            params.iter().zip(values(params.len())).filter(|(param, _)| param.shape != Shape::UNIT);
        let span = at(function.span());
        let (args, lent): (Vec<_>, Vec<_>) = given
            .map(|(param, value)| {
                (
                    format_ident!("{value}_given", span = span),
                    self.to_rust(param, quote!(#value), self.closure_pass(param)),
                )
            })
            .unzip();
        let call = self.call_of(&result.shape, quote_spanned!(span=> #function(#(#args),*)));
        let (ty, converted) = (
            self.ty(&result.shape, Pass::Owned),
            self.to_eff(result, quote!(__eff_result), Pass::Owned),
        );
        quote!({
            let __eff_result = { #lenders #(let #args = #lent;)* let __eff_result: #ty = #call; __eff_result };
            #converted
        })
    }

    /// The type that Eff keeps a closure as, which takes and gives Eff's own values.
    fn kept_ty(&self, Closure { signature, .. }: &Closure) -> TokenStream {
        let params = signature.params.iter().map(|param| self.inner_ty(param.ty));
        let (result, threads) = (self.inner_ty(signature.result.ty), self.thread_bounds());
        quote!(__eff::rt::glue::Box<dyn ::core::ops::Fn(#(#params),*) -> #result #threads>)
    }

    pub(super) fn keep_closure(&self, closure: &Closure, function: &Ident) -> TokenStream {
        let (ty, call) = (self.kept_ty(closure), self.call_closure(closure, function));
        let values = values(closure.signature.params.len());
        quote!(__eff::Typed::<#ty>::NEW.keep(__eff::rt::glue::Box::new(move |#(#values),*| #call)))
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

/// The first token that is this name, or failing that a string that may capture it.
fn mention(code: TokenStream, name: &str) -> Option<Span> {
    let (mut pending, mut string) = (code.into_iter().collect::<Vec<_>>(), None);
    pending.reverse();
    while let Some(tree) = pending.pop() {
        match tree {
            TokenTree::Ident(word) if unraw(&word) == name => return Some(word.span()),
            TokenTree::Literal(text) if text.to_string().contains(name) => {
                string = string.or(Some(text.span()))
            }
            TokenTree::Group(group) => {
                pending.extend(group.stream().into_iter().collect::<Vec<_>>().into_iter().rev())
            }
            _ => {}
        }
    }
    string
}

/// Whether a block evidently takes its type from where it stands, and so cannot be given a choice.
fn needs_its_type(block: &Group) -> bool {
    let trees: Vec<_> = block.stream().into_iter().collect();
    match &trees[..] {
        [.., TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(_)]
            if bang.as_char() == '!' =>
        {
            ["panic", "todo", "unreachable", "unimplemented", "vec"]
                .iter()
                .any(|known| name == known)
        }
        [.., TokenTree::Ident(name), TokenTree::Group(args)]
            if args.delimiter() == Delimiter::Parenthesis =>
        {
            ["collect", "into", "default", "new"].iter().any(|known| name == known)
        }
        _ => false,
    }
}
