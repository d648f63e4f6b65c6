//! The phrases of a module.

use std::mem::take;

use base::typed::{Attributes, Export, VarId};

use super::Resolver;
use super::error::{Hint, NameError, Namespace, Role};
use super::names::Item;
use super::tree::*;
use super::types::TypeVariables;
use crate::prelude::PRELUDE;
use crate::syntax::ast;
use crate::syntax::token::Mark;

impl<'a> Resolver<'a> {
    /// Gives each fixed instance its variable, so that earlier types can name it.
    pub(super) fn announce_instances(&mut self, phrases: &'a [ast::Phrase]) {
        for phrase in phrases {
            if let ast::PhraseKind::Instance(ast::Member { name, .. })
            | ast::PhraseKind::Effect(ast::Member { name, .. }) = &phrase.kind
                && !self.scope.instances.contains_key(name.text.as_str())
            {
                let var = self.new_var(name, VarKind::Instance);
                self.scope.instances.insert(&name.text, var);
            }
        }
    }

    /// The variable that was announced for a declaration, or another if that repeats an earlier one.
    fn announced(&mut self, role: Role, name: &Name, attributes: &Attributes) -> VarId {
        let mut var = self.scope.instances[name.text.as_str()];
        let first = self.definitions.vars[var].name.span;
        if first != name.span {
            self.report(name.span, NameError::DeclaredTwice { role, name: &name.text, first });
            var = self.new_var(name, VarKind::Instance);
        }
        self.definitions.vars[var].attributes = attributes.clone();
        var
    }

    pub(super) fn phrase(&mut self, phrase: &'a ast::Phrase, index: usize) -> Phrase {
        let (export, first) = (phrase.export.as_ref(), self.definitions.vars.next_id());
        self.scope.type_variables = TypeVariables::default();
        let kind = match &phrase.kind {
            ast::PhraseKind::Types(group) => {
                let heads = self.type_heads(group, export);
                PhraseKind::Types(self.type_bodies(group, heads))
            }
            ast::PhraseKind::Effect(effect) => {
                let var =
                    self.announced(Role::In(Namespace::Effect), &effect.name, &effect.attributes);
                PhraseKind::Effect(var, self.effect_declaration(var, effect, export))
            }
            ast::PhraseKind::Instance(ast::Member { name, ty, attributes }) => {
                let (ty, var) = (self.ty(ty), self.announced(Role::Instance, name, attributes));
                self.scope.variables.bind(&name.text, name.mark, var, true);
                self.define(&name.text, Item::Variable(var), Audience::Everyone);
                PhraseKind::Instance(var, ty)
            }
            ast::PhraseKind::Let(definition) => self.top_let(definition, export),
            ast::PhraseKind::Term(term) => PhraseKind::Term(self.term(term)),
            ast::PhraseKind::TypeOf(term) => PhraseKind::TypeOf(self.term(term)),
            ast::PhraseKind::Law(law) => PhraseKind::Law(self.law(law)),
            ast::PhraseKind::Broken(remains) => {
                self.give_up();
                self.log.gaps.nameless += usize::from(remains.lacks_name);
                for name in &remains.variables {
                    self.intend(name, phrase);
                }
                PhraseKind::Error
            }
            ast::PhraseKind::Use(..) | ast::PhraseKind::Levels(_) => {
                unreachable!("the reader has taken these out")
            }
        };
        self.log.faults.outdented = phrase.outdented;
        if let Some(name) = &phrase.like_definition {
            if phrase.outdented == Some(name.span) {
                self.log.gaps.run_on.insert(&name.text, index);
            }
            self.like_definition(name, phrase, first);
        }
        Phrase { kind, faults: take(&mut self.log.faults) }
    }

    fn top_let(&mut self, definition: &'a ast::Definition, export: Option<&Export>) -> PhraseKind {
        let depth = self.scope.variables.depth();
        let resolved = self.definition(definition, true);
        let audience = self.audience(export);
        for (name, &var) in self.scope.variables.since(depth).into_iter().zip(&resolved.bound) {
            self.define(name, Item::Variable(var), audience);
        }
        PhraseKind::Let(resolved, export.cloned())
    }

    fn law(&mut self, law: &'a ast::Law) -> Law {
        let mut laws = take(&mut self.scope.laws);
        self.declare_once(Role::Law, &law.name, &mut laws);
        self.scope.laws = laws;
        let (depth, mut parameters) = (self.scope.variables.depth(), Vec::new());
        for (name, ty) in &law.parameters {
            let dirty = self.dirty(ty);
            let kind = if dirty.dirt.is_some() { VarKind::Computation } else { VarKind::Plain };
            let var = self.new_var(name, kind);
            self.scope.variables.bind(&name.text, name.mark, var, false);
            parameters.push((var, dirty));
        }
        let (left, right) = (self.term(&law.left), self.term(&law.right));
        self.scope.variables.leave(depth);
        Law { name: law.name.clone(), parameters, left, right }
    }

    /// Binds a variable that a phrase with an error may have been meant to define.
    fn intend(&mut self, name: &'a str, phrase: &ast::Phrase) {
        let binder = Name { text: name.into(), span: phrase.span, mark: Mark::NONE };
        let var = self.new_var(&binder, VarKind::Plain);
        self.scope.variables.bind(name, Mark::NONE, var, true);
        self.log.faults.intended.push(var);
    }

    /// For a phrase with a line that starts `name x y =`. Its own variables start at `first`.
    fn like_definition(&mut self, name: &'a Name, phrase: &ast::Phrase, first: VarId) {
        let (text, known) = (name.text.as_str(), self.peek_variable(name));
        if !self.log.faults.any {
            self.log.faults.redefined = known.or(self.prelude.variables.get(text).copied());
            return;
        }
        let mut own = self.definitions.vars.rows().skip(first.0 as usize);
        let is_known = known.is_some()
            || PRELUDE.definition(text).is_some()
            || own.any(|var| var.name.text == text && !var.name.span.in_prelude());
        if !is_known && !self.log.faults.errors.is_empty() {
            self.log.faults.blame_missing_let(phrase);
        }
        self.intend(text, phrase);
    }
}

impl Faults {
    /// Makes it the phrase's one error that its line like a definition has no `let`.
    pub(super) fn blame_missing_let(&mut self, phrase: &ast::Phrase) {
        let role = Role::In(Namespace::Variable);
        let error =
            |name: &Name| NameError::Unknown(role, &name.text, Some(Hint::NeedsLet)).at(name.span);
        self.errors = phrase.like_definition.iter().map(error).collect();
        (self.any, self.is_misread, self.outdented) = (true, true, None);
    }
}
