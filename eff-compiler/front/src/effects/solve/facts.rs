//! The members of one set, without those that others cover.

use std::ops::{Deref, Range};

use base::limits;

use crate::effects::member::{Guard, Member};
use crate::effects::trail::Trail;

/// A member, whose guards are in order, and how it got into a set.
#[derive(Clone, Debug)]
pub struct Fact {
    pub member: Member,
    pub trail: Trail,
}

/// What solving has cost.
#[derive(Default)]
pub struct Effort {
    pub steps: usize,
    /// Whether there were more ways through unknown functions than a set tells apart.
    pub lost_passages: bool,
}

/// In the order of their origins and operations.
#[derive(Clone, Default)]
pub struct Facts(Vec<Fact>);

impl Facts {
    /// The members that differ from this one only in their guards.
    fn alike(&self, member: &Member) -> Range<usize> {
        let (key, own) = (
            |fact: &Fact| (fact.member.origin, fact.member.operation),
            (member.origin, member.operation),
        );
        let start = self.0.partition_point(|other| key(other) < own);
        start..start + self.0[start..].iter().take_while(|other| key(other) == own).count()
    }

    /// Adds the fact, perhaps with fewer guards, unless it says nothing new.
    pub fn insert(&mut self, fact: &mut Fact, effort: &mut Effort) -> bool {
        let place = self.alike(&fact.member);
        // A search in a large set misses the cache.
        effort.steps += 1 + self.0.len().max(1).ilog2() as usize / 4 + place.len() / 2;
        let alike = || self.0[place.clone()].iter().map(|other| &other.member.guards);
        if alike().any(|other| is_subset(other, &fact.member.guards)) {
            return false;
        }
        let is_crowded = place.len() >= limits::GUARDED_MEMBERS && fact.member.guards.len() > 1;
        effort.lost_passages |= is_crowded && fact.member.passages().next().is_some();
        let guards = &mut fact.member.guards;
        if is_crowded {
            guards.retain(|guard| alike().all(|other| other.contains(guard)));
        }
        let covered = |other: &mut Fact| is_subset(guards, &other.member.guards);
        self.0.extract_if(place.clone(), covered).for_each(drop);
        self.0.insert(place.start, fact.clone());
        true
    }
}

impl Deref for Facts {
    type Target = [Fact];

    fn deref(&self) -> &[Fact] {
        &self.0
    }
}

impl IntoIterator for Facts {
    type Item = Fact;
    type IntoIter = std::vec::IntoIter<Fact>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

pub fn is_subset(few: &[Guard], many: &[Guard]) -> bool {
    few.iter().all(|guard| many.binary_search(guard).is_ok())
}
