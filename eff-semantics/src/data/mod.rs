//! First-order data, which every evaluator holds alike. They differ in functions and handlers.

mod compare;
pub mod sequence;
mod show;
mod text;
mod value;

pub(crate) use compare::{compare, key_order};
pub use show::{show, show_atom};
pub use text::Text;
pub use value::*;

pub use crate::signature::InstanceId;
