//! Other modules: what each shares, and how its names come into scope.

use std::collections::HashSet;
use std::mem::take;

use base::typed::Export;

use super::Resolver;
use super::names::{Defined, Item, Names};
use super::tree::Audience;
use crate::syntax::archive::Use;

/// What can stand after one name and a dot.
#[derive(Default)]
pub struct Qualifier<'a> {
    pub names: Names<'a>,
    /// What the module has and does not share with this one.
    pub hidden: Vec<Defined<'a>>,
}

impl<'a> Resolver<'a> {
    /// Brings a module's names into scope, over those of earlier modules.
    pub(super) fn open(&mut self, used: &'a Use) {
        let through = Some(self.definitions.uses.push(used.qualifier.clone()));
        let qualifier = self.scope.qualifiers.entry(&used.qualifier).or_default();
        let candidates = &mut self.definitions.candidates;
        for &defined in &self.interfaces[used.id.as_str()] {
            if !defined.audience.includes(self.scope.place) {
                qualifier.hidden.push(defined);
                continue;
            }
            qualifier.names.add(defined.name, defined.item, through, candidates);
            if used.is_open {
                self.scope.names.add(defined.name, defined.item, through, candidates);
            }
        }
    }

    /// Ends a module. Of its items with one name, the last is the one that others see.
    pub(super) fn close(&mut self, id: &'a str) {
        let (mut interface, mut seen) = (take(&mut self.scope.defined), HashSet::new());
        interface.reverse();
        interface.retain(|Defined { name, item, .. }| {
            matches!(item, Item::Member(..)) || seen.insert((item.namespace(), *name))
        });
        interface.reverse();
        self.interfaces.insert(id, interface);
    }

    pub(super) fn audience(&self, export: Option<&Export>) -> Audience {
        match export {
            None => Audience::Module(self.scope.place.module),
            Some(Export { restriction: Some(_), .. }) => Audience::Crate(self.scope.place.home),
            Some(_) => Audience::Everyone,
        }
    }

    /// Records an item of the current module. A variable is bound apart from this.
    pub(super) fn define(&mut self, name: &'a str, item: Item, audience: Audience) {
        self.scope.defined.push(Defined { name, item, audience });
        if let Item::Member(namespace, owner, _) = item {
            self.owners.insert((namespace, name), owner);
        }
        if !matches!(item, Item::Variable(_)) {
            self.scope.names.add(name, item, None, &mut self.definitions.candidates);
        }
    }
}
