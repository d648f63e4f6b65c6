//! The order in which rustc meets the functions.
//!
//! rustc finds the functions to compile by recursion along their calls, and its stack ends at some
//! 6,800 of them. In a program with a long chain of calls, each entry therefore starts by naming all
//! functions, the callees first.

use base::diagnostic::Diagnostic;
use base::limits::CALL_CYCLE;
use base::source::Span;
use base::table::Table;

use super::calls::Calls;

use crate::error::Refusal;
use crate::graph::Graph;
use crate::ir::*;

/// A chain of calls that needs no help.
const SHORT_CHAIN: usize = 2_000;

pub struct Order {
    /// The functions to name, if any.
    pub named: Vec<FnId>,
}

impl Order {
    pub fn new(program: &Program, calls: &Calls) -> Result<Self, Diagnostic> {
        // The functions of a loop are one to rustc.
        let head = |function: FnId| calls.loops.members[calls.loops.of[function]][0];
        let mut graph: Graph<FnId> = program.functions.map(|_| Vec::new());
        for (caller, callees) in calls.graph.iter() {
            graph[head(caller)].extend(callees.iter().map(|&callee| head(callee)));
        }
        let (finished, depth) = search(&graph, program.roots().map(head).collect());
        if depth <= SHORT_CHAIN {
            return Ok(Self { named: Vec::new() });
        }
        let entered = |&head: &FnId| {
            let members = &calls.loops.members[calls.loops.of[head]];
            *members.iter().find(|&&member| calls.is_entered[member]).unwrap_or(&head)
        };
        let named: Vec<_> = finished.iter().map(entered).collect();
        // Only a cycle takes rustc deep even so.
        if search(&graph, finished).1 > CALL_CYCLE {
            return Err(Refusal::CycleTooLong.at(Span::START));
        }
        Ok(Self { named })
    }

    /// What an entry does first.
    pub fn prologue(&self) -> &'static str {
        if self.named.is_empty() { "" } else { "callees_first();" }
    }
}

/// The functions in the order that a depth-first search leaves them, and how deep it goes.
fn search(graph: &Graph<FnId>, roots: Vec<FnId>) -> (Vec<FnId>, usize) {
    let mut seen: Table<FnId, bool> = graph.map(|_| false);
    let (mut finished, mut depth, mut path) = (Vec::new(), 0, Vec::new());
    for root in roots {
        let mut next = Some(root);
        loop {
            match next {
                Some(function) if !std::mem::replace(&mut seen[function], true) => {
                    path.push((function, 0))
                }
                Some(_) => {}
                None => finished.extend(path.pop().map(|(function, _)| function)),
            }
            depth = depth.max(path.len());
            let Some((caller, done)) = path.last_mut() else { break };
            next = graph[*caller].get(*done).copied();
            *done += 1;
        }
    }
    (finished, depth)
}
