//! The front half of the Eff compiler: from source to a checked, typed tree.
//!
//! `syntax` parses, `resolve` finds what names mean, `infer` finds skeletons, and `patterns`,
//! `effects` and `census` check the result. `check` drives them. `laws` turns each law into a program
//! that tests it, and `query` answers an editor. The world outside comes in only through a `loader`.
//!
//! It has no stable interface. Depend on `eff-lang` instead.

#![doc(hidden)]

mod census;
pub mod check;
pub mod effects;
mod infer;
pub mod laws;
pub mod loader;
mod patterns;
mod prelude;
pub mod query;
pub mod resolve;
pub mod syntax;
mod warnings;
