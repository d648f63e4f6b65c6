//! Following one atom along the edges, past the guards that do not surely remove it.

use base::collections::*;
use base::typed::OperationId;

use super::{Atom, Solver};
use crate::effects::graph::{Exhausted, Guard, InstanceId, Node, NodeKind, ScopeId, Target, Test};
use crate::effects::trail::{Miss, Step, Trail};

/// Paths with different guards that one target tells apart. Past it, only the guards that they
/// share are kept, which removes less and so is sound.
const PATHS: usize = 8;

/// The atom gets to `to`, unless one of `guards` turns out to remove it.
pub struct Arrival {
    pub to: Target,
    /// Indices into [`Solver::guards`], in order.
    pub guards: Vec<usize>,
    pub trail: Trail,
}

/// What a guard does to an atom.
enum Verdict {
    Removes,
    Passes,
    /// Passes, although the guard is a case for the right instance and operation.
    Misses(Miss),
    /// It depends on how the definition is used.
    Undecided,
}

/// What a definition knows of an instance.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// No port supplies it, and nothing more will happen to it.
    Private,
    /// Ports may supply it, and it is as much a singleton as it will ever be.
    Fixed,
    /// Ports may supply it, and it may yet be found to leak.
    Open,
}

#[derive(Default)]
struct Search {
    arrivals: Vec<Arrival>,
    /// For each arrival: the one before it at the same target, and whether a later one covers it.
    history: Vec<(Option<usize>, bool)>,
    latest_at_ports: Map<Target, Option<usize>>,
    /// Arrivals with a poor explanation, which wait for those with a good one.
    deferred: Vec<Arrival>,
}

impl Solver<'_> {
    /// Everywhere that the atom gets to, by the shortest way.
    pub(super) fn flow(&mut self, atom: Atom) -> Result<Vec<Arrival>, Exhausted> {
        let mut search = Search::default();
        for (link, trail) in self.starts.get(&atom).cloned().unwrap_or_default() {
            self.cross(atom, link, Vec::new(), trail, &mut search);
        }
        let mut next = 0;
        while next < search.arrivals.len() || !search.deferred.is_empty() {
            if next == search.arrivals.len() {
                for arrival in std::mem::take(&mut search.deferred) {
                    self.arrive(arrival, &mut search);
                }
                continue;
            }
            let mut steps = 1;
            if let Some(node) = self.inner_target(search.arrivals[next].to) {
                for index in 0..self.leaving[node].len() {
                    let link = self.leaving[node][index];
                    let Arrival { guards, trail, .. } = &search.arrivals[next];
                    steps += 1 + guards.len() + self.links[link].guards.len() / 8;
                    self.cross(atom, link, guards.clone(), *trail, &mut search);
                }
            }
            self.graph.spend(steps)?;
            next += 1;
        }
        let mut arrivals = Vec::with_capacity(next);
        for (arrival, (_, covered)) in search.arrivals.into_iter().zip(search.history) {
            if let Some(node) = self.inner_target(arrival.to) {
                self.latest[node] = None;
            }
            if !covered {
                arrivals.push(arrival);
            }
        }
        Ok(arrivals)
    }

    fn inner_target(&self, target: Target) -> Option<usize> {
        match target {
            Target::Node(node) => self.inner(node),
            Target::Bound(_) => None,
        }
    }

    fn cross(
        &mut self,
        atom: Atom,
        link: usize,
        mut guards: Vec<usize>,
        before: Trail,
        search: &mut Search,
    ) {
        let link = &self.links[link];
        let mut missed = None;
        for (&id, written) in link.guards.iter().zip(&link.edge.guards) {
            match self.judge(atom, &self.guards[id]) {
                Verdict::Removes => return,
                Verdict::Passes => {}
                Verdict::Misses(miss) => missed = Some(Step::Missed(written.span, miss)),
                Verdict::Undecided => {
                    if let Err(place) = guards.binary_search(&id) {
                        guards.insert(place, id);
                    }
                }
            }
        }
        let trails = &mut self.graph.trails;
        let mut trail = trails.join(before, link.edge.trail);
        if let Some(step) = missed {
            let step = trails.step(step);
            trail = trails.join(trail, step);
        }
        let arrival = Arrival { to: link.edge.to, guards, trail };
        if missed.is_some() || (before == Trail::EMPTY && trails.is_only_listed(trail)) {
            search.deferred.push(arrival);
        } else {
            self.arrive(arrival, search);
        }
    }

    fn arrive(&mut self, mut arrival: Arrival, search: &mut Search) {
        let latest = match self.inner_target(arrival.to) {
            Some(node) => &mut self.latest[node],
            None => search.latest_at_ports.get_or_default(arrival.to),
        };
        let (mut earlier, mut cursor) = (Vec::new(), *latest);
        while let Some(index) = cursor {
            if is_subset(&search.arrivals[index].guards, &arrival.guards) {
                return;
            }
            earlier.push(index);
            cursor = search.history[index].0;
        }
        for &index in &earlier {
            let other = &search.arrivals[index].guards;
            if earlier.len() >= PATHS {
                arrival.guards.retain(|id| other.binary_search(id).is_ok());
            }
            search.history[index].1 |= is_subset(&arrival.guards, other);
        }
        search.history.push((latest.replace(search.arrivals.len()), false));
        search.arrivals.push(arrival);
    }

    fn standing(&self, id: InstanceId) -> Standing {
        let instance = &self.graph.instances[id];
        if id < self.mark.instance {
            let settled = instance.home == ScopeId::PROGRAM || instance.leak.is_some();
            if settled { Standing::Fixed } else { Standing::Open }
        } else if self.kept.as_ref().is_some_and(|kept| kept.instances.contains(&id)) {
            Standing::Open
        } else {
            Standing::Private
        }
    }

    pub(super) fn is_private(&self, node: Node) -> bool {
        self.graph.instance_at(node).is_some_and(|id| self.standing(id) == Standing::Private)
    }

    fn judge(&self, atom: Atom, guard: &Guard) -> Verdict {
        let kind = self.graph.nodes[atom.origin];
        match guard.test {
            _ if kind == NodeKind::Run => Verdict::Passes,
            Test::Confined(scope) => self.judge_confined(atom, scope),
            _ if kind.is_dirt() => {
                let private = guard.region.iter().filter(|&&node| self.is_private(node)).count();
                let useless = match guard.test {
                    Test::Case(_) => private > 0,
                    _ => private == guard.region.len(),
                };
                if useless { Verdict::Passes } else { Verdict::Undecided }
            }
            Test::Case(operation) if atom.operation == Some(operation) => {
                self.judge_case(atom.origin, &guard.region)
            }
            Test::Listed(operation) if atom.operation == operation => {
                self.judge_listed(atom.origin, &guard.region)
            }
            _ => Verdict::Passes,
        }
    }

    /// The singleton rule. No value has an empty region, so such a case's handler is never made.
    fn judge_case(&self, origin: Node, region: &[Node]) -> Verdict {
        let graph = &*self.graph;
        let mut instances = region.iter().filter_map(|&node| graph.instance_at(node));
        match (instances.next(), instances.next()) {
            _ if region.is_empty() => Verdict::Removes,
            (None, _) if self.is_private(origin) => Verdict::Passes,
            (None, _) => Verdict::Undecided,
            (Some(first), Some(second)) if region.binary_search(&origin).is_ok() => {
                let other = if graph.instances[first].node == origin { second } else { first };
                Verdict::Misses(Miss::Several(graph.instances[other].name))
            }
            (Some(only), None) if graph.instances[only].node == origin => {
                match (graph.instances[only].leak, self.standing(only), region.len()) {
                    (Some(leak), ..) => Verdict::Misses(Miss::Leaked(leak)),
                    (None, Standing::Private | Standing::Fixed, 1) => Verdict::Removes,
                    (None, Standing::Private, _) => Verdict::Misses(Miss::Several(None)),
                    (None, ..) => Verdict::Undecided,
                }
            }
            _ if graph.instance_at(origin).is_some() => Verdict::Passes,
            _ if region.iter().any(|&node| self.is_private(node)) => Verdict::Passes,
            _ => Verdict::Undecided,
        }
    }

    fn judge_listed(&self, origin: Node, region: &[Node]) -> Verdict {
        let known = |node: Node| self.graph.instance_at(node).is_some();
        let differs = |node: Node| self.is_private(node) || (known(node) && known(origin));
        if region.binary_search(&origin).is_ok() {
            Verdict::Removes
        } else if self.is_private(origin) || region.iter().all(|&node| differs(node)) {
            Verdict::Passes
        } else {
            Verdict::Undecided
        }
    }

    fn judge_confined(&self, atom: Atom, scope: ScopeId) -> Verdict {
        let kept = self.kept.as_ref().is_some_and(|kept| kept.scopes.contains(&scope));
        let later = if kept { Verdict::Undecided } else { Verdict::Passes };
        match (self.graph.instance_at(atom.origin), atom.operation) {
            (None, _) => later,
            (Some(id), Some(operation)) if self.stays_within(id, operation, scope) => {
                if self.standing(id) == Standing::Private { Verdict::Removes } else { later }
            }
            _ => Verdict::Passes,
        }
    }

    /// Either a resource answers the operation, or a scope further in has been seen to hold all of
    /// the instance's operations. In that case one arrives here only because a function was given
    /// the instance at one call, and has the same type at another.
    fn stays_within(&self, id: InstanceId, operation: OperationId, scope: ScopeId) -> bool {
        let instance = &self.graph.instances[id];
        let (mut home, mut runs_here) = (instance.home, instance.home != scope);
        while home > scope {
            runs_here &= !self.graph.scopes[home].kind.is_suspended();
            home = self.graph.scopes[home].parent;
        }
        home == scope && (runs_here || instance.answers(operation))
    }
}

pub fn is_subset(few: &[usize], many: &[usize]) -> bool {
    few.iter().all(|id| many.binary_search(id).is_ok())
}
