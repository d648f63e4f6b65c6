//! Which of a module's private types Rust holds in Eff's form, without converting them.
//!
//! A module and those that use it apply the same rule to its phrases, so they agree.

use base::typed::{self, Phrase, Term, TermKind, TypeId};
use indexmap::IndexSet;

use super::{Declarations, Shape};

impl Declarations {
    /// They are those that can be of any size, unless they hold Rust values or a block can open them.
    pub(super) fn find_private(&mut self, source: &typed::Program) {
        let mut found: IndexSet<_> =
            self.0.ids().filter(|&id| self.may_be_held(source, id)).collect();
        if found.is_empty() {
            return;
        }
        for (block, skeleton) in seen_by_blocks(source) {
            for id in self.reached(&self.of(source, skeleton)) {
                if self[id].import == source.import_at(block.span) {
                    found.swap_remove(&id);
                }
            }
        }
        for id in found {
            self.0[id].is_held = true;
        }
    }

    fn may_be_held(&self, source: &typed::Program, id: TypeId) -> bool {
        let declared = &self[id];
        let is_in_module = declared.import.is_some() || source.module.is_some();
        let grows = |&id: &TypeId| {
            let mut grows = self[id].is_recursive;
            for field in self[id].form.variants().concat() {
                field.each(&mut |it| grows |= matches!(it, Shape::List(_) | Shape::Collection(..)));
            }
            grows
        };
        is_in_module
            && !declared.span.in_prelude()
            && declared.export.is_none()
            && declared.sealed.is_none()
            && declared.opaque.is_empty()
            && self.reached(&Shape::Declared(id, Vec::new())).iter().any(grows)
    }

    /// The declared types in the shape, and those that they mention.
    pub fn reached(&self, shape: &Shape) -> IndexSet<TypeId> {
        let (mut found, mut pending) = (IndexSet::new(), vec![shape]);
        while let Some(shape) = pending.pop() {
            pending.extend(shape.parts());
            if let Shape::Declared(id, _) = *shape
                && found.insert(id)
            {
                pending.extend(self[id].form.variants().concat());
            }
        }
        found
    }
}

/// Each Rust block, with the type of its result and with that of each variable that it sees.
fn seen_by_blocks(source: &typed::Program) -> Vec<(&Term, typed::SkeletonId)> {
    let (mut seen, mut pending) = (Vec::new(), Vec::new());
    for phrase in &source.phrases {
        // Another module's terms and laws are not here to be looked at.
        if let Phrase::Let { definition, .. } = phrase {
            pending.extend(definition.bindings.iter().map(|binding| &binding.term));
        }
    }
    while let Some(term) = pending.pop() {
        if let TermKind::Rust(_, variables) = &term.kind {
            seen.extend(variables.iter().chain([term]).map(|it| (term, it.skeleton)));
        }
        term.for_each_child(&mut |child| pending.push(child));
    }
    seen
}
