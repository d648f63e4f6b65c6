//! The Eff compiler: the inside of `eff-lang` and `eff-cli`. It has no stable interface, and
//! anything here may change in any release. Depend on `eff-lang` instead.
//!
//! `front` builds and checks the `typed` tree, and `backend` turns that into Rust. They are crates
//! that know nothing of each other, so Cargo builds them side by side. `expand` joins them.

#![doc(hidden)]

mod expand;

pub use backend;
pub use base::{diagnostic, id, limits, source, table, typed};
pub use expand::{Alone, Calls, expand, expand_without_std, inspect, library_items};
pub use front::check::{
    Checked, Request, Typed, check_file, check_file_with, check_skeletons, check_text,
};
pub use front::loader::{Disk, Loader, NoFiles};
pub use front::{effects, laws, query};
