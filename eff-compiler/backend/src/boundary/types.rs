//! Eff's types in Rust, and the enums and structs that stand for the declared ones.

use std::collections::HashMap;

use base::typed::{Ground, TypeId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::opaque::Pass;
use super::{Glue, at, names, numbered, parse};
use crate::builtin::scalar;
use crate::interface::{Declaration, Form, Member, Shape};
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
                apply(self.declared(*id), arguments.iter().map(|shape| self.ty(shape, pass)))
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
            quote::quote_spanned!(at(span)=> __eff::rt::glue::Input::<#ty>::into_input(#value))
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

    /// The path of a variant or record type.
    pub(super) fn declared(&self, id: TypeId) -> TokenStream {
        let declared = &self.declarations[id];
        if let Some(import) = declared.import {
            let (import, name) = (names::import(import), names::shared(declared));
            return quote!(#import::#name);
        }
        self.conversions.borrow_mut().types.insert(id);
        let name = names::ident(&self.names.types[&id], at(self.rust.span(declared.span)));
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
        let path = self.declared(id);
        match &self.declarations[id].form {
            Form::Record(_) => {
                let names = self.names.fields(id);
                quote!(#path { #(#names: #fields),* })
            }
            Form::Variant(_) => {
                let label = self.names.label(id, tag);
                if fields.is_empty() {
                    quote!(#path::#label)
                } else {
                    quote!(#path::#label(#(#fields),*))
                }
            }
            Form::Rust(_) | Form::Other => unreachable!("it has no variants"),
        }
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
        let (derives, by_hand) = if declared.opaque.is_empty() && !self.has_wide_tuple(id) {
            (self.derives(id), quote!())
        } else {
            (Vec::new(), glue.conditional_impls(id))
        };
        quote! {
            #[derive(#(#derives),*)]
            #attributes
            pub #item
            #by_hand
        }
    }

    /// Whether a shape that passes the test is in the type, or in one that it mentions.
    fn contains(&self, id: TypeId, test: fn(&Shape) -> bool) -> bool {
        let (mut pending, mut seen, mut found) = (vec![id], vec![id], false);
        while let Some(id) = pending.pop() {
            for field in self.declarations[id].form.variants().concat() {
                field.each(&mut |part| match *part {
                    Shape::Declared(id, _) if !seen.contains(&id) => {
                        seen.push(id);
                        pending.push(id);
                    }
                    _ => found |= test(part),
                });
            }
        }
        found
    }

    /// Rust compares and prints only tuples of up to twelve parts.
    fn has_wide_tuple(&self, id: TypeId) -> bool {
        self.contains(id, |part| matches!(part, Shape::Tuple(parts) if parts.len() > 12))
    }

    fn derives(&self, id: TypeId) -> Vec<TokenStream> {
        let declared = &self.declarations[id];
        let mut derives = vec![quote!(::core::clone::Clone), quote!(::core::fmt::Debug)];
        if declared.form.variants().iter().all(Vec::is_empty) {
            derives.push(quote!(::core::marker::Copy));
        }
        if declared.sealed.is_none() {
            derives.push(quote!(::core::cmp::PartialEq, ::core::cmp::PartialOrd));
            if !self.contains(
                id,
                |part| matches!(*part, Shape::Ground(ground) if !scalar(ground).is_total),
            ) {
                derives.push(quote!(::core::cmp::Eq, ::core::cmp::Ord));
                derives.push(quote!(::core::hash::Hash));
            }
        }
        derives
    }

    /// `Clone`, `Debug` and `PartialEq`, each if the Rust types inside have it.
    fn conditional_impls(&self, id: TypeId) -> TokenStream {
        let declared = &self.declarations[id];
        let (name, generics) = (self.declared(id), self.generic_names(&declared.generics));
        let (mut clones, mut shows, mut equals) = (quote!(), quote!(), quote!());
        for (tag, fields) in declared.form.variants().iter().enumerate() {
            let [these, those] = ["this", "that"].map(|prefix| numbered(prefix, fields.len()));
            let variant = |fields: &[Ident], wrap: fn(&Ident) -> TokenStream| {
                self.declared_variant(id, tag, &fields.iter().map(wrap).collect::<Vec<_>>())
            };
            let [this, that] =
                [&these, &those].map(|fields| variant(fields, |field| quote!(#field)));
            let clone = variant(&these, |field| quote!(::core::clone::Clone::clone(#field)));
            let show = self.show(id, tag, &these);
            clones.extend(quote!(#this => #clone,));
            shows.extend(quote!(#this => #show.finish(),));
            equals.extend(quote!((#this, #that) => true #(&& #these == #those)*,));
        }
        // A false bound is no error under a `for`.
        let opaque: Vec<_> = declared
            .opaque
            .iter()
            .map(|&ty| self.opaque_ty(Foreign::Type(ty), Pass::Owned))
            .collect();
        let implement = |name_of_trait: TokenStream, method: TokenStream| {
            quote! {
                impl<#(#generics: #name_of_trait),*> #name_of_trait for #name<#(#generics),*>
                where #(for<'eff> #opaque: #name_of_trait),* { #method }
            }
        };
        let mut impls = implement(
            quote!(::core::clone::Clone),
            quote!(fn clone(&self) -> Self { match self { #clones } }),
        );
        if self.has_wide_tuple(id) {
            return impls;
        }
        impls.extend(implement(
            quote!(::core::fmt::Debug),
            quote! {
                fn fmt(&self, __eff_formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match self { #shows }
                }
            },
        ));
        let equal = quote! {
            fn eq(&self, __eff_other: &Self) -> ::core::primitive::bool {
                match (self, __eff_other) { #equals _ => false }
            }
        };
        impls.extend(
            declared.sealed.is_none().then(|| implement(quote!(::core::cmp::PartialEq), equal)),
        );
        impls
    }

    fn show(&self, id: TypeId, tag: usize, fields: &[Ident]) -> TokenStream {
        match &self.declarations[id] {
            Declaration { form: Form::Variant(labels), .. } => {
                let label = &labels[tag].name;
                quote!(__eff_formatter.debug_tuple(#label) #(.field(#fields))*)
            }
            Declaration { form: Form::Record(declared), .. } => {
                let (name, names) =
                    (&self.names.types[&id], declared.iter().map(|field| &field.name));
                quote!(__eff_formatter.debug_struct(#name) #(.field(#names, #fields))*)
            }
            _ => unreachable!("it has no variants"),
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
