//! What each function needs because of whom it calls: a loop, a stack check or the context.

use base::table::Table;

use crate::graph::{Components, Graph, components, reached, reversed};
use crate::ir::*;

/// A chain of calls checks the stack after functions of this size in all, even without recursion.
const UNCHECKED_SIZE: usize = 1000;

pub struct Calls {
    /// For each function, those that it calls.
    pub graph: Graph<FnId>,
    /// Functions that reach one another by tail calls share a loop.
    pub loops: Components<FnId>,
    /// Whether it is called other than by a jump within its loop.
    pub is_entered: Table<FnId, bool>,
    pub is_jumped_to: Table<FnId, bool>,
    pub checks_stack: Table<FnId, bool>,
    pub needs_context: Table<FnId, bool>,
}

impl Calls {
    pub fn new(program: &Program) -> Self {
        let all = program.call_graph();
        let tail_calls = program.tail_call_graph();
        let uses_context = |expr: &Expr| match expr {
            Expr::Prim(prim, args) if prim.opens_cell() => program.is_fixed_cell(args[0].ty()),
            Expr::Prim(prim, _) => prim.uses_context(),
            _ => false,
        };
        let seeds =
            program.functions.iter().filter(|(_, function)| function.body.any(&uses_context));
        let mut calls = Self {
            graph: Graph::default(),
            loops: components(&tail_calls),
            is_entered: all.map(|_| false),
            is_jumped_to: all.map(|_| false),
            checks_stack: all.map(|_| false),
            needs_context: reached(&reversed(&all), seeds.map(|(id, _)| id)),
        };
        for root in program.roots() {
            calls.is_entered[root] = true;
        }

        let recursion = components(&all);
        let mut unchecked = vec![0; recursion.members.len()];
        for (place, members) in recursion.members.iter().enumerate() {
            let mut below = 0;
            for &caller in members {
                for callee in calls.native_callees(caller, &all[caller], &tail_calls[caller]) {
                    calls.is_entered[callee] = true;
                    calls.checks_stack[callee] |= recursion.of[callee] == place;
                    below = below.max(unchecked[recursion.of[callee]]);
                }
            }
            unchecked[place] = below
                + members
                    .iter()
                    .map(|&member| program.functions[member].body.size())
                    .sum::<usize>();
            if below > 0 && unchecked[place] > UNCHECKED_SIZE {
                for &member in members {
                    calls.checks_stack[member] = true;
                }
                unchecked[place] = 0;
            }
        }
        Self { graph: all, ..calls }
    }

    pub fn is_jump(&self, caller: FnId, tail_callee: FnId) -> bool {
        self.loops.of[caller] == self.loops.of[tail_callee]
    }

    /// Records the jumps among the calls, and returns the others.
    fn native_callees(&mut self, caller: FnId, all: &[FnId], tail: &[FnId]) -> Vec<FnId> {
        let mut native = all.to_vec();
        for &callee in tail {
            if self.is_jump(caller, callee) {
                self.is_jumped_to[callee] = true;
                let place = native.iter().rposition(|&other| other == callee);
                native.swap_remove(place.expect("a tail call is a call"));
            }
        }
        native
    }
}
