//! The Eff compiler, as a library without I/O.

pub mod diagnostic;
pub mod source;
pub mod table;
pub mod typed;
