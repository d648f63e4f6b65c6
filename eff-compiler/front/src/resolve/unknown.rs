//! Names that mean nothing, and guesses at what was meant.

use base::limits;
use base::typed::Ground;

use super::error::{Hint, NameError, Namespace, Role};
use super::lookup::Named;
use super::spelling::nearest;
use super::tree::{Audience, Name};
use super::{Resolver, builtin};
use crate::prelude::PRELUDE;
use crate::syntax::ast::{self, PatternKind, PhraseKind, TermKind};
use crate::syntax::token::starts_name;

impl<'a> Resolver<'a> {
    /// Reports each unknown name once.
    pub(super) fn unknown<T>(&mut self, role: Role, path: Named<'a>) -> Option<T> {
        let (span, text) = (path.name.span, path.name.text.as_str());
        self.log.faults.any = true;
        if let Some(module) = path.module {
            self.not_in_module(role, module, path.name);
        } else if self.log.gaps.excuses(text) {
            self.give_up();
        } else if self.wants_errors() {
            if self.log.unknown.insert((role, text)) {
                let hint = self.hint(role, path.name);
                self.report(span, NameError::Unknown(role, text, hint));
            }
            let is_foreign = matches!(text, "//" | "/*" | "fn" | "println");
            if role == Role::In(Namespace::Variable) && (is_foreign || self.lacks_in(text)) {
                self.give_up();
            }
        }
        None
    }

    fn not_in_module(&mut self, role: Role, module: &'a Name, name: &Name) {
        let (span, text) = (module.span.to(name.span), name.text.as_str());
        if !self.wants_errors() {
            return;
        }
        let Some(qualifier) = self.scope.qualifiers.get(module.text.as_str()) else {
            if PRELUDE.members(&module.text).next().is_some() {
                let (module, hint) = (&*module.text, guess(text, PRELUDE.members(&module.text)));
                return self
                    .report(span, NameError::NotInModule { module, role, name: text, hint });
            }
            let prefixed = format!("{}_{text}", module.text.to_lowercase());
            let hint = match nearest(&module.text, self.scope.qualifiers.keys().copied()) {
                Some(guess) => Hint::Nearest(guess.into()),
                None if PRELUDE.definition(&prefixed).is_some() => Hint::Nearest(prefixed),
                None if PRELUDE.definition(text).is_some() => Hint::Unqualify(text.into()),
                None => Hint::UseModule,
            };
            if self.log.unknown.insert((Role::Module, &module.text)) {
                self.report(
                    module.span,
                    NameError::Unknown(Role::Module, &module.text, Some(hint)),
                );
            }
            return;
        };
        let namespace =
            if let Role::In(namespace) = role { namespace } else { Namespace::Variable };
        let hint = if namespace == Namespace::Label && qualifier.names.has(Namespace::Effect, text)
        {
            Some(Hint::IsEffect)
        } else {
            let guess = || guess(text, qualifier.names.all(namespace));
            self.private(&module.text, namespace, text).or_else(guess)
        };
        self.report(span, NameError::NotInModule { module: &module.text, role, name: text, hint });
    }

    fn hint(&self, role: Role, name: &Name) -> Option<Hint> {
        let (text, names) = (name.text.as_str(), &self.scope.names);
        let is_declared = self.scope.instances.contains_key(text);
        let Role::In(namespace) = role else {
            let known = self.scope.instances.keys().copied().chain(self.variable_names());
            let elsewhere =
                [Namespace::Variable, Namespace::Effect].map(|it| self.elsewhere(it, text));
            let elsewhere = elsewhere.into_iter().flatten().next();
            return elsewhere.or_else(|| guess(text, known)).or(Some(Hint::DeclareInstance));
        };
        let nearest = || guess(text, names.all(namespace));
        self.elsewhere(namespace, text).or_else(|| match namespace {
            Namespace::Variable => self.variable_hint(name),
            Namespace::Effect => {
                nearest().or_else(|| guess(text, builtin::effects())).or(Some(Hint::DeclareEffect))
            }
            Namespace::Type if self.log.later.iter().any(|each| declares(each, text)) => {
                Some(Hint::DeclaredLater)
            }
            Namespace::Type => match Ground::like(text) {
                Some(ground) => Some(Hint::Nearest(ground.name().into())),
                None => nearest(),
            },
            _ if is_declared || names.has(Namespace::Effect, text) => Some(Hint::IsEffect),
            _ if builtin::effects().any(|effect| effect == text) => Some(Hint::IsEffect),
            _ if matches!(text, "True" | "False") => Some(Hint::Nearest(text.to_lowercase())),
            _ => nearest(),
        })
    }

    /// For a name that a used module has, and does not bring into scope.
    fn elsewhere(&self, namespace: Namespace, name: &str) -> Option<Hint> {
        self.definitions.uses.rows().rev().find_map(|module| {
            match self.scope.qualifiers.get(module.as_str())?.names.has(namespace, name) {
                true => Some(Hint::Qualify(module.clone())),
                false => self.private(module, namespace, name),
            }
        })
    }

    fn private(&self, module: &str, namespace: Namespace, name: &str) -> Option<Hint> {
        let mut hidden = self.scope.qualifiers[module].hidden.iter();
        let defined =
            hidden.find(|each| (each.item.namespace(), each.name) == (namespace, name))?;
        let is_restricted = matches!(defined.audience, Audience::Crate(_));
        Some(Hint::Private { module: module.into(), is_restricted })
    }

    fn variable_names(&self) -> impl Iterator<Item = &'a str> {
        self.scope.variables.names().chain(self.scope.names.variables.keys().copied())
    }

    fn variable_hint(&self, name: &Name) -> Option<Hint> {
        let (text, is_inline) = (name.text.as_str(), self.sources.is_inline(name.span));
        let defines = |each: &_| matches!(bound_to(each, text), Some(TermKind::Function(_)));
        let mut later = self.log.later.iter().map(|phrase| &phrase.kind);
        Some(if self.log.defining.iter().any(|definition| defines(definition)) {
            Hint::NeedsRec
        } else if self.lacks_in(text) {
            Hint::NeedsIn
        } else if self.scope.names.has(Namespace::Field, text) {
            Hint::IsField
        } else if self.scope.instances.contains_key(text) {
            Hint::InstanceLater
        } else if later.any(|kind| matches!(kind, PhraseKind::Let(next) if defines(next))) {
            Hint::DefinedLater
        } else if let Some(habit) = Hint::habit(text) {
            habit
        } else if !text.starts_with(starts_name) {
            Hint::TwoOperators
        } else if self.scope.names.has(Namespace::Operation, text) {
            Hint::IsOperation { is_inline }
        } else {
            let known = self.variable_names().chain(PRELUDE.names());
            let guess = nearest(text, known).map(String::from);
            if is_inline { Hint::Input(guess) } else { Hint::Nearest(guess?) }
        })
    }

    /// Whether this is `x` in `let x = 1; x`.
    fn lacks_in(&self, name: &str) -> bool {
        let innermost = self.log.defining.last().and_then(|definition| bound_to(definition, name));
        matches!(innermost, Some(TermKind::Block(..)))
    }

    /// For a field or an operation that is not in scope, in case no known type has it either.
    pub(super) fn member_hint(&mut self, namespace: Namespace, name: &str) -> Option<Hint> {
        if namespace == Namespace::Operation && self.scope.names.has(Namespace::Field, name) {
            return Some(Hint::IsFieldNotOperation);
        }
        let owner =
            [namespace, Namespace::Field].into_iter().find_map(|it| self.owners.get(&(it, name)));
        if let Some(&owner) = owner {
            let def = &self.definitions.types[owner];
            let is_open = def.audience.includes(self.scope.place);
            return match is_open {
                true => Some(Hint::Annotate(def.name.text.clone())),
                false => self.elsewhere(Namespace::Field, name),
            };
        }
        if name.parse::<usize>().is_ok() {
            return Some(Hint::IsPlace);
        }
        // No type of Eff's has it. A guess takes time, so there are only as many as there can be errors.
        if !self.wants_errors() || self.log.guesses == limits::ERRORS {
            return None;
        }
        self.log.guesses += 1;
        let nearest = |namespace| guess(name, self.scope.names.all(namespace));
        let function = if name == "len" { "length" } else { name };
        if namespace == Namespace::Field {
            nearest(namespace).or(Some(Hint::DeclareRecord))
        } else if self.variable_names().chain(PRELUDE.names()).any(|known| known == function) {
            Some(Hint::IsFunction(function.into()))
        } else {
            nearest(namespace).or_else(|| nearest(Namespace::Field))
        }
    }
}

fn guess<'n>(name: &str, known: impl IntoIterator<Item = &'n str>) -> Option<Hint> {
    nearest(name, known).map(|guess| Hint::Nearest(guess.into()))
}

fn declares(phrase: &ast::Phrase, name: &str) -> bool {
    matches!(&phrase.kind, PhraseKind::Types(group) if group.iter().any(|def| def.name.text == name))
}

/// The term that a definition binds to a variable.
fn bound_to<'d>(definition: &'d ast::Definition, name: &str) -> Option<&'d TermKind> {
    definition.bindings.iter().find_map(|binding| match &binding.pattern.kind {
        PatternKind::Var(bound) if bound.text == name => Some(&binding.term.kind),
        _ => None,
    })
}
