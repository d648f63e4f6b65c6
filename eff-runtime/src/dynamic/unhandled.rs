//! The error of a computation that is run without a handler.

use core::{error, fmt};

/// An operation that reached [`Computation::run`](crate::Computation::run) without meeting a case for it.
///
/// ```
/// use eff_runtime::{Instance, Update};
///
/// let error = Instance::new("cell").call(Update(1)).run().unwrap_err();
/// assert_eq!((error.instance, error.operation), ("cell", "update"));
/// assert_eq!(error.to_string(), "unhandled operation `cell.update`");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unhandled {
    /// The name that the instance was made with.
    pub instance: &'static str,
    /// The operation's [`NAME`](crate::Operation::NAME).
    pub operation: &'static str,
}

impl Unhandled {
    pub(super) fn new(instance: &'static str, operation: &'static str) -> Self {
        Self { instance, operation }
    }
}

impl fmt::Display for Unhandled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unhandled operation `{}.{}`", self.instance, self.operation)
    }
}

impl error::Error for Unhandled {}
