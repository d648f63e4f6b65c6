//! The Eff compiler: the inside of `eff-lang` and `eff-cli`. It has no stable interface, and
//! anything here may change in any release. Depend on `eff-lang` instead.
//!
//! `syntax` parses, `infer` builds the `typed` tree, and `patterns` and `effects` check that.
//! `backend` compiles it, and `boundary` joins the result to the Rust around it. `check` drives the
//! front half and `expand` the whole of a macro call. Files come in only through a `Loader`.

#[doc(hidden)]
pub mod backend;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod effects;
#[doc(hidden)]
pub mod laws;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod typed;

mod boundary;
mod check;
mod expand;
mod infer;
mod loader;
mod patterns;
mod prelude;
mod syntax;

#[doc(hidden)]
pub use check::{Checked, check_file, check_skeletons, check_text};
#[doc(hidden)]
pub use expand::{ModuleHeader, RustTokens, expand, expand_without_std};
#[doc(hidden)]
pub use loader::{Disk, Loader, NoFiles};
