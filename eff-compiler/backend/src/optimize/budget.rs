//! The bound on how much the optimiser makes a program grow.

use crate::ir::Program;
use crate::rewrite::prune::prune;

/// How many more expressions a pass may copy. What it cannot afford stays general.
#[derive(Clone, Copy)]
pub struct Budget(usize);

impl Budget {
    pub const TIDY: Self = Self(1000);
    const FIXED: usize = 2500;
    const PER_EXPRESSION: usize = 2;

    pub fn for_program(program: &mut Program) -> Self {
        let size: usize = prune(program)
            .functions()
            .map(|function| program.functions[function].body.size())
            .sum();
        Self(Self::FIXED + Self::PER_EXPRESSION * size)
    }

    /// Spends the cost if that much is left.
    pub fn spend(&mut self, cost: usize) -> bool {
        self.0.checked_sub(cost).map(|left| self.0 = left).is_some()
    }
}
