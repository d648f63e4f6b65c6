//! Whether the handled computation may call what a case is for.

use super::Solver;
use crate::effects::graph::Watch;
use crate::effects::member::{Member, Node, Origin};

impl Solver<'_> {
    /// Judges the watches of what has just been solved. In doubt, a call may reach the case.
    pub(super) fn judge_watches(&mut self) {
        let first = self.graph.watches.partition_point(|watch| watch.ingoing < self.mark.node);
        for watch in self.graph.watches.split_off(first) {
            let is_reached = self.may_call(&watch).unwrap_or(true);
            self.graph.watched.entry(watch.case).or_insert((watch.operation, false)).1 |=
                is_reached;
        }
    }

    fn may_call(&mut self, watch: &Watch) -> Option<bool> {
        let region = watch.region.and_then(|region| self.whole(region)).filter(|it| !it.is_empty());
        let may_be_its = |call: &Member| match (&region, call.origin.name()) {
            (Some(region), Some(name)) => {
                region.iter().any(|it| it.origin.name().is_none_or(|own| own == name))
            }
            _ => call.origin != Origin::Hidden,
        };
        let calls = self.whole(watch.ingoing)?;
        let mut calls =
            calls.iter().filter(|it| it.operation.is_none_or(|op| op == watch.operation));
        Some(calls.any(may_be_its))
    }

    /// All that a node holds, unless nothing has asked for that.
    fn whole(&mut self, node: Node) -> Option<Vec<Member>> {
        let Some(index) = self.inner(node) else { return Some(self.supplied(node)) };
        let members = self.contents[index].iter().map(|fact| fact.member.clone());
        self.unwanted[index].is_empty().then(|| members.collect())
    }
}
