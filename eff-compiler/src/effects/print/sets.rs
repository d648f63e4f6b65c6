//! What to show in each slot of a type. A scheme's edges become sets with variables in them.

use std::collections::{BTreeMap, BTreeSet};

use super::Solved;
use crate::effects::graph::{BoundKind, Edge, Guard, Instance, Node, Target, Test};
use crate::effects::scheme::Scheme;
use crate::effects::shape::{Slot, Sort};
use crate::table::Id;
use crate::typed::{OperationId, VarId};

pub type Set = BTreeSet<Member>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    /// An instance, or an operation of one.
    Of(Origin, Option<OperationId>),
    /// A dirt variable, less some operations.
    Dirt(usize, Set),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Instance(Identity, Option<VarId>),
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    pub(super) fn solved(&self, node: Node) -> Set {
        let instance = |origin| self.graph.instance_at(origin).map(|id| &self.graph.instances[id]);
        let atoms = self.solution.atoms(node).iter();
        atoms
            .filter_map(|atom| Some(Member::of(instance(atom.origin)?, false, atom.operation)))
            .collect()
    }

    pub(super) fn monomorphic(&self, slots: &[Slot], ty: &[Node]) -> Vec<Option<Set>> {
        let shown = |(slot, &node): (&Slot, _)| {
            Some(self.solved(node)).filter(|set| slot.variance.is_read() || !set.is_empty())
        };
        slots.iter().zip(ty).map(shown).collect()
    }

    pub(super) fn polymorphic(&self, slots: &[Slot], scheme: &Scheme) -> Vec<Option<Set>> {
        let mut reader = Reader {
            solved: self,
            slots,
            scheme,
            inputs: vec![None; slots.len()],
            handled: vec![Set::new(); slots.len()],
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
    inputs: Vec<Option<Set>>,
    /// The operations that are removed from a dirt variable wherever it goes.
    handled: Vec<Set>,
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

    fn contents(&self, node: Node) -> Set {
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
    fn removed(&self, guards: &[Guard]) -> Set {
        let mut removed = Set::new();
        for guard in guards {
            let region: Set = guard.region.iter().flat_map(|&node| self.contents(node)).collect();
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
            removed.extend(region.into_iter().map(|member| member.calling(operation)));
        }
        removed
    }

    /// Inputs that go to the same slots in the same way share a variable.
    fn read_inputs(&mut self, sort: Sort) {
        let edges = &self.scheme.constraints.edges;
        let mut leaving: BTreeMap<usize, Vec<&Edge>> = BTreeMap::new();
        for edge in edges {
            leaving.entry(self.slot(edge.from).unwrap_or(usize::MAX)).or_default().push(edge);
        }
        let tested = edges.iter().flat_map(|edge| &edge.guards).flat_map(|guard| &guard.region);
        let tested: BTreeSet<usize> = tested.filter_map(|&node| self.slot(node)).collect();
        let mut classes = BTreeMap::new();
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
            if let Some(allowed) = limits.reduce(|all, each| &all & &each) {
                self.inputs[index] = Some(allowed);
                continue;
            }
            let path = |edge: &&Edge| {
                Some((self.target(edge)?, edge.operation, self.removed(&edge.guards)))
            };
            let mut paths: BTreeSet<_> = leaving.iter().filter_map(path).collect();
            if paths.is_empty() && !tested.contains(&index) {
                continue;
            }
            if sort == Sort::Dirt {
                let removed = paths.iter().map(|(_, _, removed)| removed.clone());
                self.handled[index] = removed.reduce(|all, each| &all & &each).unwrap_or_default();
                paths = paths
                    .into_iter()
                    .map(|(to, _, removed)| (to, None, &removed - &self.handled[index]))
                    .collect();
            }
            if slot.variance.is_read() || tested.contains(&index) {
                paths.insert((index, None, Set::new()));
            }
            let class = *classes.entry(paths).or_insert(index);
            let variable = if sort == Sort::Dirt {
                Member::Dirt(class, Set::new())
            } else {
                Member::Of(Origin::Variable(class), None)
            };
            self.inputs[index] = Some(Set::from([variable]));
        }
    }

    fn is_limit(&self, edge: &Edge) -> bool {
        let Target::Bound(bound) = edge.to else { return false };
        let kind = self.solved.graph.bounds[bound].kind;
        edge.operation.is_none()
            && matches!(kind, BoundKind::Region | BoundKind::Dirt | BoundKind::ResourceCase)
    }

    fn sets(&self) -> Vec<Option<Set>> {
        let start =
            |(index, slot): (usize, &Slot)| match (&self.inputs[index], self.scheme.aliases[index])
            {
                (Some(input), _) => Some(input | &self.handled[index]),
                (None, Some(alias)) => Some(self.contents(alias)),
                (None, None) => (!slot.variance.is_written()).then(Set::new),
            };
        let mut sets: Vec<Option<Set>> = self.slots.iter().enumerate().map(start).collect();
        for edge in &self.scheme.constraints.edges {
            let Some(set) = self.target(edge).and_then(|slot| sets[slot].as_mut()) else {
                continue;
            };
            let removed = self.removed(&edge.guards);
            let confined = edge.guards.iter().any(|guard| matches!(guard.test, Test::Confined(_)));
            for member in self.contents(edge.from) {
                match member.calling(edge.operation) {
                    Member::Dirt(class, _) => {
                        let handled = self.slot(edge.from).map(|slot| &self.handled[slot]);
                        set.insert(Member::Dirt(
                            class,
                            handled.map_or_else(Set::new, |handled| &removed - handled),
                        ));
                    }
                    Member::Of(Origin::Instance(identity, _), _)
                        if confined && identity.made_at_each_use => {}
                    member if removed.contains(&member) => {}
                    member => drop(set.insert(member)),
                }
            }
        }
        for set in sets.iter_mut().flatten() {
            let whole: Set = set.clone();
            set.retain(|member| !matches!(member, Member::Dirt(class, less) if !less.is_empty() && whole.contains(&Member::Dirt(*class, Set::new()))));
        }
        sets
    }
}
