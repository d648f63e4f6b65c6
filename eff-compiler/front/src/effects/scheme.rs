//! The types of `let`-bound values, polymorphic in regions and dirt, and their uses.

use std::collections::BTreeSet;

use base::source::Span;

use super::decoration::Decoration;
use super::graph::{Content, Edge, Graph, Mark, Name, Tables, Target};
use super::member::{ExtentId, Member, NameId, Node, Origin};
use super::slots::{Slots, Sort, Variance};
use super::trail::Trail;

/// Members and guards in one slot from which [`Scheme::share`] pays.
const WORTH_SHARING: usize = 8;

/// A member that a definition puts in a port or a bound.
#[derive(Clone, Debug)]
pub struct Flow {
    pub member: Member,
    pub to: Target,
    pub trail: Trail,
}

impl Flow {
    /// The nodes without which nothing flows.
    pub fn needs(&self) -> impl Iterator<Item = Node> {
        let through = self.member.passages().map(|passage| passage.output);
        let to = if let Target::Node(to) = self.to { Some(to) } else { None };
        through.chain(self.member.origin.node()).chain(to)
    }

    /// Whether its member is made of what is older than the mark.
    pub fn starts_before(&self, mark: Mark) -> bool {
        self.member.origins().into_iter().all(|origin| {
            origin.node().is_none_or(|node| node < mark.node)
                && origin.name().is_none_or(|name| name < mark.name)
        })
    }
}

/// What each use of a definition adds to the graph.
///
/// For a function that is written with parameters, it describes one call with all of them: the ports
/// are the parameters, the result and the dirt, and `names` are those that the call spends. For any
/// other value there is one port, its type.
#[derive(Clone, Debug)]
pub struct Scheme {
    /// What is older is the program's own. From here come the slots of the ports, and `names`.
    pub mark: Mark,
    pub ports: Vec<Slots>,
    /// One that is reserved later than the mark is made after a call with dirt.
    pub names: Vec<Name>,
    pub flows: Vec<Flow>,
    /// For each slot of the ports.
    pub contents: Vec<Content>,
}

/// Where a scheme is used.
#[derive(Clone, Copy)]
pub struct Use {
    pub span: Span,
    pub extent: ExtentId,
    /// The node from which no call with dirt has come before the use.
    pub quiet_since: Node,
}

impl Scheme {
    /// Numbers the ports and the names from the mark.
    pub fn new(tables: &Tables, mark: Mark, ports: &[Decoration], mut flows: Vec<Flow>) -> Self {
        let mut own = BTreeSet::new();
        if tables.names.next_id() > mark.name {
            let origins = flows.iter().flat_map(|flow| flow.member.origins());
            own.extend(origins.filter_map(Origin::name).filter(|&name| name >= mark.name));
        }
        let own: Vec<NameId> = own.into_iter().collect();
        let name =
            |name| own.binary_search(&name).map_or(name, |at| NameId(mark.name.0 + at as u32));
        let place = |node: Node| {
            let mut before = 0;
            ports.iter().find_map(|port| {
                before += port.slots.len();
                let offset = node.since(port.first).filter(|&offset| offset < port.slots.len())?;
                Some(before - port.slots.len() + offset)
            })
        };
        let node = |node: Node| place(node).map_or(node, |place| mark.node.plus(place));

        let unfilled = |variance| match variance {
            Variance::Co => Content::Empty,
            Variance::Contra => Content::Inferred,
        };
        let slots: Vec<Slots> = ports.iter().map(|port| port.slots.clone()).collect();
        let mut contents: Vec<Content> = variances(&slots).map(unfilled).collect();
        for Flow { member, to, .. } in &mut flows {
            // A use of one variable of a group leaves the ports of the others empty.
            let is_filled = |node: Node| node < mark.node || place(node).is_some();
            for guard in &mut member.guards {
                guard.for_each_region(|region| region.retain(|it| it.node().is_none_or(is_filled)));
            }
            rename(member, &name, &node, &|extent| extent);
            let Target::Node(to) = to else { continue };
            if let Some(place) = place(*to) {
                contents[place] = match (contents[place], &*member) {
                    (
                        Content::Empty,
                        Member { origin: Origin::Name(only), operation: None, guards },
                    ) if guards.is_empty() => Content::Only(*only),
                    _ => Content::Inferred,
                };
            }
            *to = node(*to);
        }
        let names = own.iter().map(|&name| tables.names[name].clone()).collect();
        Self { mark, ports: slots, names, flows, contents }
    }

    /// Whether the call that it describes has no dirt.
    pub fn is_quiet(&self) -> bool {
        self.contents.last() == Some(&Content::Empty)
    }

    pub fn has_late_names(&self) -> bool {
        self.names.iter().any(|name| name.reserved > self.mark.node)
    }

    /// Moves the operations that every use calls out of the scheme, and into `shared`, an older node.
    /// Otherwise each function of a layered program would copy the dirt of all those below it.
    pub fn share(&mut self, graph: &mut Graph, shared: Node) {
        let mark = self.mark;
        let is_constant = |flow: &Flow| {
            flow.member.operation.is_some()
                && flow.starts_before(mark)
                && matches!(flow.to, Target::Node(to) if to >= mark.node)
        };
        let is_shared = |flow: &Flow| {
            matches!(flow.member.origin, Origin::Unknown(node) if node < mark.node
                && graph.tables.sets[node].content == Content::Shared)
                && flow.starts_before(mark)
                && matches!(flow.to, Target::Node(to) if to >= mark.node)
        };
        let (movable, others): (Vec<Flow>, _) = std::mem::take(&mut self.flows)
            .into_iter()
            .partition(|flow| is_constant(flow) || is_shared(flow));
        self.flows = others;
        let groups = || movable.chunk_by(|first, second| first.to == second.to);
        let weight =
            |flows: &[Flow]| flows.iter().map(|it| 1 + it.member.guards.len()).sum::<usize>();
        let heaviest = groups().max_by_key(|flows| weight(flows));
        let to = heaviest.filter(|flows| weight(flows) >= WORTH_SHARING).map(|flows| flows[0].to);
        for flow in movable {
            if Some(flow.to) == to {
                graph.add(Edge::seed(flow.member, Target::Node(shared), flow.trail));
            } else {
                self.flows.push(flow);
            }
        }
        let member = Member::of(Origin::Unknown(shared));
        self.flows.extend(to.map(|to| Flow { member, to, trail: Trail::EMPTY }));
    }

    /// Copies the flows into the graph, and gives the ports of this use.
    pub fn instantiate(&self, graph: &mut Graph, at: Use) -> Vec<Decoration> {
        let before = graph.next_node();
        if self.has_late_names() {
            // A place that is older than those names, even if no parameter has a slot.
            graph.node(Sort::Dirt);
        }
        let (own, start) = (self.mark, graph.mark());
        let ports: Vec<Decoration> = self.ports.iter().map(|it| graph.fresh(it.clone())).collect();
        let name = |name: NameId| {
            name.0.checked_sub(own.name.0).map_or(name, |at| NameId(start.name.0 + at))
        };
        let node = |node: Node| node.since(own.node).map_or(node, |place| start.node.plus(place));
        let extent = |extent| if extent == own.extent { at.extent } else { extent };

        // A late name is in scope only in what the result gives. What the result takes may go to
        // something that the function made before the name.
        let result = &ports[ports.len().saturating_sub(2)];
        for copy in &self.names {
            let is_late = copy.reserved > own.node;
            graph.tables.names.push(Name {
                reserved: if is_late { result.first } else { at.quiet_since },
                extent: at.extent,
                made_at: if copy.made_at.in_prelude() { at.span } else { copy.made_at },
                ..copy.clone()
            });
        }
        for (taken, _) in result.iter().filter(|(_, slot)| slot.variance == Variance::Contra) {
            graph.tables.sets[taken].position = before;
        }
        for (place, content) in self.contents.iter().enumerate() {
            graph.tables.sets[start.node.plus(place)].content =
                if let Content::Only(only) = *content {
                    Content::Only(name(only))
                } else {
                    *content
                };
        }
        for Flow { member, to, trail } in &self.flows {
            let mut member = member.clone();
            rename(&mut member, &name, &node, &extent);
            let to = if let Target::Node(to) = *to { Target::Node(node(to)) } else { *to };
            graph.add(Edge::seed(member, to, *trail));
        }
        ports
    }
}

/// The variance of each slot of some ports, as a slot of the definition's type.
fn variances(ports: &[Slots]) -> impl Iterator<Item = Variance> {
    ports.iter().enumerate().flat_map(|(index, port)| {
        let is_parameter = index + 2 < ports.len();
        port.iter().map(move |slot| if is_parameter { !slot.variance } else { slot.variance })
    })
}

fn rename(
    member: &mut Member,
    name: &impl Fn(NameId) -> NameId,
    node: &impl Fn(Node) -> Node,
    extent: &impl Fn(ExtentId) -> ExtentId,
) {
    member.rename_origins(&|origin| match origin {
        Origin::Name(id) => Origin::Name(name(id)),
        Origin::Family(id, during, leak) => Origin::Family(name(id), extent(during), leak),
        Origin::Argument(input) => Origin::Argument(node(input)),
        Origin::Unknown(port) => Origin::Unknown(node(port)),
        Origin::Hidden | Origin::Itself => origin,
    });
    member.passages_mut().for_each(|passage| passage.rename(node));
}
