//! The prelude, of which only the types and what the program reaches are resolved.

use std::collections::HashMap;
use std::mem::{replace, take};

use base::typed::{Ground, Literal, Primitive, VarId};
use base::unwinding::HELPERS;

use super::error::Namespace;
use super::names::{Item, Names};
use super::tree::{Audience, Faults, Name, Phrase, PhraseKind, TypeName};
use super::{Resolver, Scope};
use crate::prelude::PRELUDE;
use crate::syntax::ast::{self, TermKind};

#[derive(Default)]
pub struct Reached<'a> {
    /// Its types and their members.
    pub names: Names<'a>,
    /// The same with those of `task.eff`, once that is reached. Only the prelude sees these.
    pub task_names: Option<Names<'a>>,
    pub variables: HashMap<&'a str, VarId>,
    /// Each after those that it needs.
    pub phrases: Vec<Phrase>,
}

pub fn is_instance(name: &str) -> bool {
    let definition = PRELUDE.definition(name);
    definition.is_some_and(|it| matches!(it.syntax.bindings[0].term.kind, TermKind::New(..)))
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_prelude_types(&mut self) {
        for &ground in Ground::ALL {
            self.define(ground.name(), Item::Type(TypeName::Ground(ground)), Audience::Everyone);
        }
        let heads = self.type_heads(&PRELUDE.types, None);
        self.prelude.names = self.scope.names.clone();
        let kind = PhraseKind::Types(self.type_bodies(&PRELUDE.types, heads));
        self.prelude.phrases.push(Phrase { kind, faults: Faults::default() });
        self.prelude.names = take(&mut self.scope.names);
        // Programs spell the first two `[]` and `::`, and the collections' labels not at all.
        self.prelude.names.members.retain(|&(namespace, name), _| {
            namespace != Namespace::Label
                || !(matches!(name, "Nil" | "Cons") || name.starts_with('%'))
        });
    }

    /// Declares the types of `task.eff`, and reaches what the compiler calls there.
    fn reach_tasks(&mut self) {
        if self.prelude.task_names.is_some() {
            return;
        }
        let scope = Scope { names: self.prelude.names.clone(), ..Scope::default() };
        let (outer, owners) = (replace(&mut self.scope, scope), self.owners.clone());
        let heads = self.type_heads(PRELUDE.task_types(), None);
        self.prelude.task_names = Some(self.scope.names.clone());
        let kind = PhraseKind::Types(self.type_bodies(PRELUDE.task_types(), heads));
        self.prelude.phrases.push(Phrase { kind, faults: Faults::default() });
        self.prelude.task_names = Some(replace(&mut self.scope, outer).names);
        self.owners = owners;
        for helper in HELPERS {
            self.reach_inside(helper);
        }
    }

    /// A type in one of the prelude's modules.
    pub(super) fn reach_type(&mut self, module: &str, name: &str) -> Option<TypeName> {
        PRELUDE.members(module).next()?;
        let name = format!("{module}.{name}");
        PRELUDE.task_types().iter().find(|def| def.name.text == name)?;
        self.reach_tasks();
        Some(self.prelude.task_names.as_ref()?.types.get(&*name)?.meaning)
    }

    /// A public variable of the prelude.
    pub(super) fn reach(&mut self, name: &'a str) -> Option<VarId> {
        PRELUDE.definition(name).and_then(|_| self.reach_inside(name))
    }

    /// Any variable of the prelude, whose definition is resolved the first time that it is needed.
    pub(super) fn reach_inside(&mut self, name: &'a str) -> Option<VarId> {
        let for_tasks = PRELUDE.task_definition(name).inspect(|_| self.reach_tasks());
        if let Some(&var) = self.prelude.variables.get(name) {
            return Some(var);
        }
        let syntax = &for_tasks.or_else(|| PRELUDE.definition(name))?.syntax;
        let outer = (take(&mut self.scope.variables), take(&mut self.scope.type_variables));
        let definition = self.definition(syntax, true);
        (self.scope.variables, self.scope.type_variables) = outer;
        let var = definition.bound[0];
        let kind = PhraseKind::Let(definition, None);
        self.prelude.phrases.push(Phrase { kind, faults: Faults::default() });
        self.prelude.variables.insert(name, var);
        Some(var)
    }

    /// The primitive that a call of the prelude comes down to.
    pub(super) fn called_primitive(
        &self,
        name: &Name,
        arguments: &[ast::Term],
    ) -> Option<Primitive> {
        if self.peek_variable(name).is_some() {
            return None;
        }
        // Dividing by a literal other than zero cannot raise, and so must have no dirt.
        let by_nonzero = match arguments {
            [_, ast::Term { kind: TermKind::Literal(Literal::Integer(n)), .. }] => *n != 0,
            _ => false,
        };
        match name.text.as_str() {
            "/" if by_nonzero => Some(Primitive::Divide),
            "mod" | "%" if by_nonzero => Some(Primitive::Remainder),
            name => {
                let (primitive, arity) = PRELUDE.definition(name)?.alias?;
                (arity == arguments.len()).then_some(primitive)
            }
        }
    }

    pub(super) fn reach_primitive(&mut self, primitive: Primitive) {
        if self.definitions.signatures.contains_key(&primitive) {
            return;
        }
        let outer = take(&mut self.scope.type_variables);
        let ty = self.ty(PRELUDE.signature(primitive));
        let variables = replace(&mut self.scope.type_variables, outer).into_ids();
        self.definitions.signatures.insert(primitive, (variables, ty));
    }
}
