//! The names in a term.

pub use eff_compiler::typed::{LabelId, OperationId, TypeId, VarId};

eff_compiler::id! {
    /// The identity of an instance.
    InstanceId
}

/// A variable, or `_`.
pub type Binder = Option<VarId>;
