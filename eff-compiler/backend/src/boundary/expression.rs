//! The expression form: reads the inputs, runs the program, and gives its result.

use indexmap::IndexSet;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::fit::Reader;
use super::opaque::Pass;
use super::tokens::respan;
use super::{Glue, host, numbered, parse};
use crate::builtin::scalar;
use crate::interface::{Crossing, Input, Passed, Shape};
use crate::ir::Foreign;

impl Glue<'_> {
    pub(super) fn expression(&self) -> TokenStream {
        let (mut args, mut arms, mut made) = (Vec::new(), quote!(), IndexSet::new());
        let mut pulls = quote!();
        for input in &self.interface.inputs {
            let variable = self.rust.input(&input.name, input.span);
            made.extend(input.passed.shapes().into_iter().flat_map(Shape::foreign));
            match &input.passed {
                Passed::Value(value) => args.push(self.read_input(input, value, &variable)),
                Passed::Closure(closure) => {
                    let (pull, function) = self.as_function(closure, &variable);
                    pulls.extend(pull);
                    let call = self.call_closure(closure, &function, Some(&input.site));
                    arms.extend(host::arm(closure.host, closure.signature.params.len(), &call));
                }
            }
        }
        arms.extend(self.call_arms(&mut made));
        let result = &self.interface.result;
        let shapes = self.interface.calls.iter().flat_map(|call| call.signature.shapes());
        let used = shapes
            .chain(Some(&result.shape))
            .flat_map(Shape::foreign)
            .chain(made.clone())
            .collect();
        let keepers = self.keepers(&used, &made);
        let checks = self.copy_checks(|ty| used.contains(ty));
        let stores = used.into_iter().filter(|&foreign| self.is_local(foreign));
        let stores = stores.map(|foreign| self.keeper(foreign));
        let host = match self.compiled.program.has_host() {
            true => quote!(&mut __eff::rt::glue::host(|__eff_ask: __eff::Ask| {
                #(#stores.sweep();)*
                match __eff_ask { #arms }
            })),
            false => quote!(::core::marker::PhantomData),
        };
        let pass =
            if self.declarations.is_nameless(&result.shape) { Pass::Erased } else { Pass::Owned };
        let (ty, converted) =
            (self.ty(&result.shape, pass), self.to_rust(result, quote!(__eff_result), pass));
        let (inputs, program) = (numbered("input", args.len()), self.program());
        let (functions, types) = (self.conversion_functions(), self.mentioned_types());
        quote!({
            #program #types #functions #keepers #pulls
            #(let #inputs = #args;)*
            let __eff_result = __eff::rt::stack::enter(|| __eff::entry0(&mut __eff::Context::new(#host), (#(#inputs,)*)));
            let __eff_result: #ty = #converted;
            #checks
            __eff_result
        })
    }

    /// Declares each type that has been named, and those that their declarations name.
    fn mentioned_types(&self) -> TokenStream {
        let mut declared = IndexSet::new();
        let next = || {
            let types = &self.conversions.borrow().types;
            types.iter().copied().find(|&id| declared.insert(id))
        };
        let declarations = std::iter::from_fn(next).map(|id| self.declaration(id));
        quote!(#(#declarations)*)
    }

    /// Data is read where it is. A variable is moved only if it is, or holds, a declared Rust type.
    pub(super) fn read_input(
        &self,
        input: &Input,
        value: &Crossing,
        variable: &Ident,
    ) -> TokenStream {
        let mut is_moved = matches!(value.shape, Shape::Opaque(_));
        value.shape.each(&mut |part| match *part {
            Shape::Opaque(foreign @ Foreign::Type(_)) => {
                is_moved |= !self.declarations.is_inferred(foreign)
            }
            Shape::Declared(id, _) => is_moved |= !self.declarations[id].opaque.is_empty(),
            _ => {}
        });
        let span = self.rust.at(variable.span());
        if self.is_fitted(&value.shape) {
            return self.fit_input(input, value, variable, is_moved);
        }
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

    /// A Rust value that Eff looks into is borrowed where it can be, unless Eff may give it back.
    fn fit_input(
        &self,
        input: &Input,
        value: &Crossing,
        variable: &Ident,
        may_move: bool,
    ) -> TokenStream {
        let place = self.place(variable.span(), &input.site);
        let types = self.declarations.rust_types(&value.shape);
        let holding = &self.interface.holding;
        let can_borrow = |ty: &Foreign| {
            self.is_local(*ty) && holding.opened.contains(ty) && !holding.given.contains(ty)
        };
        let is_borrowed = !may_move || input.is_accessed || types.iter().all(can_borrow);
        let (found, sign) = (
            place.variable("found"),
            is_borrowed.then(|| quote_spanned!(self.rust.at(variable.span())=> &)),
        );
        if self.is_module() || types.is_empty() {
            let fitted = self.fit_in(value, &found, Reader::Copying, place);
            return quote!({ let #found = #sign #variable; #fitted });
        }
        let fitted = self.fit_in(value, &found, Reader::Input, place);
        quote!({ let #found = #sign #variable; __eff::read_outside(|__eff_reading| #fitted) })
    }

    /// A copy of what a reference leads to, through any number of borrows.
    fn read(&self, shape: &Shape, reference: TokenStream, span: Span) -> TokenStream {
        let item = |shape| self.read(shape, quote_spanned!(span=> __eff_item), span);
        match shape {
            Shape::Ground(ground) if let Some(borrowed) = scalar(*ground).borrowed => {
                let [owned, borrowed] =
                    [scalar(*ground).rust, borrowed].map(|ty| respan(parse(ty), span));
                quote_spanned!(span=> <#owned as ::core::convert::From<&#borrowed>>::from(#reference))
            }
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
            Shape::Collection(kind, parts) => {
                let copy = |shape: &Shape, part| self.read(shape, part, span);
                super::collection::copied((*kind, parts), reference, span, &copy)
            }
            Shape::Enum(builtin, arguments) => {
                let (path, blanks) =
                    (respan(parse(builtin.rust), span), arguments.iter().map(|_| quote!(_)));
                let arms = builtin.labels.iter().map(|&(label, payload)| {
                    let label = Ident::new(label, span);
                    match payload.map(|place| item(&arguments[place])) {
                        Some(item) => {
                            quote_spanned!(span=> #path::#label(__eff_item) => #path::#label(#item))
                        }
                        None => quote_spanned!(span=> #path::#label => #path::#label),
                    }
                });
                quote_spanned!(span=> {
                    let __eff_value: &#path<#(#blanks),*> = #reference;
                    match __eff_value { #(#arms),* }
                })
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
