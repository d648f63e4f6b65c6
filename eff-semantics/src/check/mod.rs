//! Checkers for annotated core terms. They infer nothing and share nothing with the compiler's
//! effect system, which is tested against them.

mod context;
mod skeletal;
mod subtyping;
mod typing;

pub use context::Violation;
pub use skeletal::{Skeleton, skeleton_of};
pub use typing::type_of;
