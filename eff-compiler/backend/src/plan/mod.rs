//! Decides how the program is to look in Rust, without changing it.

mod calls;
mod layout;
mod order;
mod ownership;

use base::diagnostic::Diagnostic;
use base::limits::CALL_CYCLE;

pub use self::calls::Calls;
pub use self::layout::{Layout, identifier};
pub use self::order::Order;
pub use self::ownership::Ownership;
use crate::facts::Holders;
use crate::ir::Program;
use crate::rewrite::prune::Live;

pub struct Plan {
    pub layout: Layout,
    pub calls: Calls,
    pub order: Order,
    pub ownership: Ownership,
}

impl Plan {
    pub fn new(
        program: &Program,
        live: &Live,
        holders: Option<&Holders>,
    ) -> Result<Self, Diagnostic> {
        let layout = Layout::new(program, live);
        let calls = Calls::new(program);
        let order = Order::new(program, &calls)?;
        let ownership = Ownership::new(program, live, &layout, &calls, holders);
        Ok(Self { layout, calls, order, ownership })
    }
}

/// Refuses a long cycle of direct calls before time goes into optimising it. [`Plan::new`] finds the rest.
pub fn check_cycles(program: &Program) -> Result<(), Diagnostic> {
    if program.functions.len() > CALL_CYCLE {
        Order::new(program, &Calls::new(program))?;
    }
    Ok(())
}
