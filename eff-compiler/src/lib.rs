//! The Eff compiler, as a library without I/O.

pub mod backend;
pub mod diagnostic;
pub mod effects;
pub mod source;
pub mod table;
pub mod typed;

mod boundary;
mod check;
mod expand;
mod infer;
pub mod laws;
pub mod limits;
mod loader;
mod patterns;
mod prelude;
mod syntax;

pub use check::{Checked, check_file, check_skeletons, check_text};
pub use expand::{ModuleHeader, RustTokens, expand, expand_without_std};
pub use loader::{Disk, Loader, NoFiles};
