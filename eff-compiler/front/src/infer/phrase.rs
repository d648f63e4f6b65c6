//! The phrases of a program.

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::typed::*;

use super::Infer;
use super::annotation::TypeVariables;
use super::store::{Exhausted, UNIT};
use super::unknown::unknown_error;
use crate::syntax::ast::{self, Name, PhraseKind};

impl<'a> Infer<'a> {
    /// Gives each fixed instance its variable, so that earlier types can name it.
    pub(super) fn announce_instances(&mut self, phrases: &'a [ast::Phrase]) {
        for phrase in phrases {
            let (name, sort) = match &phrase.kind {
                PhraseKind::Instance(name, _) => (name, "instance"),
                PhraseKind::Effect(operation) => (&operation.name, "effect"),
                _ => continue,
            };
            let ty = self.store.fresh_global();
            let var = self.new_var(&name.text, name.span, ty);
            let first = *self.instances.get_or_insert(&name.text, var);
            if first != var {
                self.declared_twice(sort, name, self.program.vars[first].span);
            }
        }
    }

    /// The variable that was announced for a declaration, unless that repeats an earlier one.
    pub(super) fn announced(&self, name: &Name) -> Option<VarId> {
        Some(self.instances[&*name.text]).filter(|&var| self.program.vars[var].span == name.span)
    }

    pub(super) fn declared_twice(&mut self, sort: &str, name: &Name, first: Span) {
        let message = format!("the {sort} `{}` is declared twice", name.text);
        let error = Diagnostic::error(name.span, message).note(first, "the first is here");
        self.report(error.help("rename one of them"));
    }

    pub(super) fn phrase(&mut self, phrase: &'a ast::Phrase) {
        let (errors, faults, vars) = (self.errors.len(), self.faults(), self.program.vars.len());
        let export = phrase.export.clone();
        self.type_variables = TypeVariables::default();
        match &phrase.kind {
            PhraseKind::Types(types) => self.declare_types(types, export),
            PhraseKind::Effect(operation) => self.declare_effect(operation, export),
            PhraseKind::Instance(name, ty) => self.instance(name, ty),
            PhraseKind::Let(definition) => {
                let definition = self.definition(definition);
                self.program.phrases.push(Phrase::Let { definition, export });
            }
            PhraseKind::Term(term) => {
                let term = self.any_term(term);
                self.program.phrases.push(Phrase::Term(term));
            }
            PhraseKind::Law(law) => self.law(law),
            PhraseKind::Broken(remains) => self.assume(remains, phrase.span),
            PhraseKind::Use(_) => unreachable!("files are spliced before inference"),
        }
        self.misread = false;
        if self.errors.len() > errors
            && let Some(cause) = self.sole_cause(phrase, errors, vars)
        {
            self.errors.truncate(errors);
            self.errors.push(cause);
        }
        let is_faulty = self.faults() > faults || matches!(phrase.kind, PhraseKind::Broken(_));
        if is_faulty && let Some(name) = &phrase.like_definition {
            self.assume_variable(&name.text, name.span);
        }
        if let Some(limit) = self.store.exhausted() {
            self.errors.push(too_large(limit, self.place));
        }
    }

    /// The one error to give, if the phrase's layout shows that it is misread. Its own errors and
    /// variables start at these indices.
    fn sole_cause(
        &mut self,
        phrase: &'a ast::Phrase,
        errors: usize,
        vars: usize,
    ) -> Option<Diagnostic> {
        if let Some(name @ Name { text, .. }) = &phrase.like_definition
            && self.lookup_var(text).is_none()
            && !self.program.vars.rows_mut().skip(vars).any(|var| var.name == *text)
        {
            let error = unknown_error("name", name);
            return Some(error.help(format!("to define it, write `let {text} ...`")));
        }
        phrase.outdented?;
        Some(self.errors[errors].clone().after_missing_separator(phrase.outdented))
    }

    fn instance(&mut self, name: &'a Name, ty: &'a ast::Type) {
        let annotation = self.annotation(ty);
        self.effect_of(annotation.skeleton, ty.span);
        let Some(var) = self.announced(name) else { return };
        self.expect(ty.span, self.program.vars[var].skeleton, annotation.skeleton);
        self.scope.bind(&name.text, var);
        self.program.instances.push(Instance { var, annotation });
    }

    fn law(&mut self, law: &'a ast::Law) {
        if let Some(first) = self.laws.insert(&law.name.text, law.name.span) {
            self.declared_twice("law", &law.name, first);
        }
        let mark = self.scope.mark();
        let mut parameters = Vec::new();
        for (name, ty) in &law.parameters {
            let annotation = self.dirty(ty);
            let var = self.new_var(&name.text, name.span, annotation.ty.skeleton);
            if annotation.dirt.is_some() {
                self.program.vars[var].skeleton = self.store.function(UNIT, annotation.ty.skeleton);
                self.computations.insert(var);
            }
            self.scope.bind(&name.text, var);
            parameters.push(LawParameter { var, annotation });
        }
        let left = self.any_term(&law.left);
        let right = self.term(&law.right, left.skeleton);
        self.scope.leave(mark);
        let (name, span) = (law.name.text.clone(), law.name.span);
        self.program.phrases.push(Phrase::Law(Law { name, span, parameters, left, right }));
    }
}

pub fn too_large(limit: Exhausted, span: Span) -> Diagnostic {
    let message = match limit {
        Exhausted::Size => {
            format!("a type here grows over the limit of {} parts", limits::TYPE_SIZE)
        }
        Exhausted::Depth(levels) => {
            format!("a type here is nested over the limit of {levels} levels")
        }
        Exhausted::Steps => format!(
            "the program's types are so large that inference goes over the limit of {} steps here",
            limits::TYPE_STEPS
        ),
    };
    Diagnostic::error(span, message).help("declare a variant or a record for a part that repeats")
}
