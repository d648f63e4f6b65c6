//! What all parts of the Eff compiler share: the `typed` tree, the `source` that it came from, and
//! each `diagnostic` about it.
//!
//! It has no stable interface. Depend on `eff-lang` instead.

#![doc(hidden)]

pub mod diagnostic;
pub mod limits;
pub mod source;
pub mod table;
pub mod typed;
pub mod unwinding;
