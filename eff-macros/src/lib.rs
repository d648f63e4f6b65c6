//! The `eff!` entry point: Rust tokens in, Rust tokens out.

use std::path::PathBuf;

use proc_macro::TokenStream;

/// Expands `$crate ; phrases`. Call it through `eff::eff!`.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    eff_compiler::expand(input.into(), &root, &eff_compiler::Disk).into()
}
