//! Generalisation: reducing a definition's constraints to what flows between its ports.
//!
//! The size of a scheme thus depends on its type and not on its body, and a chain of polymorphic
//! definitions takes linear time.

use std::collections::{BTreeSet, HashMap};

use base::limits;

use super::Solver;
use super::facts::{Fact, is_subset};
use super::reading::Route;
use crate::effects::declared::Declarations;
use crate::effects::decoration::Decoration;
use crate::effects::graph::{Edge, Exhausted, Graph, Mark, Target};
use crate::effects::member::{NameId, Node, Origin};
use crate::effects::scheme::{Flow, Scheme};

/// Replaces all that was added to the graph since `mark` by a scheme for each list of ports.
///
/// The first extent since `mark` is that of the definition itself.
pub fn summarise(
    graph: &mut Graph,
    declarations: &Declarations,
    mark: Mark,
    interfaces: &[Vec<Decoration>],
) -> Result<Vec<Scheme>, Exhausted> {
    let ports: Vec<_> = interfaces.iter().flatten().map(Decoration::nodes).collect();
    let mut solver = Solver::new(graph, declarations, mark, &ports);
    solver.run()?;
    let exits = solver.take_exits();
    let exits = solver.close_names(strictest(exits))?;
    let exits = solver.merge_families(exits)?;

    // With several lists, each is one decoration, and they are in order.
    let owner = |node: Node| {
        let after = interfaces.partition_point(|ports| ports[0].first <= node);
        (node >= mark.node).then(|| after.saturating_sub(1))
    };
    let (mut common, mut hoisted) = (Vec::new(), Vec::new());
    let mut own = vec![Vec::new(); interfaces.len()];
    for (to, Fact { member, trail }) in exits {
        let flow = Flow { member, to, trail };
        match flow.needs().filter_map(owner).collect::<BTreeSet<_>>() {
            owners if owners.len() > 1 => {}
            owners if let Some(&only) = owners.first() => own[only].push(flow),
            _ if flow.starts_before(mark) => hoisted.push(flow),
            _ => common.push(flow),
        }
    }
    let mut schemes = Vec::new();
    for (ports, mut flows) in interfaces.iter().zip(own) {
        flows.extend_from_slice(&common);
        graph.spend(flows.len())?;
        schemes.push(Scheme::new(&graph.tables, mark, ports, flows));
    }
    graph.forget_since(mark);
    for Flow { member, to, trail } in hoisted {
        graph.add(Edge::seed(member, to, trail));
    }
    Ok(schemes)
}

type Exits = Vec<(Target, Fact)>;

/// Drops each arrival at a bound that can only happen along with another, for one error is enough.
fn strictest(exits: Exits) -> Exits {
    let (mut bounds, mut kept): (Exits, Exits) =
        exits.into_iter().partition(|(to, _)| matches!(to, Target::Bound(_)));
    let key = |fact: &Fact| (fact.member.origin, fact.member.operation);
    bounds.sort_by_key(|(to, fact)| (key(fact), fact.member.guards.len(), *to));
    let start = kept.len();
    for (to, fact) in bounds {
        let alike = kept[start..].iter().rev().take_while(|(_, other)| key(other) == key(&fact));
        if !alike.into_iter().any(|(_, other)| is_subset(&other.member.guards, &fact.member.guards))
        {
            kept.push((to, fact));
        }
    }
    kept
}

impl Solver<'_> {
    /// The definition's own names that some members mention, as such or as families.
    fn mentioned(&self, exits: &Exits) -> BTreeSet<NameId> {
        if self.graph.tables.names.next_id() == self.mark.name {
            return BTreeSet::new();
        }
        let origins = exits.iter().flat_map(|(_, fact)| fact.member.origins());
        origins.filter_map(Origin::name).filter(|&name| name >= self.mark.name).collect()
    }

    /// The definition's own names that a use can get hold of.
    fn exposed(&self, exits: &Exits) -> BTreeSet<NameId> {
        let name = |(to, fact): &(Target, Fact)| match (to, fact.member.origin) {
            (Target::Node(_), Origin::Name(name)) if name >= self.mark.name => Some(name),
            _ => None,
        };
        exits.iter().filter_map(name).collect()
    }

    /// Ends the scope of each name that a use has no need of. If it would need too many, which
    /// could double in number with every definition, it gets none.
    fn close_names(&mut self, exits: Exits) -> Result<Exits, Exhausted> {
        let mut closed = self.mentioned(&exits);
        let exposed = self.exposed(&exits);
        if exposed.len() <= limits::SCHEME_INSTANCES {
            closed.retain(|name| !exposed.contains(name));
        }
        closed.retain(|&name| self.graph.tables.names[name].extent == self.mark.extent);
        if closed.is_empty() {
            return Ok(exits);
        }
        for name in closed {
            self.graph.tables.names[name].reserved = Node::END;
        }
        self.send_again(exits)
    }

    /// Makes one family of those from the same `new`, or if that leaves too many, of the same effect.
    fn merge_families(&mut self, mut exits: Exits) -> Result<Exits, Exhausted> {
        let (exposed, names) = (self.exposed(&exits), &self.graph.tables.names);
        let families = &self.mentioned(&exits) - &exposed;
        let stand_ins = |by_place: bool| {
            let mut firsts = HashMap::new();
            let first = |&id: &NameId| {
                let name = &names[id];
                let key = (name.effect, &name.answered, by_place.then_some(name.made_at));
                (id, *firsts.entry(key).or_insert(id))
            };
            (families.iter().map(first).collect::<HashMap<_, _>>(), firsts.len())
        };
        let (stand_in, count) = match stand_ins(true) {
            (_, count) if count > limits::SCHEME_INSTANCES => stand_ins(false),
            few => few,
        };
        if count == families.len() {
            return Ok(exits);
        }
        for (_, fact) in &mut exits {
            fact.member.rename_origins(&|origin| match origin {
                Origin::Family(name, extent, leak) => {
                    Origin::Family(*stand_in.get(&name).unwrap_or(&name), extent, leak)
                }
                other => other,
            });
        }
        self.send_again(exits)
    }

    fn send_again(&mut self, exits: Exits) -> Result<Exits, Exhausted> {
        for (to, fact) in exits {
            self.deliver(fact, &Route { to, hides: None });
        }
        while self.advance()? {}
        Ok(self.take_exits())
    }
}
