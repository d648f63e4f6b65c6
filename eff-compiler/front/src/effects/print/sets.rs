//! What to show in each slot of a type. A scheme's edges become sets with variables in them.

use std::ops::Deref;

use base::collections::*;
use base::table::Id;
use base::typed::{OperationId, VarId};

use super::Solved;
use crate::effects::graph::{BoundKind, Edge, Guard, Instance, Node, Target, Test};
use crate::effects::scheme::Scheme;
use crate::effects::shape::{Slot, Sort};

/// In order and without repeats, so that equal sets are equal lists.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Members(Vec<Member>);

impl Members {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn has(&self, member: &Member) -> bool {
        self.binary_search(member).is_ok()
    }

    fn insert(&mut self, member: Member) {
        if let Err(place) = self.binary_search(&member) {
            self.0.insert(place, member);
        }
    }

    fn only(&self, is_kept: &dyn Fn(&Member) -> bool) -> Self {
        Self(self.iter().filter(|member| is_kept(member)).cloned().collect_vec())
    }

    fn within(self, other: Self) -> Self {
        self.only(&|member| other.has(member))
    }

    fn without(&self, other: &Self) -> Self {
        self.only(&|member| !other.has(member))
    }
}

impl Deref for Members {
    type Target = [Member];

    fn deref(&self) -> &[Member] {
        &self.0
    }
}

impl FromIterator<Member> for Members {
    fn from_iter<I: IntoIterator<Item = Member>>(members: I) -> Self {
        let mut set = Self::new();
        for member in members {
            set.insert(member);
        }
        set
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    /// An instance, or an operation of one.
    Of(Origin, Option<OperationId>),
    /// A dirt variable, less some operations.
    Dirt(usize, Members),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    Instance(Identity, Option<VarId>),
    Variable(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Identity {
    made_at_each_use: bool,
    node: Node,
    leaks: bool,
}

impl Member {
    pub fn is_variable(&self) -> bool {
        !matches!(self, Self::Of(Origin::Instance(..), _))
    }

    fn of(instance: &Instance, made_at_each_use: bool, operation: Option<OperationId>) -> Self {
        let identity =
            Identity { made_at_each_use, node: instance.node, leaks: instance.leak.is_some() };
        Self::Of(Origin::Instance(identity, instance.name), operation)
    }

    fn calling(self, operation: Option<OperationId>) -> Self {
        match self {
            Self::Of(origin, own) => Self::Of(origin, operation.or(own)),
            dirt => dirt,
        }
    }
}

impl Solved {
    pub(super) fn solved(&self, node: Node) -> Members {
        let instance = |origin| self.graph.instance_at(origin).map(|id| &self.graph.instances[id]);
        let atoms = self.solution.atoms(node).iter();
        atoms
            .filter_map(|atom| Some(Member::of(instance(atom.origin)?, false, atom.operation)))
            .collect()
    }

    pub(super) fn monomorphic(&self, slots: &[Slot], ty: &[Node]) -> Vec<Option<Members>> {
        let shown = |(slot, &node): (&Slot, _)| {
            Some(self.solved(node)).filter(|set| slot.variance.is_read() || !set.is_empty())
        };
        slots.iter().zip(ty).map(shown).collect_vec()
    }

    pub(super) fn polymorphic(&self, slots: &[Slot], scheme: &Scheme) -> Vec<Option<Members>> {
        let mut reader = Reader {
            solved: self,
            slots,
            scheme,
            inputs: vec![None; slots.len()],
            handled: vec![Members::new(); slots.len()],
        };
        // Guards speak of regions, so those come first.
        reader.read_inputs(Sort::Region);
        reader.read_inputs(Sort::Dirt);
        reader.sets()
    }
}

struct Reader<'a> {
    solved: &'a Solved,
    slots: &'a [Slot],
    scheme: &'a Scheme,
    /// What a use supplies in each slot: a variable, or all that annotations allow.
    inputs: Vec<Option<Members>>,
    /// The operations that are removed from a dirt variable wherever it goes.
    handled: Vec<Members>,
}

impl Reader<'_> {
    fn slot(&self, node: Node) -> Option<usize> {
        node.index()
            .checked_sub(self.scheme.constraints.first.index())
            .filter(|&slot| slot < self.slots.len())
    }

    fn target(&self, edge: &Edge) -> Option<usize> {
        if let Target::Node(to) = edge.to { self.slot(to) } else { None }
    }

    fn contents(&self, node: Node) -> Members {
        let constraints = &self.scheme.constraints;
        match self.slot(node) {
            _ if node < constraints.first => self.solved.solved(node),
            Some(slot) => self.inputs[slot].clone().unwrap_or_default(),
            None => {
                let own = constraints.instances.iter().filter(|instance| instance.node == node);
                own.map(|instance| Member::of(instance, true, None)).collect()
            }
        }
    }

    /// What the guards remove, taking each region variable for a singleton.
    fn removed(&self, guards: &[Guard]) -> Members {
        let mut removed = Members::new();
        for guard in guards {
            let region: Members =
                guard.region.iter().concat_map(|&node| self.contents(node).0).collect();
            let leaks = |member: &Member| {
                matches!(member, Member::Of(Origin::Instance(Identity { leaks: true, .. }, _), _))
            };
            let operation = match guard.test {
                Test::Case(operation) if region.len() == 1 && !region.iter().any(leaks) => {
                    Some(operation)
                }
                Test::Listed(operation) => operation,
                Test::Case(_) | Test::Confined(_) => continue,
            };
            for member in region.0 {
                removed.insert(member.calling(operation));
            }
        }
        removed
    }

    /// Inputs that go to the same slots in the same way share a variable.
    fn read_inputs(&mut self, sort: Sort) {
        let edges = &self.scheme.constraints.edges;
        let mut leaving: Map<usize, Vec<&Edge>> = Map::new();
        for edge in edges {
            leaving.get_or_default(self.slot(edge.from).unwrap_or(usize::MAX)).push(edge);
        }
        let tested = edges.iter().concat_map(|edge| &edge.guards).concat_map(|guard| &guard.region);
        let tested: Set<usize> = tested.filter_map(|&node| self.slot(node)).collect();
        let mut classes = Map::new();
        for (index, slot) in self
            .slots
            .iter()
            .enumerate()
            .filter(|(_, slot)| slot.sort == sort && slot.variance.is_written())
        {
            let leaving = leaving.remove(&index).unwrap_or_default();
            let limits = leaving
                .iter()
                .filter(|edge| self.is_limit(edge))
                .map(|edge| self.removed(&edge.guards));
            if let Some(allowed) = limits.reduce(Members::within) {
                self.inputs[index] = Some(allowed);
                continue;
            }
            let path = |edge: &&Edge| {
                Some((self.target(edge)?, edge.operation, self.removed(&edge.guards)))
            };
            let mut paths: Set<_> = leaving.iter().filter_map(path).collect();
            if paths.is_empty() && !tested.contains(&index) {
                continue;
            }
            if sort == Sort::Dirt {
                let removed = paths.iter().map(|(_, _, removed)| removed.clone());
                self.handled[index] = removed.reduce(Members::within).unwrap_or_default();
                paths = paths
                    .into_iter()
                    .map(|(to, _, removed)| (to, None, removed.without(&self.handled[index])))
                    .collect();
            }
            if slot.variance.is_read() || tested.contains(&index) {
                paths.insert((index, None, Members::new()));
            }
            paths.sort();
            let class = *classes.get_or_insert(paths.into_vec(), index);
            let variable = if sort == Sort::Dirt {
                Member::Dirt(class, Members::new())
            } else {
                Member::Of(Origin::Variable(class), None)
            };
            self.inputs[index] = Some(Members(vec![variable]));
        }
    }

    fn is_limit(&self, edge: &Edge) -> bool {
        let Target::Bound(bound) = edge.to else { return false };
        let kind = self.solved.graph.bounds[bound].kind;
        edge.operation.is_none()
            && matches!(kind, BoundKind::Region | BoundKind::Dirt | BoundKind::ResourceCase)
    }

    fn sets(&self) -> Vec<Option<Members>> {
        let start =
            |(index, slot): (usize, &Slot)| match (&self.inputs[index], self.scheme.aliases[index])
            {
                (Some(input), _) => {
                    Some(input.iter().chain(&*self.handled[index]).cloned().collect())
                }
                (None, Some(alias)) => Some(self.contents(alias)),
                (None, None) => (!slot.variance.is_written()).then(Members::new),
            };
        let mut sets: Vec<Option<Members>> = self.slots.iter().enumerate().map(start).collect_vec();
        for edge in &self.scheme.constraints.edges {
            let Some(set) = self.target(edge).and_then(|slot| sets[slot].as_mut()) else {
                continue;
            };
            let removed = self.removed(&edge.guards);
            let confined = edge.guards.iter().any(|guard| matches!(guard.test, Test::Confined(_)));
            for member in self.contents(edge.from).0 {
                match member.calling(edge.operation) {
                    Member::Dirt(class, _) => {
                        let handled = self.slot(edge.from).map(|slot| &self.handled[slot]);
                        set.insert(Member::Dirt(
                            class,
                            handled.map_or_else(Members::new, |handled| removed.without(handled)),
                        ));
                    }
                    Member::Of(Origin::Instance(identity, _), _)
                        if confined && identity.made_at_each_use => {}
                    member if removed.has(&member) => {}
                    member => set.insert(member),
                }
            }
        }
        for set in sets.iter_mut().concat() {
            *set = set.only(&|member| match member {
                Member::Dirt(class, less) if !less.is_empty() => {
                    !set.has(&Member::Dirt(*class, Members::new()))
                }
                _ => true,
            });
        }
        sets
    }
}
