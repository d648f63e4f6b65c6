//! The `macro_rules!` through which a module hands its archive to the calls that use it.

use backend::boundary::ModuleHeader;
use front::syntax::archive::{self, Unit};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The macro of a module, whose unit comes after those of all that it uses.
pub fn source_macro(units: &[Unit], header: &ModuleHeader) -> TokenStream {
    let Some(own) = units.last() else { return quote!() };
    let name = format_ident!("__eff_source_{}", own.id);
    let (export, visibility) = match header.visibility.to_string().trim() {
        "pub" => (quote!(#[doc(hidden)] #[macro_export]), quote!(#[allow(clippy::pub_use)] pub)),
        _ => (quote!(), quote!(pub(crate))),
    };
    let definition = callback(&name, &archive::write(units));
    quote! {
        mod archive {
            #export
            #definition
            #visibility use #name as source;
        }
        #visibility use self::archive::source;
    }
}

/// A module that holds only its errors, and whose archive is empty.
pub fn failed_module(
    ModuleHeader { visibility, name, .. }: &ModuleHeader,
    errors: &TokenStream,
) -> TokenStream {
    let definition = callback(&format_ident!("source"), "");
    quote!(#visibility mod #name {
        #errors

        pub mod __eff_shared { #definition pub(crate) use source; }
    })
}

fn callback(name: &Ident, archive: &str) -> TokenStream {
    quote! {
        macro_rules! #name {
            ([$($expand:tt)*] $($call:tt)*) => { $($expand)*! { #archive $($call)* } };
        }
    }
}
