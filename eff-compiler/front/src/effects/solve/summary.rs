//! Generalisation: reducing a definition's constraints to paths between its ports.
//!
//! The size of a scheme thus depends on its type and not on its body, and a chain of polymorphic
//! definitions takes linear time.

use std::ops::Range;

use base::collections::*;
use base::limits;
use base::table::Id;

use super::confine::Occurrences;
use super::flow::{Arrival, is_subset};
use super::{Atom, Link, Solver};
use crate::effects::graph::{
    Edge, Exhausted, Graph, Guard, InstanceId, Leak, Mark, Node, NodeKind, Scope, ScopeId,
    ScopeKind, Target, Watch, Way,
};
use crate::effects::scheme::Constraints;
use crate::effects::shape::Slot;
use crate::effects::trail::Trail;

/// Annotations around an instance's `new` that a scheme remembers.
const ANNOTATIONS: usize = 4;

/// The type of one generalised variable, on consecutive nodes made after all of its definition.
pub struct Interface<'s> {
    pub nodes: Range<Node>,
    pub slots: &'s [Slot],
}

/// What each use of the definition makes anew. Each set is in order.
#[derive(Default)]
pub struct Kept {
    pub instances: Set<InstanceId>,
    pub scopes: Set<ScopeId>,
    /// The signatures and watches of those.
    nodes: Set<Node>,
    /// Instances and signatures that another one stands for.
    merged: Map<Node, Node>,
}

/// Replaces all that was added to the graph since `mark` by constraints for each interface.
///
/// The first scope since `mark` is that of the definition itself.
pub fn generalise(
    graph: &mut Graph,
    mark: Mark,
    interfaces: &[Interface],
) -> Result<Vec<Constraints>, Exhausted> {
    let mut solver = Solver::new(graph, mark, interfaces[0].nodes.start)?;
    solver.keep()?;
    let (mut shared, mut hoisted) = (Vec::new(), Vec::new());
    let mut own = vec![Vec::new(); interfaces.len()];
    let owner =
        |node: Node| interfaces.partition_point(|each| each.nodes.start <= node).checked_sub(1);
    for edge in solver.paths()? {
        let to = if let Target::Node(to) = edge.to { to } else { Node::EMPTY };
        match (owner(edge.from), owner(to)) {
            (Some(from), Some(to)) if from != to => {}
            (Some(index), _) | (_, Some(index)) => own[index].push(edge),
            _ if to >= mark.node || !edge.starts_before(mark.node) => shared.push(edge),
            _ => hoisted.push(edge),
        }
    }
    let mut constraints = Vec::new();
    for (interface, edges) in interfaces.iter().zip(&own) {
        solver.graph.spend(shared.len() + edges.len())?;
        constraints.push(solver.renumber(interface, shared.iter().chain(edges)));
    }
    graph.forget_since(mark);
    for edge in hoisted {
        graph.add(edge);
    }
    Ok(constraints)
}

/// Drops each arrival at a bound that can only happen along with another, for one error is enough.
fn strictest(arrivals: Vec<Arrival>) -> Vec<Arrival> {
    let (mut bounds, mut kept): (Vec<_>, Vec<_>) =
        arrivals.into_iter().partition(|each| matches!(each.to, Target::Bound(_)));
    bounds.order_by(|arrival| (arrival.guards.len(), arrival.to));
    let start = kept.len();
    for arrival in bounds {
        if !kept[start..].iter().any(|other| is_subset(&other.guards, &arrival.guards)) {
            kept.push(arrival);
        }
    }
    kept
}

impl Solver<'_> {
    /// Chooses the instances that a use can observe, and the scopes that they may yet leave.
    fn keep(&mut self) -> Result<(), Exhausted> {
        let mut kept = Kept::default();
        let mut found = self.confine()?;
        let exposed = |found: &Occurrences| -> Set<InstanceId> {
            found.direct.keys().copied().filter(|&id| found.closure(id).at_port).collect()
        };
        kept.instances = exposed(&found);
        if kept.instances.len() > limits::SCHEME_INSTANCES {
            self.merge(&mut kept);
            found = self.confine()?;
            kept.instances = exposed(&found);
        }
        for &id in &kept.instances {
            let instance = &self.graph.instances[id];
            kept.nodes.extend(instance.signature);
            for (scope, watch) in self.notable_scopes(instance.home) {
                kept.scopes.insert(scope);
                kept.nodes.extend(watch.nodes());
            }
        }
        kept.scopes.sort();
        kept.nodes.sort();
        // What a forgotten instance's signature mentions goes where that instance did.
        for (id, reach) in found.direct.iter().filter(|(id, _)| !kept.instances.contains(*id)) {
            let Some(signature) = self.graph.instances[*id].signature else { continue };
            for &to in &reach.mentions {
                self.leaving[signature.index() - self.mark.node.index()].push(self.links.len());
                self.links.push(Link {
                    edge: Edge::plain(signature, to, Trail::EMPTY),
                    guards: Vec::new(),
                });
            }
        }
        self.kept = Some(kept);
        Ok(())
    }

    /// The scopes from `home` outwards at which an instance may fare differently from at the next.
    /// Leaving out the rest is sound, and keeps a scheme from growing with each function around it.
    fn notable_scopes(&self, home: ScopeId) -> Vec<(ScopeId, Watch)> {
        let (mut notable, mut next) = (Vec::new(), home);
        let (mut repeated, mut suspended, mut annotations) = (false, false, 0);
        while let Scope { watch: Some(watch), kind, parent, .. } = self.graph.scopes[next] {
            annotations += usize::from(kind == ScopeKind::Annotated);
            if next == home
                || parent == self.mark.scope
                || (kind.repeats() && !repeated)
                || (kind.is_suspended() && !suspended)
                || (kind == ScopeKind::Annotated && annotations <= ANNOTATIONS)
            {
                notable.push((next, watch));
            }
            repeated |= kind.repeats();
            suspended |= kind.is_suspended();
            next = parent;
        }
        notable
    }

    /// Gives up telling apart the exposed instances of each effect, which could double in number
    /// with every definition.
    fn merge(&mut self, kept: &mut Kept) {
        let mut firsts = Map::new();
        for &id in &kept.instances {
            let instance = &mut self.graph.instances[id];
            let span = self.graph.scopes[self.mark.scope].span;
            instance.home = self.mark.scope;
            instance.leak.get_or_insert(Leak {
                way: Way::Merged,
                scope: ScopeKind::Function,
                span,
            });
            let key = (instance.effect, instance.answered.clone(), instance.signature.is_some());
            let (node, signature) = *firsts.get_or_insert(key, (instance.node, instance.signature));
            if node != instance.node {
                kept.merged.insert(instance.node, node);
                kept.merged.extend(instance.signature.zip(signature));
            }
        }
    }

    fn kept(&self) -> &Kept {
        self.kept.as_ref().expect("what is kept is chosen first")
    }

    /// One edge for each way from a port or a kept node to another, or to a bound.
    fn paths(&mut self) -> Result<Vec<Edge>, Exhausted> {
        let (mut edges, mut seen) = (Vec::new(), Set::new());
        for atom in self.atoms() {
            let kind = self.graph.nodes[atom.origin];
            if kind == NodeKind::Run && !self.kept().nodes.contains(&atom.origin) {
                continue;
            }
            let private = self.is_private(atom.origin);
            let arrivals = self.flow(atom)?;
            let is_instance = matches!(kind, NodeKind::Instance(_));
            for arrival in if is_instance { arrivals } else { strictest(arrivals) } {
                let sure = arrival.guards.is_empty() && is_instance;
                if matches!(arrival.to, Target::Bound(_)) && sure {
                    self.violate(atom, &arrival);
                } else if !private && self.is_worth_keeping(atom, arrival.to) {
                    let edge = self.path(atom, &arrival);
                    if self.kept().merged.is_empty()
                        || seen.insert((edge.from, edge.operation, edge.to, arrival.guards))
                    {
                        edges.push(edge);
                    }
                }
            }
        }
        Ok(edges)
    }

    fn is_worth_keeping(&self, atom: Atom, to: Target) -> bool {
        let origin = self.graph.nodes[atom.origin];
        let Target::Node(to) = to else { return origin != NodeKind::Run };
        match self.graph.nodes[to] {
            _ if to == atom.origin => false,
            NodeKind::Mentions if origin == NodeKind::Run => false,
            _ if self.inner(to).is_none() => true,
            // The contents of a scope are kept only to see whether its run arrives there.
            kind if kind.is_dirt() && atom.operation.is_some() => false,
            _ => self.kept().nodes.contains(&to),
        }
    }

    fn path(&self, atom: Atom, arrival: &Arrival) -> Edge {
        let standing_for = |node| self.kept().merged.get(&node).copied().unwrap_or(node);
        let guard = |&id: &usize| {
            let guard = &self.guards[id];
            let region = guard.region.iter().copied().filter(|&node| !self.is_private(node));
            Guard { region: region.map(standing_for).collect_vec(), ..*guard }
        };
        Edge {
            from: standing_for(atom.origin),
            operation: atom.operation,
            guards: arrival.guards.mapped(guard),
            to: if let Target::Node(to) = arrival.to {
                Target::Node(standing_for(to))
            } else {
                arrival.to
            },
            trail: arrival.trail,
        }
    }

    /// Numbers the interface's nodes, then the kept ones, from the mark.
    fn renumber<'e>(
        &self,
        interface: &Interface,
        edges: impl Iterator<Item = &'e Edge>,
    ) -> Constraints {
        let (graph, kept, mark) = (&*self.graph, self.kept(), self.mark);
        let instances = kept.instances.iter().map(|&id| &graph.instances[id]);
        let instances = instances.filter(|instance| !kept.merged.contains_key(&instance.node));
        let others = kept.nodes.iter().copied().filter(|node| !kept.merged.contains_key(node));
        let extra: Vec<Node> =
            instances.clone().map(|instance| instance.node).chain(others).collect_vec();
        let places: Map<Node, usize> = extra.iter().copied().zip(interface.slots.len()..).collect();
        let node = |node: Node| match places.get(&node) {
            _ if node < mark.node => node,
            _ if interface.nodes.contains(&node) => {
                Node(mark.node.0 + node.0 - interface.nodes.start.0)
            }
            Some(place) => Node::from_index(mark.node.index() + place),
            // A slot of another variable of the group, which this use does not fill.
            None => Node::EMPTY,
        };
        let scope = |mut id: ScopeId| {
            while id != mark.scope && !kept.scopes.contains(&id) {
                id = graph.scopes[id].parent;
            }
            ScopeId::from_index(kept.scopes.partition_point(|&kept| kept <= id))
        };
        let mut constraints = Constraints {
            first: mark.node,
            extra: extra.mapped(|&node| graph.nodes[node]),
            instances: instances.cloned().collect_vec(),
            scopes: kept.scopes.mapped(|&id| graph.scopes[id].clone()),
            edges: edges.cloned().collect_vec(),
        };
        for instance in &mut constraints.instances {
            instance.rename(node, scope);
        }
        for each in &mut constraints.scopes {
            each.rename(node, scope);
        }
        for edge in &mut constraints.edges {
            edge.rename(node, scope);
        }
        constraints
    }
}
