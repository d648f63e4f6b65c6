//! What tells one module from another, so that a program that reaches one by two paths has it once.
//!
//! Identity follows the package and the contents. It does not depend on where either is on disk.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::loader::Loader;
use crate::syntax::archive::Unit;

/// The identity of the crate that is being compiled.
pub fn home(loader: &dyn Loader) -> String {
    // A package's library, program and test may all have one name.
    let names = ["CARGO_PKG_NAME", "CARGO_PKG_VERSION", "CARGO_CRATE_NAME", "CARGO_BIN_NAME"];
    let is_test = loader.variable("CARGO_TARGET_TMPDIR").is_some();
    format!("{:016x}", hash((names.map(|name| loader.variable(name)), is_test)))
}

/// The identity of a module, given the text between its braces.
pub fn module(unit: &Unit, text: &str, loader: &dyn Loader) -> String {
    let uses: Vec<_> = unit.uses.iter().map(|used| &used.id).collect();
    let files: Vec<_> = unit.files.iter().map(|file| &file.text).collect();
    let contents = hash((&unit.home, &unit.name, unit.send, text, uses, files));
    // Two modules of a crate may be written alike, and still each has its own types and state.
    format!("{contents:016x}_{}", loader.count(contents))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
