//! Eff's collections as those of Rust's standard library.

use base::typed::Collection;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Glue;
use crate::interface::Shape;
use crate::ir::Ty;

/// The Rust type, given that of each argument.
pub fn rust_type(kind: Collection, arguments: impl Iterator<Item = TokenStream>) -> TokenStream {
    let name = match kind {
        Collection::Bytes => return quote!(__eff::rt::data::crossing::Vec<::core::primitive::u8>),
        Collection::Array => quote!(Vec),
        Collection::Map => quote!(BTreeMap),
        Collection::Set => quote!(BTreeSet),
        Collection::Queue => quote!(VecDeque),
    };
    quote!(__eff::rt::data::crossing::#name<#(#arguments),*>)
}

/// The names of an item, or of a key and its value.
fn names(count: usize, span: Span) -> Vec<Ident> {
    ["__eff_item", "__eff_entry"][..count].iter().map(|name| Ident::new(name, span)).collect()
}

/// An item as Rust's collection has it, as a pattern or an expression.
fn item(parts: &[impl quote::ToTokens]) -> TokenStream {
    if let [only] = parts { quote!(#only) } else { quote!((#(#parts),*)) }
}

/// A copy of any of Rust's collections that a reference leads to. `copy` gives that of a part.
pub fn copied(
    (kind, parts): (Collection, &[Shape]),
    reference: TokenStream,
    span: Span,
    copy: &dyn Fn(&Shape, TokenStream) -> TokenStream,
) -> TokenStream {
    if kind == Collection::Bytes {
        return quote_spanned!(span=> __eff::rt::glue::slice::<::core::primitive::u8>(#reference).to_vec());
    }
    let (ty, names) = (rust_type(kind, parts.iter().map(|_| quote!(_))), names(parts.len(), span));
    let copies: Vec<_> =
        parts.iter().zip(&names).map(|(part, name)| copy(part, quote!(#name))).collect();
    let (pattern, copy) = (item(&names), item(&copies));
    quote_spanned!(span=>
        __eff::rt::data::crossing::copy::<#ty, _, _>((#reference).iter(), |#pattern| #copy)
    )
}

type Convert<'a> = &'a dyn Fn(&Shape, Ty, TokenStream) -> TokenStream;

impl Glue<'_> {
    /// The names of an item's parts, and their conversions.
    fn item_parts(&self, parts: &[Shape], ty: Ty, convert: Convert) -> [TokenStream; 2] {
        let names = names(parts.len(), Span::call_site());
        let typed = parts.iter().zip(self.fields(ty.data(), 0)).zip(&names);
        let converted: Vec<_> =
            typed.map(|((part, &ty), name)| convert(part, ty, quote!(#name))).collect();
        [item(&names), item(&converted)]
    }

    pub(super) fn collection_in(
        &self,
        (kind, parts): (Collection, &[Shape]),
        ty: Ty,
        value: TokenStream,
        convert: Convert,
    ) -> TokenStream {
        let (own, [pattern, item]) = (self.inner_ty(ty), self.item_parts(parts, ty, convert));
        let item = match kind {
            Collection::Bytes => return quote!(<#own as __eff::rt::Pointer<_>>::new(#value)),
            Collection::Set => quote!((#item, ())),
            _ => item,
        };
        let rust = rust_type(kind, parts.iter().map(|_| quote!(_)));
        quote!(__eff::rt::data::crossing::to_eff::<#own, _, #rust>(#value, |#pattern| #item))
    }

    /// From the collection, or from a reference to it.
    pub(super) fn collection_out(
        &self,
        (kind, parts): (Collection, &[Shape]),
        ty: Ty,
        (value, is_reference): (TokenStream, bool),
        convert: Convert,
    ) -> TokenStream {
        let [pattern, item] = self.item_parts(parts, ty, convert);
        let pattern = match kind {
            Collection::Bytes => return quote!(__eff::rt::Pointer::take(#value)),
            Collection::Set => quote!((#pattern, _)),
            _ => pattern,
        };
        let function = if is_reference { quote!(lend) } else { quote!(to_rust) };
        let rust = rust_type(kind, parts.iter().map(|_| quote!(_)));
        quote!(__eff::rt::data::crossing::#function::<#rust, _, _>(#value, |#pattern| #item))
    }
}
