//! The rule for `new`: finding the scope that each instance is confined to.
//!
//! An instance starts as a singleton in the innermost scope around its `new`, and moves outwards
//! while it can cross the edge of its scope. It stops being a singleton when it leaves a scope that
//! may repeat, for then a handler for one run's instance could meet a call on another's. That lets
//! its operations go further, so the search goes on until nothing moves.

use base::collections::*;
use base::table::Id;

use super::{Atom, Solver};
use crate::effects::graph::{Exhausted, InstanceId, Leak, Node, NodeKind, Target, Watch, Way};

/// Where an instance occurs.
#[derive(Clone, Default)]
pub struct Reach {
    /// Inner nodes of the kind [`NodeKind::Mentions`].
    pub mentions: Set<Node>,
    pub at_port: bool,
}

/// Where the instances of a definition occur, not counting the signatures of one another.
pub struct Occurrences {
    pub direct: Map<InstanceId, Reach>,
    /// The instance that each signature belongs to.
    owners: Map<Node, InstanceId>,
}

impl Occurrences {
    /// An instance in the signature of another goes wherever that one does.
    pub fn closure(&self, id: InstanceId) -> Reach {
        let (mut reach, mut stack) = (Reach::default(), vec![id]);
        while let Some(id) = stack.pop() {
            let direct = &self.direct[&id];
            reach.at_port |= direct.at_port;
            for node in &direct.mentions {
                if reach.mentions.insert(*node) {
                    stack.push_all(self.owners.get(node).copied());
                }
            }
        }
        reach
    }
}

impl Solver<'_> {
    pub(super) fn confine(&mut self) -> Result<Occurrences, Exhausted> {
        // Only the mark of the whole program is this early.
        let is_definition = self.mark.node != Node::DECLARED;
        let matters = |&id: &InstanceId| {
            is_definition
                || self.watch_over(id).is_some()
                || self.graph.instances[id].signature.is_some()
        };
        let all: Vec<InstanceId> =
            self.graph.instances_since(self.mark).filter(matters).collect_vec();
        let owned = |&id: &InstanceId| Some((self.graph.instances[id].signature?, id));
        let mut found =
            Occurrences { direct: Map::new(), owners: all.iter().filter_map(owned).collect() };
        let mut fed = None;
        let mut moved = all.clone();
        while !moved.is_empty() {
            for id in std::mem::take(&mut moved) {
                found.direct.insert(id, self.reach(id)?);
            }
            for &id in &all {
                if self.watch_over(id).is_some() && self.move_outwards(id, &found, &mut fed)? {
                    moved.push(id);
                }
            }
        }
        Ok(found)
    }

    fn watch_over(&self, id: InstanceId) -> Option<Watch> {
        self.graph.scopes[self.graph.instances[id].home].watch
    }

    fn reach(&mut self, id: InstanceId) -> Result<Reach, Exhausted> {
        let origin = self.graph.instances[id].node;
        let atoms = self.starts.keys().as_slice();
        let atoms = &atoms[atoms.partition_point(|atom| atom.origin < origin)..];
        let mut reach = Reach::default();
        for atom in atoms.iter().copied().take_while(|atom| atom.origin == origin).collect_vec() {
            for arrival in self.flow(atom)? {
                match arrival.to {
                    Target::Node(node) if self.inner(node).is_none() => reach.at_port = true,
                    Target::Node(node) if self.graph.nodes[node] == NodeKind::Mentions => {
                        reach.mentions.insert(node);
                    }
                    _ => {}
                }
            }
        }
        reach.mentions.sort();
        Ok(reach)
    }

    fn move_outwards(
        &mut self,
        id: InstanceId,
        found: &Occurrences,
        fed: &mut Option<Vec<bool>>,
    ) -> Result<bool, Exhausted> {
        let (reach, start) = (found.closure(id), self.graph.instances[id].home);
        self.graph.spend(1 + 4 * reach.mentions.len())?;
        while let Some(watch) = self.watch_over(id) {
            let (direct, all) = (&found.direct[&id].mentions, &reach.mentions);
            let way = if direct.contains(&watch.result) || direct.contains(&Node::DECLARED) {
                Way::Result
            } else if direct.contains(&watch.outgoing) {
                Way::Dirt
            } else if [watch.result, watch.outgoing, Node::DECLARED]
                .iter()
                .any(|node| all.contains(node))
            {
                Way::Signature
            } else if all.contains(&watch.free) && self.may_reenter(id, watch, &reach, fed)? {
                Way::Reentry
            } else {
                break;
            };
            let instance = &mut self.graph.instances[id];
            let scope = &self.graph.scopes[instance.home];
            instance.home = scope.parent;
            if scope.kind.repeats() {
                instance.leak.get_or_insert(Leak { way, scope: scope.kind, span: scope.span });
            }
        }
        Ok(self.graph.instances[id].home != start)
    }

    /// Whether a free variable of the scope could bring in the instance of another run.
    fn may_reenter(
        &mut self,
        id: InstanceId,
        watch: Watch,
        reach: &Reach,
        fed: &mut Option<Vec<bool>>,
    ) -> Result<bool, Exhausted> {
        // An instance that has leaked may be made after its scope has returned.
        if self.graph.instances[id].leak.is_some() {
            return Ok(true);
        }
        let runs = self.flow(Atom { origin: watch.run, operation: None })?;
        if runs.iter().any(|arrival| arrival.to == Target::Node(watch.contents)) {
            return Ok(true);
        }
        // The scheme forgets an instance that reaches no port, so no use can ask again.
        let contents = watch.contents.index() - self.mark.node.index();
        Ok(!reach.at_port && fed.get_or_insert_with(|| self.fed_by_ports())[contents])
    }

    /// By inner node: whether dirt that may hold a run gets there from a port.
    fn fed_by_ports(&self) -> Vec<bool> {
        let may_run = |kind: NodeKind| kind.is_dirt() && kind != NodeKind::Shared;
        let from_ports =
            self.starts.iter().filter(|(atom, _)| may_run(self.graph.nodes[atom.origin]));
        let mut stack: Vec<usize> =
            from_ports.concat_map(|(_, links)| links).map(|(link, _)| *link).collect_vec();
        let mut fed = vec![false; self.leaving.len()];
        while let Some(link) = stack.pop() {
            if let Target::Node(node) = self.links[link].edge.to
                && let Some(index) = self.inner(node)
                && !std::mem::replace(&mut fed[index], true)
            {
                stack.extend_from_slice(&self.leaving[index]);
            }
        }
        fed
    }
}
