//! The `eff!` entry point: Rust tokens in, Rust tokens out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::{env, io};

use eff_compiler::{Disk, Loader};
use proc_macro::TokenStream;

/// Expands `$crate ; phrases`. Call it through `eff::eff!`.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    eff_compiler::expand(input.into(), &root(), &Build).into()
}

/// The same, where `eff-lang` is built without its `std` feature.
#[proc_macro]
pub fn expand_without_std(input: TokenStream) -> TokenStream {
    eff_compiler::expand_without_std(input.into(), &root(), &Build).into()
}

/// The items that `eff-lang` itself holds for an editor.
#[proc_macro]
pub fn library_items(_: TokenStream) -> TokenStream {
    eff_compiler::library_items(&Build).into()
}

fn root() -> PathBuf {
    env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// The world as it is to a crate that rustc is compiling.
struct Build;

impl Loader for Build {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Disk.read(path)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        Disk.canonical(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn variable(&self, name: &str) -> Option<String> {
        env::var(name).ok()
    }

    /// rustc compiles one crate in a process, and expands its macros in the same order each time.
    fn count(&self, key: u64) -> usize {
        static COUNTS: Mutex<BTreeMap<u64, usize>> = Mutex::new(BTreeMap::new());
        let mut counts = COUNTS.lock().unwrap_or_else(PoisonError::into_inner);
        *counts.entry(key).and_modify(|count| *count += 1).or_default()
    }

    /// rust-analyzer runs macros in a process of its own, `rust-analyzer-proc-macro-srv`.
    fn is_editor(&self) -> bool {
        static IS_EDITOR: LazyLock<bool> = LazyLock::new(|| {
            let program = env::current_exe().unwrap_or_default();
            program
                .file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
        });
        *IS_EDITOR
    }
}
