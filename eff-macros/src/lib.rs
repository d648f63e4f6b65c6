//! The `eff!` entry point: Rust tokens in, Rust tokens out.

use std::path::PathBuf;

use eff_compiler::Disk;
use proc_macro::TokenStream;

/// Expands `$crate ; phrases`. Call it through `eff::eff!`.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    eff_compiler::expand(input.into(), &root(), &Disk).into()
}

/// The same, where `eff-lang` is built without its `std` feature.
#[proc_macro]
pub fn expand_without_std(input: TokenStream) -> TokenStream {
    eff_compiler::expand_without_std(input.into(), &root(), &Disk).into()
}

fn root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}
