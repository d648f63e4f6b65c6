//! The members of one set, without those that others cover.

use std::ops::Deref;

use crate::effects::member::{Guard, Member};
use crate::effects::trail::Trail;

/// Members that differ only in their guards, which one set tells apart. Past it, a new one keeps
/// only the guards that they share, which removes less and so is sound.
const PATHS: usize = 32;

/// A member, whose guards are in order, and how it got into a set.
#[derive(Clone, Debug)]
pub struct Fact {
    pub member: Member,
    pub trail: Trail,
}

/// In the order of their origins and operations.
#[derive(Clone, Default)]
pub struct Facts(Vec<Fact>);

impl Facts {
    /// Adds the fact, perhaps with fewer guards, unless it says nothing new.
    pub fn insert(&mut self, fact: &mut Fact) -> bool {
        let key = |fact: &Fact| (fact.member.origin, fact.member.operation);
        let start = self.0.partition_point(|other| key(other) < key(fact));
        let count = self.0[start..].iter().take_while(|other| key(other) == key(fact)).count();
        let alike = || self.0[start..start + count].iter().map(|other| &other.member.guards);
        let guards = &mut fact.member.guards;
        if alike().any(|other| is_subset(other, guards)) {
            return false;
        }
        if count >= PATHS && guards.len() > 1 {
            guards.retain(|guard| alike().all(|other| other.contains(guard)));
        }
        let covered = |other: &mut Fact| is_subset(guards, &other.member.guards);
        self.0.extract_if(start..start + count, covered).for_each(drop);
        self.0.insert(start, fact.clone());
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
