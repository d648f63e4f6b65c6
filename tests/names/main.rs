//! Names through the macro: hygiene, namespaces, attributes, and modules in other crates.

#[macro_use]
#[path = "../support/mod.rs"]
#[allow(unused_macros, reason = "most of the cases here are Rust programs")]
mod support;

mod attributes;
mod cases;
mod crates;
mod hygiene;
mod namespaces;
