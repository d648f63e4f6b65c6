//! A Rust iterator that Eff walks. It becomes a closure, and crosses as any other does.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::Glue;
use crate::interface::{Closure, Shape};

fn item(closure: &Closure) -> &Shape {
    &closure.signature.result.shape.parts()[0]
}

impl Glue<'_> {
    /// The type of an export's parameter.
    pub(super) fn iterator_ty(&self, closure: &Closure) -> TokenStream {
        let (mut item, mut rest, mut lasting) = (self.input_ty(item(closure)), quote!(), quote!());
        if closure.is_kept {
            lasting = quote!(+ 'static);
            rest.extend(self.interface.send.then(|| quote!(, IntoIter: ::core::marker::Send)));
            if super::types::has_borrowed_form(self::item(closure)) {
                item.extend(lasting.clone());
            }
        }
        quote!(impl ::core::iter::IntoIterator<Item = #item #rest> #lasting)
    }

    /// The variable to call, after any statement that makes it from an iterator. In an expression the
    /// items may be of any type that fits.
    pub(super) fn as_function(&self, closure: &Closure, variable: &Ident) -> (TokenStream, Ident) {
        if !closure.is_iterator {
            return (quote!(), variable.clone());
        }
        let span = self.rust.at(variable.span());
        let mut items = quote!(#variable);
        if self.is_module() && super::types::has_borrowed_form(item(closure)) {
            let owned = self.input(item(closure), quote!(__eff_item), span);
            items = quote_spanned!(span=> ::core::iter::IntoIterator::into_iter(#items));
            items = quote!(::core::iter::Iterator::map(#items, |__eff_item| #owned));
        }
        let kind = match (closure.is_kept, self.interface.send) {
            (false, _) => "borrowed",
            (true, false) => "local",
            (true, true) => "sync",
        };
        let kind = Ident::new(kind, span);
        let name = format_ident!("__eff_next{}", closure.host.0, span = span);
        let mutable = (!closure.is_kept).then(|| quote!(mut));
        (quote_spanned!(span=> let #mutable #name = __eff::rt::glue::pull::#kind(#items);), name)
    }
}
