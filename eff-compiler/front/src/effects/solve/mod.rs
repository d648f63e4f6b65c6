//! The least solution of the constraints of one definition, or of the whole program.
//!
//! Regions come first, since they never depend on dirt. Then each instance finds the scope that it
//! is confined to, and last each operation is followed as far as it goes. A definition is solved
//! in terms of its *ports*: the slots of its type, and the nodes of the program around it.

mod confine;
mod flow;
mod summary;

use base::collections::*;
use base::table::Id;
use base::typed::OperationId;
pub use summary::{Interface, generalise};

use super::graph::{
    BoundKind, Edge, Exhausted, Graph, Guard, Mark, Node, NodeKind, ScopeId, Target, Test,
    Violation,
};
use super::trail::Trail;

/// A member of a set: an instance, an operation of one, or all that a port supplies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub origin: Node,
    pub operation: Option<OperationId>,
}

/// What the nodes of a whole program hold.
#[derive(Default)]
pub struct Solution(Vec<Vec<Atom>>);

impl Solution {
    pub fn atoms(&self, node: Node) -> &[Atom] {
        &self.0[node.index()]
    }
}

/// Solves what no definition has generalised, and records the violations in the graph.
pub fn solve(graph: &mut Graph) -> Result<Solution, Exhausted> {
    let whole = Mark {
        node: Node::DECLARED,
        edge: 0,
        instance: Id::from_index(0),
        scope: Id::from_index(0),
    };
    let ports = graph.nodes.next_id();
    let mut solver = Solver::new(graph, whole, ports)?;
    solver.confine()?;
    let region = |node| solver.region(&node).mapped(|&origin| Atom { origin, operation: None });
    let mut contents: Vec<Vec<Atom>> = solver.graph.nodes.ids().map(region).collect_vec();
    for atom in solver.atoms() {
        if atom.operation.is_none() && !solver.graph.nodes[atom.origin].is_region() {
            continue;
        }
        for arrival in solver.flow(atom)? {
            match arrival.to {
                Target::Node(node) if solver.graph.nodes[node].is_dirt() => {
                    contents[node.index()].push(atom)
                }
                Target::Node(_) => {}
                Target::Bound(_) => solver.violate(atom, &arrival),
            }
        }
    }
    Ok(Solution(contents))
}

/// An edge whose guards have their regions solved.
struct Link {
    edge: Edge,
    /// For each guard, the index in [`Solver::guards`] of the first that is equal to it.
    guards: Vec<usize>,
}

struct Solver<'g> {
    graph: &'g mut Graph,
    /// Older nodes are ports.
    mark: Mark,
    /// This node and later ones are ports too.
    interface: Node,
    links: Vec<Link>,
    guards: Vec<Guard>,
    /// By inner node: the links that leave it.
    leaving: Vec<Vec<usize>>,
    /// By inner node: the instances and ports in its region, in order.
    regions: Vec<Vec<Node>>,
    /// By inner node: how each member of its region got there.
    region_trails: Vec<Vec<Trail>>,
    /// The links on which each atom sets out, with the way to each. The atoms are in order.
    starts: Map<Atom, Vec<(usize, Trail)>>,
    /// By inner node: the latest arrival there of the atom that is being followed.
    latest: Vec<Option<usize>>,
    /// The instances and scopes that the scheme keeps, once that is known.
    kept: Option<summary::Kept>,
}

impl<'g> Solver<'g> {
    fn new(graph: &'g mut Graph, mark: Mark, interface: Node) -> Result<Self, Exhausted> {
        let edges = graph.edges.split_off(mark.edge);
        let inner = interface.index() - mark.node.index();
        graph.spend(edges.len() + inner)?;
        let mut solver = Self {
            graph,
            mark,
            interface,
            links: edges.into_iter().map(|edge| Link { edge, guards: Vec::new() }).collect_vec(),
            guards: Vec::new(),
            leaving: vec![Vec::new(); inner],
            regions: vec![Vec::new(); inner],
            region_trails: vec![Vec::new(); inner],
            starts: Map::new(),
            latest: vec![None; inner],
            kept: None,
        };
        for (index, link) in solver.links.iter().enumerate() {
            if let Some(from) = solver.inner(link.edge.from) {
                solver.leaving[from].push(index);
            }
        }
        solver.solve_regions()?;
        solver.solve_guards()?;
        solver.find_starts()?;
        Ok(solver)
    }

    /// The index of a node that is not a port.
    fn inner(&self, node: Node) -> Option<usize> {
        (self.mark.node.0 <= node.0 && node.0 < self.interface.0)
            .then(|| (node.0 - self.mark.node.0) as usize)
    }

    fn is_origin(&self, node: Node) -> bool {
        self.inner(node).is_none()
            || matches!(self.graph.nodes[node], NodeKind::Instance(_) | NodeKind::Run)
    }

    fn region<'a>(&'a self, node: &'a Node) -> &'a [Node] {
        match self.inner(*node) {
            _ if *node == Node::EMPTY => &[],
            Some(index) if !self.is_origin(*node) => &self.regions[index],
            _ => std::slice::from_ref(node),
        }
    }

    /// The inner region that an edge leads to.
    fn inner_region(&self, edge: &Edge) -> Option<usize> {
        match edge.to {
            Target::Node(to) if self.graph.nodes[to].is_region() => self.inner(to),
            _ => None,
        }
    }

    fn solve_regions(&mut self) -> Result<(), Exhausted> {
        let onward = |this: &Self, link: usize| {
            let edge = &this.links[link].edge;
            Some((this.inner_region(edge)?, edge.trail))
        };
        let from_origins =
            (0..self.links.len()).filter(|&link| self.is_origin(self.links[link].edge.from));
        let mut seeds = from_origins
            .filter_map(|link| Some((self.links[link].edge.from, onward(self, link)?)))
            .collect_vec();
        seeds.order_by(|(origin, _)| *origin);
        let mut stack = Vec::new();
        for (origin, (first, trail)) in seeds {
            stack.push((first, Trail::EMPTY, trail));
            while let Some((index, before, last)) = stack.pop() {
                if self.regions[index].last() != Some(&origin) {
                    let trail = self.graph.trails.join(before, last);
                    self.regions[index].push(origin);
                    self.region_trails[index].push(trail);
                    self.graph.spend(1 + self.leaving[index].len())?;
                    let next = self.leaving[index].iter().filter_map(|&link| onward(self, link));
                    stack.push_all(next.map(|(to, last)| (to, trail, last)));
                }
            }
        }
        Ok(())
    }

    fn solve_guards(&mut self) -> Result<(), Exhausted> {
        let mut known: Set<(Test, Vec<Node>)> = Set::new();
        for link in 0..self.links.len() {
            for index in 0..self.links[link].edge.guards.len() {
                let guard = &self.links[link].edge.guards[index];
                let mut region: Vec<Node> =
                    guard.region.iter().concat_map(|node| self.region(node)).copied().collect_vec();
                region.order_by(|&node| node);
                region.dedup();
                self.graph.spend(region.len())?;
                let first = known.intern((guard.test, region));
                if first == self.guards.len() {
                    self.guards.push(Guard { region: known[first].1.clone(), ..*guard });
                }
                self.links[link].guards.push(first);
            }
        }
        Ok(())
    }

    fn find_starts(&mut self) -> Result<(), Exhausted> {
        let mut starts: Map<Atom, Vec<_>> = Map::new();
        for (index, Link { edge, .. }) in self.links.iter().enumerate() {
            let starts_here = self.is_origin(edge.from) || self.graph.nodes[edge.from].is_region();
            if starts_here && self.inner_region(edge).is_none() {
                let origins = self.region(&edge.from);
                // The story of an operation starts at its call, however the instance got there.
                let inner = self.inner(edge.from).filter(|_| edge.operation.is_none());
                for (place, &origin) in origins.iter().enumerate() {
                    let trail = inner
                        .and_then(|from| self.region_trails[from].get(place))
                        .unwrap_or(&Trail::EMPTY);
                    starts
                        .get_or_default(Atom { origin, operation: edge.operation })
                        .push((index, *trail));
                }
                let steps = origins.len();
                self.graph.spend(steps)?;
            }
        }
        starts.sort();
        self.starts = starts;
        Ok(())
    }

    fn atoms(&self) -> Vec<Atom> {
        self.starts.keys().as_slice().to_vec()
    }

    /// Records that an instance, or an operation of one, surely reaches a bound.
    fn violate(&mut self, atom: Atom, arrival: &flow::Arrival) {
        let (Target::Bound(bound), Some(id)) = (arrival.to, self.graph.instance_at(atom.origin))
        else {
            return;
        };
        let instance = &self.graph.instances[id];
        let answered = atom.operation.is_some_and(|operation| instance.answers(operation));
        let harmless = match self.graph.bounds[bound].kind {
            // An operation that did get this far would have taken its instance out of every scope.
            BoundKind::Phrase => answered || instance.home != ScopeId::PROGRAM,
            BoundKind::Export { .. } => answered,
            BoundKind::Region | BoundKind::Dirt | BoundKind::ResourceCase => false,
        };
        if !harmless {
            let (instance, operation) = (instance.clone(), atom.operation);
            self.graph.violations.push(Violation {
                bound,
                instance,
                operation,
                trail: arrival.trail,
            });
        }
    }
}
