//! Tables from names to what is declared under them.

use std::collections::HashMap;

use base::table::Table;
use base::typed::{TypeId, VarId};

use super::error::Namespace;
use super::tree::{Audience, Candidate, CandidateId, TypeName, UseId};

/// Something that has a name at the top level of a module.
#[derive(Clone, Copy)]
pub enum Item {
    Variable(VarId),
    Effect(VarId),
    Type(TypeName),
    /// A label, a field or an operation, by its type and its place there.
    Member(Namespace, TypeId, usize),
}

impl Item {
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Variable(_) => Namespace::Variable,
            Self::Effect(_) => Namespace::Effect,
            Self::Type(_) => Namespace::Type,
            Self::Member(namespace, ..) => namespace,
        }
    }
}

/// An item that a module defines.
#[derive(Clone, Copy)]
pub struct Defined<'a> {
    pub name: &'a str,
    pub item: Item,
    pub audience: Audience,
}

#[derive(Clone, Copy)]
pub struct Entry<T> {
    pub meaning: T,
    /// What brought it into scope, unless it is the module's own or the prelude's.
    pub through: Option<UseId>,
    /// What brought in another meaning, which this one hides.
    pub rival: Option<UseId>,
}

pub type Entries<'a, T> = HashMap<&'a str, Entry<T>>;

/// A later item hides an earlier one of its name, but a later member only comes first.
#[derive(Clone, Default)]
pub struct Names<'a> {
    pub variables: Entries<'a, VarId>,
    pub effects: Entries<'a, VarId>,
    pub types: Entries<'a, TypeName>,
    pub members: HashMap<(Namespace, &'a str), CandidateId>,
}

impl<'a> Names<'a> {
    pub fn add(
        &mut self,
        name: &'a str,
        item: Item,
        through: Option<UseId>,
        candidates: &mut Table<CandidateId, Candidate>,
    ) {
        match item {
            Item::Variable(var) => hide(&mut self.variables, name, var, through),
            Item::Effect(var) => hide(&mut self.effects, name, var, through),
            Item::Type(ty) => hide(&mut self.types, name, ty, through),
            Item::Member(namespace, owner, index) => {
                let earlier = self.members.insert((namespace, name), candidates.next_id());
                candidates.push(Candidate { owner, index, through, earlier });
            }
        }
    }

    pub fn has(&self, namespace: Namespace, name: &str) -> bool {
        match namespace {
            Namespace::Variable => self.variables.contains_key(name),
            Namespace::Effect => self.effects.contains_key(name),
            Namespace::Type => self.types.contains_key(name),
            _ => self.members.contains_key(&(namespace, name)),
        }
    }

    /// What each name means, in no order. Of members with one name, it gives the latest.
    pub fn items(&self, candidates: &Table<CandidateId, Candidate>) -> Vec<Item> {
        let mut items = Vec::new();
        items.extend(self.variables.values().map(|entry| Item::Variable(entry.meaning)));
        items.extend(self.effects.values().map(|entry| Item::Effect(entry.meaning)));
        items.extend(self.types.values().map(|entry| Item::Type(entry.meaning)));
        for (&(namespace, _), &id) in &self.members {
            items.push(Item::Member(namespace, candidates[id].owner, candidates[id].index));
        }
        items
    }

    pub fn all(&self, namespace: Namespace) -> Vec<&'a str> {
        match namespace {
            Namespace::Variable => self.variables.keys().copied().collect(),
            Namespace::Effect => self.effects.keys().copied().collect(),
            Namespace::Type => self.types.keys().copied().collect(),
            _ => self.members.keys().filter(|key| key.0 == namespace).map(|key| key.1).collect(),
        }
    }
}

fn hide<'a, T: Copy + PartialEq>(
    entries: &mut Entries<'a, T>,
    name: &'a str,
    meaning: T,
    through: Option<UseId>,
) {
    let rival = entries
        .get(name)
        .filter(|_| through.is_some())
        .and_then(|hidden| if hidden.meaning == meaning { hidden.rival } else { hidden.through });
    entries.insert(name, Entry { meaning, through, rival });
}
