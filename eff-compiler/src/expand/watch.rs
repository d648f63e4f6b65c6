//! Items that make Cargo rebuild a crate when what a call has read changes.

use std::path::{Path, PathBuf};

use base::source::Sources;
use front::loader::Loader;
use proc_macro2::TokenStream;
use quote::quote;

use super::path::Variables;

/// `paths` are those at which the files were found, from the crate at `root`.
pub fn items(
    sources: &Sources,
    paths: &[PathBuf],
    variables: &Variables,
    root: &Path,
    loader: &dyn Loader,
) -> TokenStream {
    let files = sources.iter().filter_map(|(_, source)| source.path.as_ref()?.to_str());
    let names = variables.keys();
    let mut items = quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        #(const _: &::core::primitive::str = ::core::env!(#names);)*
    };
    // Cargo resolves each link before it records a file, so it cannot see one change. It does read
    // `NAME=VALUE` back as a variable that had a value and has lost it, and then always rebuilds.
    if goes_through_a_link(paths, variables, root, loader) {
        items.extend(quote! {
            const _: ::core::option::Option<&::core::primitive::str> =
                ::core::option_env!("EFF_FOLLOWS_A_SYMLINK=1");
        });
    }
    items
}

/// Links on the way to the crate or to a variable's directory do not count, and nor do those of a
/// crate that Cargo has fetched.
fn goes_through_a_link(
    paths: &[PathBuf],
    variables: &Variables,
    root: &Path,
    loader: &dyn Loader,
) -> bool {
    let given: Vec<&Path> = variables.values().map(Path::new).chain([root]).collect();
    let is_own = |part: &&Path| !given.iter().any(|given| given.starts_with(part));
    !loader.variable("CARGO_HOME").is_some_and(|home| root.starts_with(home))
        && paths
            .iter()
            .flat_map(|path| path.ancestors())
            .filter(is_own)
            .any(|part| loader.is_link(part))
}
