//! What names mean: the program's own first, then those of the modules that it uses, then the prelude's.

use std::mem::{replace, take};

use base::collections::*;
use base::source::Span;
use base::typed::{LabelId, OperationId, Phrase, TypeId, VarId};

use super::Infer;
use super::store::Ty;
use crate::prelude::PRELUDE;
use crate::syntax::ast::Name;

/// Names that are bound and forgotten in the order of a stack.
pub struct Scope<'a, T> {
    visible: Map<&'a str, T>,
    /// Each name that was bound, with what it hid.
    trail: Vec<(&'a str, Option<T>)>,
}

impl<T> Default for Scope<'_, T> {
    fn default() -> Self {
        Self { visible: Map::new(), trail: Vec::new() }
    }
}

impl<'a, T: Copy> Scope<'a, T> {
    pub fn get(&self, name: &str) -> Option<T> {
        self.visible.get(name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.visible.keys().copied()
    }

    pub fn bind(&mut self, name: &'a str, meaning: T) {
        self.trail.push((name, self.visible.insert(name, meaning)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets what has been bound since the mark.
    pub fn leave(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((name, hidden)) = self.trail.pop()
        {
            match hidden {
                Some(meaning) => self.visible.insert(name, meaning),
                None => self.visible.remove(name),
            };
        }
    }
}

#[derive(Clone, Copy)]
pub enum TypeName {
    Ground(Ty),
    Declared(TypeId),
    /// An index into [`Infer::abbreviations`].
    Abbreviation(usize),
}

/// The names that type declarations introduce.
#[derive(Default)]
pub struct Declared<'a> {
    pub types: Names<'a, TypeName>,
    pub labels: Names<'a, LabelId>,
    /// Each field's record, and its place there.
    pub fields: Names<'a, (TypeId, usize)>,
    /// Those of `effect Name : ...` too, which start with a capital.
    pub operations: Names<'a, OperationId>,
}

/// Each name with its declaration and its meaning.
pub type Names<'a, T> = Map<&'a str, (Span, T)>;

/// Picks one sort of name out of [`Declared`].
pub type Sort<'a, T> = for<'d> fn(&'d mut Declared<'a>) -> &'d mut Names<'a, T>;

impl<'a> Infer<'a> {
    pub(super) fn lookup<T: Copy>(&mut self, sort: Sort<'a, T>, name: &Name) -> Option<T> {
        if self.gaps.any && !name.span.in_prelude() && self.gaps.has_lost(&name.text) {
            self.give_up(name.span);
            return None;
        }
        let own = sort(&mut self.own).get(&*name.text);
        let own = own
            .or_else(|| sort(&mut self.imported).get(&*name.text))
            .filter(|_| !name.span.in_prelude());
        own.or_else(|| sort(&mut self.prelude).get(&*name.text)).map(|(_, meaning)| *meaning)
    }

    /// Declares a name, and returns an earlier declaration of it on the same side of the prelude.
    pub(super) fn declare<T>(
        &mut self,
        sort: Sort<'a, T>,
        name: &'a Name,
        meaning: T,
    ) -> Option<Span> {
        let declared = if name.span.in_prelude() { &mut self.prelude } else { &mut self.own };
        sort(declared).insert(&name.text, (name.span, meaning)).map(|(earlier, _)| earlier)
    }

    pub(super) fn lookup_var(&mut self, name: &'a str) -> Option<VarId> {
        self.scope.get(name).or_else(|| self.reach(name))
    }

    /// A variable of the prelude, whose definition is checked the first time that it is needed.
    pub(super) fn reach(&mut self, name: &'a str) -> Option<VarId> {
        if let Some(&var) = self.reached.get(name) {
            return Some(var);
        }
        let definition = &PRELUDE.definition(name)?.syntax;
        let outer = (
            take(&mut self.scope),
            take(&mut self.type_variables),
            replace(&mut self.store.level, 0),
        );
        let definition = self.definition(definition);
        let var = self.scope.get(name)?;
        (self.scope, self.type_variables, self.store.level) = outer;
        self.prelude_phrases.push(Phrase::Let { definition, export: None });
        self.reached.insert(name, var);
        Some(var)
    }
}
