//! The nodes that decorate a skeleton, and coercions from one such type to another.

use std::ops::Range;

use super::member::Node;
use super::slots::{Slot, Slots, Variance};

impl Node {
    /// Later than every node.
    pub const END: Self = Self(u32::MAX);

    pub fn plus(self, offset: usize) -> Self {
        Self(self.0 + offset as u32)
    }

    /// How many nodes come between `first` and this one, unless this one is earlier.
    pub fn since(self, first: Self) -> Option<usize> {
        self.0.checked_sub(first.0).map(|offset| offset as usize)
    }
}

/// A type: consecutive nodes, one for each slot of a skeleton that is known from the context.
#[derive(Clone, Debug)]
pub struct Decoration {
    pub first: Node,
    pub slots: Slots,
}

impl Decoration {
    pub fn nodes(&self) -> Range<Node> {
        self.first..self.first.plus(self.slots.len())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Node, &Slot)> {
        self.slots.iter().enumerate().map(|(index, slot)| (self.first.plus(index), slot))
    }

    /// The region of an effect type, or the dirt of an arrow or a dirty type.
    pub fn last(&self) -> Node {
        self.first.plus(self.slots.len() - 1)
    }

    /// The part with these slots that starts at `offset`.
    pub fn part(&self, offset: usize, slots: Slots) -> Self {
        debug_assert!(offset + slots.len() <= self.slots.len());
        Self { first: self.first.plus(offset), slots }
    }
}

/// `len` nodes from `own`, each paired with its like from `other`.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub own: Node,
    pub other: Node,
    pub len: usize,
}

impl Stretch {
    pub fn reversed(self) -> Self {
        Self { own: self.other, other: self.own, len: self.len }
    }

    /// The partner of one of its own nodes.
    pub fn partner(self, node: Node) -> Option<Node> {
        node.since(self.own).filter(|&offset| offset < self.len).map(|at| self.other.plus(at))
    }
}

/// The partner of a node in any of the stretches, or else the node itself.
pub fn partner(stretches: &[Stretch], node: Node) -> Node {
    stretches.iter().find_map(|stretch| stretch.partner(node)).unwrap_or(node)
}

/// SubExpr: `ty` is a subtype of another type, or for [`Variance::Contra`] a supertype.
///
/// The other type may be a member of a declared one, and so lie in several stretches. The arguments
/// of an arrow carry over only between the stretches of one group.
#[derive(Clone, Debug)]
pub struct Coercion {
    pub ty: Decoration,
    pub direction: Variance,
    pub groups: Vec<Vec<Stretch>>,
}

impl Coercion {
    pub fn between(lower: &Decoration, upper: &Decoration) -> Self {
        debug_assert_eq!(lower.slots.len(), upper.slots.len());
        let whole = Stretch { own: lower.first, other: upper.first, len: lower.slots.len() };
        Self { ty: lower.clone(), direction: Variance::Co, groups: vec![vec![whole]] }
    }
}
