//! The rewrites of the intermediate language that several stages use.

pub mod prune;
pub mod resumption;
pub mod split;
