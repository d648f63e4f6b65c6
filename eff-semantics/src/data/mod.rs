//! First-order data, which every evaluator holds alike. They differ in functions and handlers.

mod compare;
mod show;
mod value;

pub(crate) use compare::compare;
pub use show::{show, show_atom};
pub use value::*;

pub use crate::signature::InstanceId;
