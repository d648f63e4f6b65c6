//! Eff's types in Rust, and the enums and structs that stand for the declared ones.

use std::collections::HashMap;

use base::typed::{Ground, TypeId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::opaque::Pass;
use super::{Glue, names, parse};
use crate::builtin::scalar;
use crate::interface::{Form, Member, Shape};
use crate::ir::Foreign;

impl<'a> Glue<'a> {
    pub(super) fn ty(&self, shape: &Shape, pass: Pass) -> TokenStream {
        let library = &self.rust.library;
        let inner = |shape: &Shape| self.ty(shape, pass);
        match shape {
            Shape::Ground(ground) => parse(scalar(*ground).rust),
            Shape::Tuple(parts) => {
                let parts = parts.iter().map(inner);
                quote!((#(#parts),*))
            }
            Shape::List(item) => apply(quote!(__eff::rt::glue::Vec), vec![inner(item)]),
            Shape::Collection(kind, parts) => {
                super::collection::rust_type(*kind, parts.iter().map(inner))
            }
            Shape::Enum(builtin, arguments) => {
                apply(parse(builtin.rust), arguments.iter().map(inner))
            }
            Shape::Boxed(item) => apply(quote!(__eff::rt::glue::Box), vec![inner(item)]),
            Shape::Declared(id, arguments) => {
                let pass = if pass == Pass::Lent { Pass::Cloned } else { pass };
                let ty = apply(self.declared(*id), arguments.iter().map(|it| self.ty(it, pass)));
                match self.private_module(*id) {
                    Some(module) => quote!(#module::Private<#ty>),
                    None => ty,
                }
            }
            Shape::Opaque(foreign) => self.opaque_ty(*foreign, pass),
            Shape::Sealed(_) => quote!(#library::Sealed),
        }
    }

    /// The type of a field. If it were only the user's tokens, lints would take the field for theirs.
    pub(super) fn field_ty(&self, shape: &Shape, pass: Pass) -> TokenStream {
        let ty = self.ty(shape, pass);
        if matches!(shape, Shape::Opaque(_)) { quote!((#ty)) } else { ty }
    }

    /// The type of a parameter, which may be borrowed if it is a string or a list.
    pub(super) fn input_ty(&self, shape: &Shape) -> TokenStream {
        let (library, ty) = (&self.rust.library, self.ty(shape, Pass::Owned));
        if has_borrowed_form(shape) { quote!(impl #library::Input<#ty>) } else { ty }
    }

    /// The owned form of an expression of that type.
    pub(super) fn input(&self, shape: &Shape, value: TokenStream, span: Span) -> TokenStream {
        let ty = self.ty(shape, Pass::Owned);
        if has_borrowed_form(shape) {
            quote::quote_spanned!(self.rust.at(span)=> __eff::rt::glue::Input::<#ty>::into_input(#value))
        } else {
            value
        }
    }

    /// A call that returns this shape. If no value has it, rustc would warn that what follows the
    /// call is unreachable, but it does not look inside a box.
    pub(super) fn call_of(&self, shape: &Shape, call: TokenStream) -> TokenStream {
        if self.is_empty(shape, &mut HashMap::new()) {
            quote!((*__eff::rt::glue::boxed(|| #call)))
        } else {
            call
        }
    }

    fn is_empty(&self, shape: &Shape, known: &mut HashMap<TypeId, bool>) -> bool {
        match shape {
            Shape::Ground(Ground::Empty) => true,
            Shape::Tuple(parts) => parts.iter().any(|part| self.is_empty(part, known)),
            // It may hold its argument in every variant, and a box does no harm if it does not.
            Shape::Declared(_, arguments)
                if arguments.iter().any(|it| self.is_empty(it, known)) =>
            {
                true
            }
            Shape::Declared(id, _) if known.contains_key(id) => known[id],
            Shape::Declared(id, _) => {
                known.insert(*id, false);
                let variants = self.declarations[*id].form.variants();
                let is_empty = (variants.iter())
                    .all(|fields| fields.iter().any(|field| self.is_empty(field, known)));
                known.insert(*id, is_empty);
                is_empty
            }
            _ => false,
        }
    }

    /// `-> T`, or nothing for `()`.
    pub(super) fn returns(&self, shape: &Shape, pass: Pass) -> TokenStream {
        let ty = self.ty(shape, pass);
        if *shape == Shape::UNIT { quote!() } else { quote!(-> #ty) }
    }

    /// The runtime's module for holding the type in Eff's form, if Rust does that.
    pub(super) fn private_module(&self, id: TypeId) -> Option<TokenStream> {
        let module = if self.is_declared_send(id) { quote!(sync) } else { quote!(local) };
        self.declarations[id].is_held.then(|| quote!(__eff::rt::glue::private::#module))
    }

    /// Whether the module that declares the type is marked `#[send]`.
    pub(super) fn is_declared_send(&self, id: TypeId) -> bool {
        let import = self.declarations[id].import;
        import.map_or(self.interface.send, |import| self.rust.imports[import].send)
    }

    /// The path of a variant or record type.
    pub(super) fn declared(&self, id: TypeId) -> TokenStream {
        let declared = &self.declarations[id];
        if let Some(import) = declared.import {
            let (import, [module, name]) = (names::import(import), names::shared(declared));
            return quote!(#import::#module::#name);
        }
        self.conversions.borrow_mut().types.insert(id);
        let name = names::ident(&self.names.types[&id], self.rust.item_span(declared.span));
        quote!(#name)
    }

    pub(super) fn with_generics(self, generics: &'a [Foreign]) -> Self {
        Self { generics, ..self }
    }

    pub(super) fn generic_names(&self, generics: &[Foreign]) -> Vec<Ident> {
        let places =
            (0..self.generics.len()).filter(|&place| generics.contains(&self.generics[place]));
        places.map(|place| self.names.generic(place)).collect()
    }

    /// One variant of a declared type with these fields, as a pattern or an expression.
    pub(super) fn declared_variant(
        &self,
        id: TypeId,
        tag: usize,
        fields: &[TokenStream],
    ) -> TokenStream {
        self.shown(id, tag).with(fields)
    }

    pub(super) fn declaration(&self, id: TypeId) -> TokenStream {
        let declared = &self.declarations[id];
        let glue = self.with_generics(&declared.generics);
        let (name, generics) = (self.declared(id), glue.generic_names(&declared.generics));
        let ty = |shape| glue.field_ty(shape, Pass::Owned);
        let item = match &declared.form {
            Form::Record(fields) => {
                let names = self.names.fields(id);
                let types = fields.iter().map(|field| ty(&field.shape));
                let attributes = fields.iter().map(|field| {
                    self.rust
                        .attributes(&field.attributes, &format!(" The field `{}`.", field.name))
                });
                quote!(struct #name<#(#generics),*> { #(#attributes pub #names: #types),* })
            }
            Form::Variant(labels) => {
                let labels =
                    labels.iter().enumerate().map(|(tag, Member { name, shape, attributes })| {
                        let attributes =
                            self.rust.attributes(attributes, &format!(" The label `{name}`."));
                        let (label, types) = (self.names.label(id, tag), shape.iter().map(ty));
                        let payload = (!shape.is_empty()).then(|| quote!((#(#types),*)));
                        quote!(#attributes #label #payload)
                    });
                quote!(enum #name<#(#generics),*> { #(#labels),* })
            }
            Form::Rust(_) | Form::Other => unreachable!("it has no variants"),
        };
        let attributes =
            self.rust.attributes(&declared.attributes, &format!(" The type `{}`.", declared.name));
        let (derives, by_hand) = glue.standard_traits(id);
        quote! {
            #derives
            #attributes
            pub #item
            #by_hand
        }
    }
}

pub fn has_borrowed_form(shape: &Shape) -> bool {
    match *shape {
        Shape::Ground(ground) => scalar(ground).borrowed.is_some(),
        _ => matches!(shape, Shape::List(_) | Shape::Collection(..)),
    }
}

fn apply(name: TokenStream, arguments: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let arguments: Vec<_> = arguments.into_iter().collect();
    if arguments.is_empty() { name } else { quote!(#name<#(#arguments),*>) }
}
