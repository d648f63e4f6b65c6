//! Structural subtyping (section 4.1). The types of one skeleton form a lattice.

use std::collections::BTreeSet;

use crate::terms::{Dirty, Type};

impl Type {
    /// `self ≤ other`.
    pub fn is_subtype(&self, other: &Type) -> bool {
        match (self, other) {
            (Self::Function(f), Self::Function(g)) => g.0.is_subtype(&f.0) && f.1.is_subtype(&g.1),
            (Self::Handler(h), Self::Handler(g)) => g.0.is_subtype(&h.0) && h.1.is_subtype(&g.1),
            (Self::Effect(e, r), Self::Effect(f, s)) => e == f && r.is_subset(s),
            _ => self == other,
        }
    }

    /// The least upper bound if `upper`, and otherwise the greatest lower bound.
    fn bound(&self, other: &Type, upper: bool) -> Option<Type> {
        match (self, other) {
            (Self::Function(f), Self::Function(g)) => {
                Some(Self::function(f.0.bound(&g.0, !upper)?, f.1.bound(&g.1, upper)?))
            }
            (Self::Handler(h), Self::Handler(g)) => {
                Some(Self::handler(h.0.bound(&g.0, !upper)?, h.1.bound(&g.1, upper)?))
            }
            (Self::Effect(e, r), Self::Effect(f, s)) if e == f => {
                Some(Self::Effect(*e, bound(r, s, upper)))
            }
            _ => (self == other).then(|| self.clone()),
        }
    }
}

impl Dirty {
    /// `self ≤ other`.
    pub fn is_subtype(&self, other: &Dirty) -> bool {
        self.ty.is_subtype(&other.ty) && self.dirt.is_subset(&other.dirt)
    }

    /// The least type above both, if they have the same skeleton.
    pub fn join(&self, other: &Dirty) -> Option<Dirty> {
        self.bound(other, true)
    }

    fn bound(&self, other: &Dirty, upper: bool) -> Option<Dirty> {
        Some(self.ty.bound(&other.ty, upper)?.dirty(bound(&self.dirt, &other.dirt, upper)))
    }
}

fn bound<T: Ord + Clone>(first: &BTreeSet<T>, second: &BTreeSet<T>, upper: bool) -> BTreeSet<T> {
    if upper { first | second } else { first & second }
}
