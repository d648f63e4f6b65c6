//! The types of `let`-bound values, polymorphic in types, regions and dirt, and their uses.

use base::collections::*;
use base::source::Span;
use base::table::Id;
use base::typed::{ParamId, SkeletonId};

use super::graph::{
    Edge, Graph, Guard, Instance, Leak, Node, NodeKind, Scope, ScopeId, ScopeKind, Target, Test,
    Way,
};
use super::shape::{Shapes, Slot, Sort, Variance};
use super::trail::Trail;

/// Edges and guards into one slot from which [`Scheme::share`] pays.
const WORTH_SHARING: usize = 8;

/// A piece of graph to be copied at each use.
///
/// Nodes below `first` are the program's own. From there come the slots of the type, then `extra`.
/// Scope 0 is that of the use, and `scopes` are numbered from 1.
#[derive(Clone, Debug)]
pub struct Constraints {
    pub first: Node,
    /// The nodes of `instances` in order, then their signatures and the watches of `scopes`.
    pub extra: Vec<NodeKind>,
    pub instances: Vec<Instance>,
    pub scopes: Vec<Scope>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub struct Scheme {
    pub skeleton: SkeletonId,
    params: Vec<ParamId>,
    /// How many arguments start its [`ScopeKind::Body`], if it has one.
    pub arity: Option<usize>,
    pub constraints: Constraints,
    /// For each slot, the node that it always equals, which spares each use a copy.
    pub aliases: Vec<Option<Node>>,
}

/// Where and how a polymorphic variable is used.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    /// What replaces each parameter. With none, the parameters stay.
    pub arguments: &'a [SkeletonId],
    pub scope: ScopeId,
    pub span: Span,
    /// Whether it is applied at once to [`Scheme::arity`] arguments.
    pub saturated: bool,
}

impl Constraints {
    pub fn none(first: Node) -> Self {
        Self {
            first,
            extra: Vec::new(),
            instances: Vec::new(),
            scopes: Vec::new(),
            edges: Vec::new(),
        }
    }
}

impl Scheme {
    pub fn new(
        graph: &Graph,
        shapes: &Shapes,
        (skeleton, params): (SkeletonId, Vec<ParamId>),
        arity: Option<usize>,
        mut constraints: Constraints,
    ) -> Self {
        let slots = shapes.slots(skeleton);
        let may_alias = |slot: &Slot| {
            slot.variance == Variance::Co && matches!(slot.sort, Sort::Region | Sort::Dirt)
        };
        let mut aliases = slots.mapped(|slot| may_alias(slot).then_some(Node::EMPTY));
        let first = constraints.first;
        let slot_of = |edge: &Edge| match edge.to {
            Target::Node(to) => {
                to.index().checked_sub(first.index()).filter(|&slot| slot < slots.len())
            }
            Target::Bound(_) => None,
        };
        for edge in &constraints.edges {
            let Some(slot) = slot_of(edge) else { continue };
            let is_instance = match edge.from.index().checked_sub(first.index()) {
                Some(place) => place >= slots.len(),
                None => graph.instance_at(edge.from).is_some(),
            };
            let sole = aliases[slot] == Some(Node::EMPTY) && slots[slot].sort == Sort::Region;
            aliases[slot] = (sole && is_instance).then_some(edge.from);
        }
        constraints.edges.retain(|edge| slot_of(edge).is_none_or(|slot| aliases[slot].is_none()));
        Self { skeleton, params, arity, constraints, aliases }
    }

    /// Whether `other` has each of this scheme's constraints. Neither has instances of its own.
    pub fn follows_from(&self, other: &Self, graph: &Graph) -> bool {
        let essence = |edge: &Edge| {
            // Inferring an annotation again makes another bound at the same place.
            let to = match edge.to {
                Target::Node(node) => Ok(node),
                Target::Bound(bound) => Err((graph.bounds[bound].kind, graph.bounds[bound].span)),
            };
            let mut guards: Set<_> =
                edge.guards.iter().map(|guard| (guard.test, guard.region.clone())).collect();
            guards.sort();
            (edge.from, edge.operation, guards.into_vec(), to)
        };
        let known: Set<_> = other.constraints.edges.iter().map(essence).collect();
        self.aliases == other.aliases
            && self.constraints.edges.iter().all(|edge| known.contains(&essence(edge)))
    }

    /// Moves the operations that every use calls out of the scheme, and into `shared`, an older node.
    /// Otherwise each function of a layered program would copy the dirt of all those below it.
    pub fn share(&mut self, graph: &mut Graph, shared: Node) {
        let Constraints { first, edges, .. } = &mut self.constraints;
        let slots = *first..Node::from_index(first.index() + self.aliases.len());
        let is_constant = |edge: &Edge| {
            let is_dirt = edge.operation.is_some()
                || (edge.from < *first && graph.nodes[edge.from] == NodeKind::Shared);
            is_dirt
                && edge.starts_before(*first)
                && matches!(edge.to, Target::Node(to) if slots.contains(&to))
        };
        let mut weights: Map<Target, usize> = Map::new();
        for edge in edges.iter().filter(|edge| is_constant(edge)) {
            *weights.get_or_default(edge.to) += 1 + edge.guards.len();
        }
        let Some((to, WORTH_SHARING..)) =
            weights.into_iter().max_by_key(|&(to, weight)| (weight, to))
        else {
            return;
        };
        let moved: Vec<Edge> =
            edges.extract_if(.., |edge| edge.to == to && is_constant(edge)).collect_vec();
        edges.push(Edge { to, ..Edge::plain(shared, shared, Trail::EMPTY) });
        for edge in moved {
            graph.add(Edge { to: Target::Node(shared), ..edge });
        }
    }

    /// Whether a saturated use may call an operation.
    pub fn body_has_dirt(&self) -> bool {
        self.arity.is_none_or(|arity| self.aliases[self.aliases.len() - arity].is_none())
    }

    /// Copies the constraints into the graph, and returns the slots of the use's type.
    pub fn instantiate(&self, graph: &mut Graph, shapes: &Shapes, at: Use) -> Vec<Node> {
        let Constraints { first, extra, instances, scopes, edges } = &self.constraints;
        let slots = shapes.slots(self.skeleton);
        let mark = graph.mark();
        for (index, &kind) in extra.iter().enumerate() {
            let id = Id::from_index(graph.instances.len() + index);
            graph.node(if index < instances.len() { NodeKind::Instance(id) } else { kind });
        }
        let place = |node: Node| node.index().checked_sub(first.index());
        let copy_of_extra = |node: Node| match place(node) {
            Some(place) => Node::from_index(mark.node.index() + place - slots.len()),
            None => node,
        };

        // `copies[starts[slot]..starts[slot + 1]]` are the nodes that stand for a slot.
        let (mut ty, mut copies, mut starts) = (Vec::new(), Vec::new(), vec![0]);
        let mut argument_start = 0;
        for (slot, alias) in slots.iter().zip(&self.aliases) {
            if let Some(argument) = self.argument(slot.sort, at.arguments) {
                let (parts, read) = (shapes.slots(argument), matches!(slot.sort, Sort::Read(_)));
                if read {
                    argument_start = ty.len();
                    ty.push_all(parts.iter().map(|part| graph.variable(part.sort)));
                }
                let covers = |part: &Slot| {
                    if read { part.variance.is_read() } else { part.variance.is_written() }
                };
                let nodes = ty[argument_start..].iter().zip(parts);
                copies.push_all(nodes.filter(|(_, part)| covers(part)).map(|(&node, _)| node));
            } else {
                let node = alias.map_or_else(|| graph.variable(slot.sort), copy_of_extra);
                ty.push(node);
                copies.push(node);
            }
            starts.push(copies.len());
        }
        if edges.is_empty() && extra.is_empty() {
            return ty;
        }
        let group = |node: Node| {
            let slot = place(node).filter(|&place| place < slots.len())?;
            Some(&copies[starts[slot]..starts[slot + 1]])
        };
        let node = |node: Node| group(node).map_or_else(|| copy_of_extra(node), |group| group[0]);
        let scope =
            |id: ScopeId| if id.0 == 0 { at.scope } else { ScopeId(mark.scope.0 + id.0 - 1) };

        for mut copy in scopes.iter().cloned() {
            copy.rename(node, scope);
            if copy.kind == ScopeKind::Body {
                copy.kind = if at.saturated { ScopeKind::Once } else { ScopeKind::Function };
            }
            graph.scopes.push(copy);
        }
        for mut copy in instances.iter().cloned() {
            copy.rename(node, scope);
            if copy.home == at.scope && !at.saturated {
                copy.leak.get_or_insert(Leak {
                    way: Way::Result,
                    scope: ScopeKind::Body,
                    span: at.span,
                });
            }
            if copy.made_at.in_prelude() {
                copy.made_at = at.span;
            }
            graph.instances.push(copy);
        }
        for edge in edges {
            let to = if let Target::Node(to) = edge.to { to } else { Node::EMPTY };
            match (group(edge.from), group(to)) {
                (Some(from), Some(to)) if from.len() != 1 => {
                    for (&from, &to) in from.iter().zip(to) {
                        graph.add(Edge::plain(from, to, edge.trail));
                    }
                }
                (Some(from), None) if from.len() != 1 => {
                    for &from in from {
                        graph.add(Edge::plain(from, node(to), edge.trail));
                    }
                }
                _ => {
                    let mut copy = edge.clone();
                    copy.rename(node, scope);
                    graph.add(copy);
                }
            }
        }
        if instances.is_empty() {
            return ty;
        }
        // The signature of an `'a ref` mentions nothing once `'a` is `int`.
        let fed: Set<Target> = graph.edges[mark.edge..].iter().map(|edge| edge.to).collect();
        for id in graph.instances_since(mark) {
            graph.instances[id].signature.take_if(|node| !fed.contains(&Target::Node(*node)));
        }
        ty
    }

    fn argument(&self, sort: Sort, arguments: &[SkeletonId]) -> Option<SkeletonId> {
        let (Sort::Read(param) | Sort::Written(param)) = sort else { return None };
        arguments.get(self.params.iter().position(|&own| own == param)?).copied()
    }
}

impl Edge {
    pub fn rename(&mut self, node: impl Fn(Node) -> Node, scope: impl Fn(ScopeId) -> ScopeId) {
        self.from = node(self.from);
        if let Target::Node(to) = &mut self.to {
            *to = node(*to);
        }
        for Guard { test, region, .. } in &mut self.guards {
            for member in region.iter_mut() {
                *member = node(*member);
            }
            if let Test::Confined(id) = test {
                *id = scope(*id);
            }
        }
    }
}

impl Instance {
    pub fn rename(&mut self, node: impl Fn(Node) -> Node, scope: impl Fn(ScopeId) -> ScopeId) {
        self.node = node(self.node);
        self.signature = self.signature.map(node);
        self.home = scope(self.home);
    }
}

impl Scope {
    pub fn rename(&mut self, node: impl Fn(Node) -> Node, scope: impl Fn(ScopeId) -> ScopeId) {
        self.parent = scope(self.parent);
        self.watch = self.watch.map(|watch| watch.map(node));
    }
}
