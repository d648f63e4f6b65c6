//! Eff as a guest in other people's programs: on any stack, at any moment and in any crate.

mod cases;
mod lints;
mod names;
mod package;
