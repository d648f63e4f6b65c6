//! What a module with concurrency or clean-up asks of the Rust that runs its calls.

use crate::ir::{HostId, Ty};

pub struct Tasks {
    /// The operations of the prelude's `host`, each a method of the runtime's drivers.
    pub methods: Vec<DriverMethod>,
    /// What the driver keeps for a branch that waits.
    pub waker: Ty,
    /// For each of [`super::Interface::operations`], the call that collects an answer that was in flight.
    pub replies: Vec<HostId>,
}

pub struct DriverMethod {
    pub name: String,
    pub host: HostId,
    pub arity: usize,
}
