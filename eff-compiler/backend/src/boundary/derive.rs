//! The standard traits of the types that the macro declares.

use base::typed::TypeId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, numbered};
use crate::builtin::scalar;
use crate::interface::{Form, Shape};
use crate::ir::Foreign;

/// A type that has a trait only if some other types do, which `derive` cannot say.
pub struct Conditional<'a> {
    pub glue: Glue<'a>,
    pub ty: TokenStream,
    /// Its parameters, which must have the trait too.
    pub generics: Vec<Ident>,
    pub parts: Vec<TokenStream>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub path: TokenStream,
    /// What `Debug` calls it.
    pub name: String,
    pub fields: Fields,
}

pub enum Fields {
    Unnamed(usize),
    /// Each with what `Debug` calls it.
    Named(Vec<(Ident, String)>),
}

impl Variant {
    fn variables(&self, role: &str) -> Vec<Ident> {
        match &self.fields {
            Fields::Unnamed(count) => numbered(role, *count),
            Fields::Named(names) => numbered(role, names.len()),
        }
    }

    /// It with these fields, as a pattern or an expression.
    pub fn with(&self, values: &[impl quote::ToTokens]) -> TokenStream {
        let path = &self.path;
        match &self.fields {
            Fields::Unnamed(0) => quote!(#path),
            Fields::Unnamed(_) => quote!(#path(#(#values),*)),
            Fields::Named(names) => {
                let names = names.iter().map(|(name, _)| name);
                quote!(#path { #(#names: #values),* })
            }
        }
    }
}

impl Conditional<'_> {
    fn implement(&self, name: &TokenStream, method: &TokenStream) -> TokenStream {
        let Self { ty, generics, parts, .. } = self;
        // A false bound is no error under a `for`.
        quote!(impl<#(#generics: #name),*> #name for #ty where #(for<'eff> #parts: #name),* { #method })
    }

    pub fn clone_impl(&self) -> TokenStream {
        let arms = self.variants.iter().map(|variant| {
            let these = variant.variables("this");
            let clones: Vec<_> =
                these.iter().map(|field| quote!(::core::clone::Clone::clone(#field))).collect();
            let (this, clone) = (variant.with(&these), variant.with(&clones));
            quote!(#this => #clone,)
        });
        let body = self.glue.body(|| quote!(match self { #(#arms)* }));
        let method = quote!(fn clone(&self) -> Self { #body });
        self.implement(&quote!(::core::clone::Clone), &method)
    }

    pub fn debug_impl(&self) -> TokenStream {
        let arms = self.variants.iter().map(|variant| {
            let (name, these) = (&variant.name, variant.variables("this"));
            let this = variant.with(&these);
            let shown = match &variant.fields {
                Fields::Unnamed(_) => quote!(debug_tuple(#name) #(.field(#these))*),
                Fields::Named(names) => {
                    let names = names.iter().map(|(_, name)| name);
                    quote!(debug_struct(#name) #(.field(#names, #these))*)
                }
            };
            quote!(#this => formatter.#shown.finish(),)
        });
        let body = self.glue.body(|| quote!(match self { #(#arms)* }));
        let method = quote! {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #body }
        };
        self.glue
            .with_parameters(&["formatter"], self.implement(&quote!(::core::fmt::Debug), &method))
    }

    fn partial_eq_impl(&self) -> TokenStream {
        let arms = self.variants.iter().map(|variant| {
            let [these, those] = ["this", "that"].map(|role| variant.variables(role));
            let (this, that) = (variant.with(&these), variant.with(&those));
            quote!((#this, #that) => true #(&& #these == #those)*,)
        });
        let body = self.glue.body(|| quote!(match (self, other) { #(#arms)* _ => false }));
        let method = quote!(fn eq(&self, other: &Self) -> ::core::primitive::bool { #body });
        self.glue
            .with_parameters(&["other"], self.implement(&quote!(::core::cmp::PartialEq), &method))
    }
}

impl Glue<'_> {
    /// `Debug` for a struct that shows only its name.
    pub(super) fn debug_by_name(&self, name: &Ident, generics: &[Ident]) -> TokenStream {
        let text = name.to_string();
        let body = self.body(|| quote!(formatter.debug_struct(#text).finish_non_exhaustive()));
        self.with_parameters(&["formatter"], quote! {
            impl<#(#generics),*> ::core::fmt::Debug for #name<#(#generics),*> {
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #body }
            }
        })
    }

    /// The `derive` attribute of a declared type, and the `impl`s beside it. They give it each
    /// standard trait that it can have, unless its own attributes derive one of that name.
    pub(super) fn standard_traits(&self, id: TypeId) -> (TokenStream, TokenStream) {
        let declared = &self.declarations[id];
        let written = self.rust.words_in(&declared.attributes, "derive");
        let is_left = |name: &str| written.iter().all(|other| other != name);
        // Rust compares and prints only tuples of up to twelve parts.
        let is_wide = self.contains(id, |it| matches!(it, Shape::Tuple(parts) if parts.len() > 12));
        if declared.opaque.is_empty() && !is_wide {
            let paths = self.derivable(id).into_iter().filter(|(_, name)| is_left(name));
            let paths = paths.map(|(module, name)| {
                let (module, name) = (format_ident!("{module}"), format_ident!("{name}"));
                quote!(::core::#module::#name)
            });
            return (quote!(#[derive(#(#paths),*)]), quote!());
        }
        let (conditional, mut impls) = (self.conditional(id), quote!());
        impls.extend(is_left("Clone").then(|| conditional.clone_impl()));
        impls.extend((is_left("Debug") && !is_wide).then(|| conditional.debug_impl()));
        let mut derived = quote!();
        if is_left("PartialEq") && !is_wide && declared.sealed.is_none() {
            // Clippy refuses a derived `Hash` beside any other `PartialEq`.
            match is_left("Hash") {
                true => impls.extend(conditional.partial_eq_impl()),
                false => derived = quote!(#[derive(::core::cmp::PartialEq)]),
            }
        }
        (derived, impls)
    }

    /// Each trait with its module in `core`.
    fn derivable(&self, id: TypeId) -> Vec<(&'static str, &'static str)> {
        let declared = &self.declarations[id];
        let mut traits = vec![("clone", "Clone"), ("fmt", "Debug")];
        if declared.form.variants().iter().all(Vec::is_empty) {
            traits.push(("marker", "Copy"));
        }
        if declared.sealed.is_none() {
            traits.extend([("cmp", "PartialEq"), ("cmp", "PartialOrd")]);
            if !self.contains(id, |it| matches!(*it, Shape::Ground(it) if !scalar(it).is_total)) {
                traits.extend([("cmp", "Eq"), ("cmp", "Ord"), ("hash", "Hash")]);
            }
        }
        traits
    }

    /// Whether a shape that passes the test is in the type, or in one that it mentions.
    fn contains(&self, id: TypeId, test: fn(&Shape) -> bool) -> bool {
        let mut found = false;
        for id in self.declarations.reached(&Shape::Declared(id, Vec::new())) {
            for field in self.declarations[id].form.variants().concat() {
                field.each(&mut |part| found |= test(part));
            }
        }
        found
    }

    fn conditional(&self, id: TypeId) -> Conditional<'_> {
        let declared = &self.declarations[id];
        let (name, generics) = (self.declared(id), self.generic_names(&declared.generics));
        let opaque = declared.opaque.iter();
        Conditional {
            glue: *self,
            ty: quote!(#name<#(#generics),*>),
            parts: opaque.map(|&ty| self.opaque_ty(Foreign::Type(ty), Pass::Owned)).collect(),
            generics,
            variants: (0..declared.form.variants().len()).map(|tag| self.shown(id, tag)).collect(),
        }
    }

    /// One variant of a declared type.
    pub(super) fn shown(&self, id: TypeId, tag: usize) -> Variant {
        let path = self.declared(id);
        match &self.declarations[id].form {
            Form::Variant(labels) => {
                let label = self.names.label(id, tag);
                let (name, fields) = (labels[tag].name.clone(), labels[tag].shape.len());
                Variant { path: quote!(#path::#label), name, fields: Fields::Unnamed(fields) }
            }
            Form::Record(fields) => {
                let texts = fields.iter().map(|field| field.name.clone());
                let fields = Fields::Named(self.names.fields(id).into_iter().zip(texts).collect());
                // Another module's type is never shown here.
                let name = self.names.types.get(&id).cloned().unwrap_or_default();
                Variant { path, name, fields }
            }
            Form::Rust(_) | Form::Other => unreachable!("it has no variants"),
        }
    }
}
