//! The Rust around a compiled program: its inputs and its result.

use proc_macro2::TokenStream;
use quote::quote;

use crate::backend::Compiled;
use crate::expand::RustTokens;

pub fn expand(compiled: &Compiled, rust: &RustTokens) -> TokenStream {
    let library = &rust.library;
    let items: TokenStream = compiled.items.parse().expect("the back end writes Rust");
    let inputs = compiled.inputs.iter().map(|(name, span)| rust.input(name, *span));
    quote!({
        #[allow(warnings, clippy::all, clippy::pedantic)]
        mod __eff {
            use #library::__private::runtime as rt;
            #items
        }
        __eff::entry_0(&mut __eff::Context::new(), #(#inputs),*)
    })
}
