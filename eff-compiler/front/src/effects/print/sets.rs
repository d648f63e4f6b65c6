//! What to show in each slot of a type. What flows from its inputs becomes sets with variables.
//!
//! A function that is a parameter is shown as it is for all its calls together.

use std::collections::{BTreeSet, HashMap};

use base::typed::{OperationId, VarId};

use super::Solved;
use crate::effects::graph::{BoundKind, Name, Target};
use crate::effects::layout::Layouts;
use crate::effects::member::{Guard, Member, NameId, Node, Origin};
use crate::effects::rules::{Typed, TypedAs};
use crate::effects::scheme::Flow;
use crate::effects::slots::{Slot, Sort, Variance};
use crate::effects::trail::Trail;

pub type ShownSet = BTreeSet<Shown>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shown {
    /// An instance, or an operation of one.
    Of(Holder, Option<OperationId>),
    /// A dirt variable, less some operations.
    Dirt(usize, ShownSet),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holder {
    Instance { name: NameId, is_family: bool, var: Option<VarId> },
    Variable(usize),
}

impl Shown {
    pub fn is_variable(&self) -> bool {
        !matches!(self, Self::Of(Holder::Instance { .. }, _))
    }

    fn calling(self, operation: Option<OperationId>) -> Self {
        match self {
            Self::Of(holder, own) => Self::Of(holder, operation.or(own)),
            dirt => dirt,
        }
    }
}

impl Solved {
    /// The sets in the slots of a phrase's dirty type.
    pub(super) fn sets(&self, layouts: &Layouts, typed: &Typed) -> Vec<Option<ShownSet>> {
        let slots = layouts.generic(typed.skeleton);
        let outside = Reader::outside(self, layouts);
        let inside = |first| Reader {
            slots,
            first,
            inputs: vec![None; slots.len()],
            handled: vec![ShownSet::new(); slots.len()],
            ..Reader::outside(self, layouts)
        };
        let mut sets = match &typed.ty {
            TypedAs::Polymorphic(scheme) => {
                let (first_name, names, flows) = (scheme.mark.name, &scheme.names, &scheme.flows);
                Reader { first_name, names, flows, ..inside(scheme.mark.node) }.sets()
            }
            TypedAs::Monomorphic(ty) => {
                let outputs = ty.iter().filter(|(_, slot)| slot.variance == Variance::Co);
                let flows = outputs.flat_map(|(node, _)| {
                    let (to, trail) = (Target::Node(node), Trail::EMPTY);
                    self.solution.members(node).map(move |it| Flow {
                        member: it.clone(),
                        to,
                        trail,
                    })
                });
                let flows: Vec<Flow> = flows.collect();
                let mut sets = Reader { flows: &flows, ..inside(ty.first) }.sets();
                for (set, (node, _)) in sets.iter_mut().zip(ty.iter()) {
                    let given = || Some(outside.held(node)).filter(|set| !set.is_empty());
                    *set = set.take().or_else(given);
                }
                sets
            }
        };
        let dirt = typed.dirt.map(|dirt| outside.held(dirt)).unwrap_or_default();
        sets.push(Some(dirt).filter(|set| !set.is_empty() || typed.var.is_none()));
        sets
    }
}

struct Reader<'a> {
    solved: &'a Solved,
    layouts: &'a Layouts<'a>,
    slots: &'a [Slot],
    /// The node of the first slot.
    first: Node,
    /// The first of `names`, which each use makes anew.
    first_name: NameId,
    names: &'a [Name],
    flows: &'a [Flow],
    /// What a use supplies in each slot: a variable, or all that annotations allow.
    inputs: Vec<Option<ShownSet>>,
    /// The operations that are removed from a dirt variable wherever it goes.
    handled: Vec<ShownSet>,
}

impl<'a> Reader<'a> {
    /// A reader for what is in no slot of the type.
    fn outside(solved: &'a Solved, layouts: &'a Layouts<'a>) -> Self {
        let (first, first_name) = (Node::END, NameId(u32::MAX));
        let (inputs, handled) = (Vec::new(), Vec::new());
        Self {
            solved,
            layouts,
            slots: &[],
            first,
            first_name,
            names: &[],
            flows: &[],
            inputs,
            handled,
        }
    }

    fn slot(&self, node: Node) -> Option<usize> {
        node.since(self.first).filter(|&slot| slot < self.slots.len())
    }

    fn source(&self, origin: Origin) -> Option<usize> {
        self.slot(origin.node()?)
    }

    fn target(&self, flow: &Flow) -> Option<usize> {
        if let Target::Node(to) = flow.to { self.slot(to) } else { None }
    }

    /// The flows that do not depend on what a parameter does with its own arguments.
    fn direct(&self) -> impl Iterator<Item = &'a Flow> + use<'a> {
        self.flows.iter().filter(|flow| flow.member.passages().next().is_none())
    }

    /// What a node of the program holds, apart from the arguments of the arrows around it.
    fn held(&self, node: Node) -> ShownSet {
        let Solved { tables, solution, .. } = self.solved;
        let outside = Reader::outside(self.solved, self.layouts);
        let is_free = |member: &&Member| !matches!(member.origin, Origin::Argument(input) if tables.sets[input].arrow.contains(&node));
        solution.members(node).filter(is_free).flat_map(|member| outside.shown(member)).collect()
    }

    fn contents(&self, origin: Origin) -> ShownSet {
        match origin {
            _ if let Some(slot) = self.source(origin) => {
                self.inputs[slot].clone().unwrap_or_default()
            }
            Origin::Argument(node)
                if self.solved.stated.as_ref().is_some_and(|it| !it.contains(&node)) =>
            {
                let class = usize::MAX - node.0 as usize;
                match self.solved.tables.sets[node].sort {
                    Sort::Dirt => [Shown::Dirt(class, ShownSet::new())].into(),
                    _ => [Shown::Of(Holder::Variable(class), None)].into(),
                }
            }
            Origin::Argument(node) | Origin::Unknown(node) => self.held(node),
            Origin::Name(name) | Origin::Family(name, ..) => {
                let is_family = matches!(origin, Origin::Family(..));
                let holder = Holder::Instance { name, is_family, var: self.name(name).var };
                [Shown::Of(holder, None)].into()
            }
            Origin::Hidden | Origin::Itself => ShownSet::new(),
        }
    }

    fn name(&self, name: NameId) -> &'a Name {
        match name.0.checked_sub(self.first_name.0) {
            Some(index) => &self.names[index as usize],
            None => &self.solved.tables.names[name],
        }
    }

    fn shown(&self, member: &Member) -> ShownSet {
        let removed = self.removed(&member.guards);
        let less = || match self.source(member.origin) {
            Some(slot) => &removed - &self.handled[slot],
            None => removed.clone(),
        };
        let passed = |shown: Shown| match shown.calling(member.operation) {
            Shown::Dirt(class, _) => Some(Shown::Dirt(class, less())),
            shown => Some(shown).filter(|shown| !removed.contains(shown)),
        };
        self.contents(member.origin).into_iter().filter_map(passed).collect()
    }

    /// What the guards remove, taking each region variable for a singleton.
    fn removed(&self, guards: &[Guard]) -> ShownSet {
        let mut removed = ShownSet::new();
        let contents = |region: &[Origin]| -> ShownSet {
            region.iter().flat_map(|&origin| self.contents(origin)).collect()
        };
        let is_family =
            |it: &Shown| matches!(it, Shown::Of(Holder::Instance { is_family: true, .. }, _));
        for guard in guards {
            let (operation, region) = match guard {
                Guard::Case { operation, .. } if self.is_internal(*operation) => continue,
                Guard::Case { operation, region, .. } => match contents(region) {
                    one if one.len() == 1 && !one.iter().any(is_family) => (Some(*operation), one),
                    _ => continue,
                },
                Guard::Listed { operation, region } => (*operation, contents(region)),
                Guard::Through(_) => continue,
            };
            removed.extend(region.into_iter().map(|member| member.calling(operation)));
        }
        removed
    }

    /// Inputs that go to the same slots in the same way share a variable.
    fn read_inputs(&mut self, is_dirt: bool) {
        let (mut leaving, mut tested) = (HashMap::<usize, Vec<&Flow>>::new(), BTreeSet::new());
        for flow in self.direct() {
            if let Some(slot) = self.source(flow.member.origin) {
                leaving.entry(slot).or_default().push(flow);
            }
            tested.extend(flow.member.origins()[1..].iter().filter_map(|&it| self.source(it)));
        }
        let mut classes = HashMap::new();
        for (index, slot) in self.slots.iter().enumerate() {
            if slot.variance == Variance::Co || (slot.sort == Sort::Dirt) != is_dirt {
                continue;
            }
            let leaving = leaving.remove(&index).unwrap_or_default();
            let limits = leaving.iter().filter(|flow| self.is_limit(flow));
            let limits = limits.map(|flow| self.removed(&flow.member.guards));
            if let Some(allowed) = limits.reduce(|first, second| &first & &second) {
                self.inputs[index] = Some(allowed);
                continue;
            }
            let path = |flow: &&Flow| {
                Some((self.target(flow)?, flow.member.operation, self.removed(&flow.member.guards)))
            };
            let mut paths: BTreeSet<_> = leaving.iter().filter_map(path).collect();
            if is_dirt {
                let removed = paths.iter().map(|(_, _, removed)| removed.clone());
                let handled = removed.reduce(|first, second| &first & &second).unwrap_or_default();
                paths =
                    paths.into_iter().map(|(to, _, less)| (to, None, &less - &handled)).collect();
                self.handled[index] = handled;
            }
            if tested.contains(&index) {
                paths.insert((index, None, ShownSet::new()));
            }
            if !paths.is_empty() {
                let class = *classes.entry(paths).or_insert(index);
                let variable = if is_dirt {
                    Shown::Dirt(class, ShownSet::new())
                } else {
                    Shown::Of(Holder::Variable(class), None)
                };
                self.inputs[index] = Some([variable].into());
            }
        }
    }

    /// Whether calls of the operation are always hidden, so that no type speaks of it.
    fn is_internal(&self, operation: OperationId) -> bool {
        self.layouts.declarations.program.is_internal(operation)
    }

    fn is_limit(&self, flow: &Flow) -> bool {
        let Target::Bound(bound) = flow.to else { return false };
        let kind = self.solved.tables.bounds[bound].kind;
        flow.member.operation.is_none()
            && matches!(kind, BoundKind::Region | BoundKind::Dirt { .. } | BoundKind::ResourceCase)
    }

    /// The operations that a parameter may call on local instances that it is given, because they
    /// go no further.
    fn absorbed(&self, output: usize) -> ShownSet {
        let mut absorbed = ShownSet::new();
        let goes_on = |operation| {
            self.flows.iter().map(|flow| &flow.member).any(|member| {
                member.operation == Some(operation)
                    && member.origin.name().is_some()
                    && member.passages().any(|it| self.slot(it.output) == Some(output))
            })
        };
        for flow in self.direct() {
            let Some(Slot { sort: Sort::Region(effect), binds: Some(arrow), .. }) =
                self.target(flow).map(|input| &self.slots[input])
            else {
                continue;
            };
            if matches!(flow.member.origin, Origin::Family(..)) && arrow.contains(&(output as u32))
            {
                let operations = self.layouts.declarations.operations(*effect).iter();
                for &operation in operations.filter(|&&it| !goes_on(it) && !self.is_internal(it)) {
                    let calls = self.contents(flow.member.origin).into_iter();
                    absorbed.extend(calls.map(|family| family.calling(Some(operation))));
                }
            }
        }
        absorbed
    }

    fn sets(mut self) -> Vec<Option<ShownSet>> {
        // Guards speak of regions, so those come first.
        self.read_inputs(false);
        self.read_inputs(true);
        let start = |(index, slot): (usize, &Slot)| match &self.inputs[index] {
            Some(input) if slot.sort == Sort::Dirt => {
                Some(&(input | &self.handled[index]) | &self.absorbed(index))
            }
            Some(input) => Some(input.clone()),
            None => (slot.variance == Variance::Co).then(ShownSet::new),
        };
        let mut sets: Vec<Option<ShownSet>> = self.slots.iter().enumerate().map(start).collect();
        for flow in self.direct() {
            if let Some(set) = self.target(flow).and_then(|slot| sets[slot].as_mut()) {
                set.extend(self.shown(&flow.member));
            }
        }
        for set in sets.iter_mut().flatten() {
            let whole = set.clone();
            set.retain(|member| match member {
                Shown::Dirt(class, less) if !less.is_empty() => {
                    !whole.contains(&Shown::Dirt(*class, ShownSet::new()))
                }
                _ => true,
            });
        }
        sets
    }
}
