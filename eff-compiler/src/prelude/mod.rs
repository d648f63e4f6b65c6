//! The prelude.

pub const TEXT: &str = include_str!("prelude.eff");
