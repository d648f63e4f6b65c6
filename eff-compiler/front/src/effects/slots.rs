//! Where a skeleton has room for regions and dirt.
//!
//! A type is its skeleton and one set for each [`Slot`], so structural subtyping compares two types
//! slot by slot. The slots of a compound are those of its parts from left to right, with the dirt
//! of a dirty type after its value, and the region of an effect last.
//!
//! No slot is invariant. What is both read and written, like the contents of a reference, has one
//! slot for each direction.

use std::ops::{Deref, Not, Range};
use std::sync::Arc;

use base::typed::TypeId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub sort: Sort,
    pub variance: Variance,
    /// If it is an input of a function or a handler: the slots of that arrow, which is polymorphic
    /// in what it is given here.
    pub binds: Option<Range<u32>>,
    /// The slots of the outermost arrow around it that has an input.
    pub within: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// A set of instances of this effect.
    Region(TypeId),
    Dirt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    /// The value supplies the set, and its user reads it.
    Co,
    /// The value's user supplies the set.
    Contra,
}

impl Variance {
    /// The variance of a part of a part.
    pub fn of(self, inner: Self) -> Self {
        if self == inner { Self::Co } else { Self::Contra }
    }
}

impl Not for Variance {
    type Output = Self;

    fn not(self) -> Self {
        Self::Contra.of(self)
    }
}

/// The slots of one type.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slots(Arc<[Slot]>);

impl Slots {
    pub fn one(sort: Sort) -> Self {
        let mut row = Row::default();
        row.push(sort);
        row.finish()
    }

    /// These slots and then a dirt.
    pub fn dirty(&self) -> Self {
        let mut row = Row::default();
        row.append(Variance::Co, self);
        row.push(Sort::Dirt);
        row.finish()
    }

    /// The slots of a function or a handler. An input belongs to the innermost arrow that takes it.
    pub fn arrow(from: &[Slot], to: &[Slot]) -> Self {
        let mut row = Row::default();
        row.append(Variance::Contra, from);
        row.append(Variance::Co, to);
        let (whole, mut has_input) = (0..row.len() as u32, false);
        for slot in &mut row.0[..from.len()] {
            if slot.variance == Variance::Contra && slot.binds.is_none() {
                (slot.binds, has_input) = (Some(whole.clone()), true);
            }
        }
        if has_input {
            row.0.iter_mut().for_each(|slot| slot.within = whole.clone());
        }
        row.finish()
    }

    /// Whether the slot is an input of the arrow that these slots make up.
    pub fn is_input(&self, slot: &Slot) -> bool {
        slot.binds == Some(0..self.len() as u32)
    }
}

impl Deref for Slots {
    type Target = [Slot];

    fn deref(&self) -> &[Slot] {
        &self.0
    }
}

/// Slots under construction.
#[derive(Default)]
pub struct Row(Vec<Slot>);

impl Row {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, sort: Sort) {
        self.0.push(Slot { sort, variance: Variance::Co, binds: None, within: 0..0 });
    }

    pub fn append(&mut self, variance: Variance, part: &[Slot]) {
        let offset = self.0.len() as u32;
        let moved = |range: &Range<u32>| range.start + offset..range.end + offset;
        for slot in part {
            self.0.push(Slot {
                sort: slot.sort,
                variance: variance.of(slot.variance),
                binds: slot.binds.as_ref().map(moved),
                within: if slot.within.is_empty() { 0..0 } else { moved(&slot.within) },
            });
        }
    }

    pub fn finish(self) -> Slots {
        Slots(self.0.into())
    }
}
