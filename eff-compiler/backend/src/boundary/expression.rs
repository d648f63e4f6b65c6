//! The expression form: reads the inputs, runs the program, and gives its result.

use base::collections::*;
use base::typed::Ground;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::opaque::Pass;
use super::{Glue, at, host, numbered};
use crate::interface::{Crossing, Passed, Shape};
use crate::ir::Foreign;

impl Glue<'_> {
    pub(super) fn expression(&self) -> TokenStream {
        let (mut args, mut arms, mut made) = (Vec::new(), quote!(), Set::new());
        for input in &self.interface.inputs {
            let variable = self.rust.input(&input.name, input.span);
            made.extend(input.passed.shapes().into_iter().concat_map(Shape::foreign));
            match &input.passed {
                Passed::Value(value) => args.push(self.read_input(value, &variable)),
                Passed::Closure(closure) => {
                    let call = self.call_closure(closure, &variable);
                    arms.extend(host::arm(closure.host, closure.signature.params.len(), &call));
                }
            }
        }
        arms.extend(self.call_arms(&mut made));
        let result = &self.interface.result;
        let shapes = self.interface.calls.iter().concat_map(|call| call.signature.shapes());
        let used = shapes
            .chain(Some(&result.shape))
            .concat_map(Shape::foreign)
            .chain(made.clone())
            .collect();
        let keepers = self.keepers(&used, &made);
        let stores = used.into_iter().filter(|&foreign| self.is_local(foreign));
        let stores = stores.map(|foreign| self.keeper(foreign));
        let host = match self.compiled.program.has_host() {
            true => quote!(&mut __eff::rt::glue::host(|__eff_ask: __eff::Ask| {
                #(#stores.sweep();)*
                match __eff_ask { #arms }
            })),
            false => quote!(::core::marker::PhantomData),
        };
        let pass = if self.is_nameless(&result.shape) { Pass::Erased } else { Pass::Owned };
        let (ty, converted) =
            (self.ty(&result.shape, pass), self.to_rust(result, quote!(__eff_result), pass));
        let (inputs, program) = (numbered("input", args.len()), self.program());
        let (functions, types) = (self.conversion_functions(), self.mentioned_types());
        quote!({
            #program #types #functions #keepers
            #(let #inputs = #args;)*
            let __eff_result = __eff::rt::stack::enter(|| __eff::entry0(&mut __eff::Context::new(#host), (#(#inputs,)*)));
            let __eff_result: #ty = #converted;
            __eff_result
        })
    }

    /// Declares each type that has been named, and those that their declarations name.
    fn mentioned_types(&self) -> TokenStream {
        let mut declared = Set::new();
        let next = || {
            let types = &self.conversions.borrow().types;
            types.iter().copied().find(|&id| declared.insert(id))
        };
        let declarations = std::iter::from_fn(next).map(|id| self.declaration(id));
        quote!(#(#declarations)*)
    }

    /// Data is read where it is. A variable is moved only if it is, or holds, a declared Rust type.
    pub(super) fn read_input(&self, value: &Crossing, variable: &Ident) -> TokenStream {
        let mut is_moved = matches!(value.shape, Shape::Opaque(_));
        value.shape.each(&mut |part| match *part {
            Shape::Opaque(foreign @ Foreign::Type(_)) => {
                is_moved |= !self.declarations.is_inferred(foreign)
            }
            Shape::Declared(id, _) => is_moved |= !self.declarations[id].opaque.is_empty(),
            _ => {}
        });
        let span = at(variable.span());
        let read = match is_moved {
            true => self.input(&value.shape, quote!(#variable), span),
            false => self.read(&value.shape, quote_spanned!(span=> &#variable), span),
        };
        let (ty, converted) = (
            self.ty(&value.shape, Pass::Owned),
            self.to_eff(value, quote!(__eff_value), Pass::Owned),
        );
        quote!({ let __eff_value: #ty = #read; #converted })
    }

    /// A copy of what a reference leads to, through any number of borrows.
    fn read(&self, shape: &Shape, reference: TokenStream, span: Span) -> TokenStream {
        let item = |shape| self.read(shape, quote_spanned!(span=> __eff_item), span);
        match shape {
            Shape::Ground(Ground::String) => quote_spanned!(span=>
                <__eff::rt::glue::String as ::core::convert::From<&::core::primitive::str>>::from(#reference)
            ),
            Shape::List(inner) => {
                let item = item(inner);
                quote_spanned!(span=> {
                    let mut __eff_items = __eff::rt::glue::Vec::new();
                    for __eff_item in __eff::rt::glue::slice(#reference) {
                        __eff_items.push(#item);
                    }
                    __eff_items
                })
            }
            Shape::Option(inner) => {
                let item = item(inner);
                quote_spanned!(span=> ::core::option::Option::as_ref(#reference).map(|__eff_item| #item))
            }
            Shape::Tuple(shapes) => {
                let names = numbered("part", shapes.len());
                let parts = shapes.iter().zip(&names).map(|(shape, name)| {
                    let name = Ident::new(&name.to_string(), span);
                    self.read(shape, quote!(#name), span)
                });
                let blanks = shapes.iter().map(|_| quote!(_));
                quote_spanned!(span=> {
                    let (#(#names),*): &(#(#blanks),*) = #reference;
                    (#(#parts),*)
                })
            }
            _ => {
                let ty = self.ty(shape, Pass::Owned);
                quote_spanned!(span=> <#ty as ::core::clone::Clone>::clone(#reference))
            }
        }
    }
}
