//! What the resolver writes down for an editor, and the holes that it leaves at an editor's request.

use std::collections::{HashMap, HashSet};

use base::source::{SourceId, Span};
use base::typed::{Ground, Literal, Primitive, VarId};

use super::Resolver;
use super::error::Namespace;
pub use super::names::Item;
use super::tree::{Name, Term, TermKind, TypeKind, TypeName};
use crate::syntax::ast;

/// Apart from `holes`, `parts` and `failed`, these are about the main source alone.
#[derive(Default)]
pub struct Notes {
    /// The terms, types and dirts to leave out. A hole has any type and no dirt.
    pub holes: HashSet<Span>,
    /// Each term, type and dirt.
    pub parts: Vec<Span>,
    /// The terms that have an error in a name, reported or not.
    pub failed: Vec<Span>,
    /// What each name means, unless that depends on a type.
    pub mentions: Vec<(Span, Item)>,
    /// The names of the prelude that are called as the primitives they stand for.
    pub primitives: Vec<Name>,
    /// Where a type or a member is wanted.
    pub wanted: Vec<(Span, Namespace)>,
    /// Where each term starts, with the last variable that was bound around it.
    pub scopes: Vec<(u32, Option<VarId>)>,
    /// For each of those variables, the one before it.
    pub outer: HashMap<VarId, Option<VarId>>,
    /// All else that needs no qualifier at the end, but for the prelude's variables.
    pub names: Vec<Item>,
    /// What can follow each qualifier.
    pub modules: Vec<(String, Vec<Item>)>,
}

impl<'a> Resolver<'a> {
    fn notes_at(&mut self, span: Span) -> Option<&mut Notes> {
        self.notes.as_mut().filter(|_| span.source == SourceId::MAIN)
    }

    /// Passes on what a name has been found to mean.
    pub(super) fn mention<T: Copy>(
        &mut self,
        name: &Name,
        meaning: Option<T>,
        item: fn(T) -> Item,
    ) -> Option<T> {
        if let Some(notes) = self.notes_at(name.span) {
            notes.mentions.extend(meaning.map(|meaning| (name.span, item(meaning))));
        }
        meaning
    }

    pub(super) fn mention_primitive(&mut self, name: &Name) {
        if let Some(notes) = self.notes_at(name.span) {
            notes.primitives.push(name.clone());
        }
    }

    pub(super) fn want(&mut self, span: Span, namespace: Namespace) {
        if let Some(notes) = self.notes_at(span) {
            notes.wanted.push((span, namespace));
        }
    }

    /// Notes a part of the program, and says whether it is to be left out.
    pub(super) fn is_hole(&mut self, span: Span) -> bool {
        self.notes.as_mut().is_some_and(|notes| {
            notes.parts.push(span);
            notes.holes.contains(&span)
        })
    }

    /// Resolves a term for an editor.
    pub(super) fn noted_term(&mut self, term: &'a ast::Term) -> Term {
        let span = term.span;
        self.note_scope(span);
        if self.is_hole(span) {
            return self.term_hole(span);
        }
        let kind = self.term_kind(term);
        if let (Some(notes), TermKind::Error(_)) = (&mut self.notes, &kind) {
            notes.failed.push(span);
        }
        Term { span, kind }
    }

    fn note_scope(&mut self, span: Span) {
        let Some(notes) = self.notes.as_mut().filter(|_| span.source == SourceId::MAIN) else {
            return;
        };
        let mut bound = self.scope.variables.latest_first().peekable();
        notes.scopes.push((span.start, bound.peek().copied()));
        while let Some(var) = bound.next()
            && notes.outer.insert(var, bound.peek().copied()).is_none()
        {}
    }

    /// `match %panic "" with`, which the later stages need know nothing more about.
    fn term_hole(&mut self, span: Span) -> Term {
        self.reach_primitive(Primitive::Panic);
        let name = Name { text: String::new(), span, mark: crate::syntax::token::Mark::NONE };
        let message = Term { span, kind: TermKind::Literal(Literal::String(String::new())) };
        let panic = Term { span, kind: TermKind::Primitive(Primitive::Panic, name, vec![message]) };
        Term { span, kind: TermKind::Match(panic.into(), Vec::new()) }
    }

    pub(super) fn type_hole(&self) -> TypeKind {
        match self.scope.type_variables.is_closed {
            true => TypeKind::Named(TypeName::Ground(Ground::Unit), None),
            false => TypeKind::Inferred,
        }
    }

    /// Called when the last module is resolved.
    pub(super) fn note_names(&mut self) {
        let Some(notes) = &mut self.notes else { return };
        let candidates = &self.definitions.candidates;
        notes.names = self.scope.names.items(candidates);
        let modules = self.scope.qualifiers.iter();
        notes.modules =
            modules.map(|(&name, it)| (name.into(), it.names.items(candidates))).collect();
    }
}
