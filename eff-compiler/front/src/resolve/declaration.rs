//! Declarations of types and their members.

use std::collections::HashMap;

use base::source::Span;
use base::typed::{Attributes, Export, Ground, TypeId, VarId};
use indexmap::IndexMap;

use super::Resolver;
use super::error::{NameError, Namespace, Role};
use super::names::Item;
use super::tree::*;
use super::types::TypeVariables;
use crate::syntax::ast::{self, Signature, TypeBody};

/// A type that has its name and parameters, but not yet what it is made of.
pub struct Head<'a> {
    name: TypeName,
    params: TypeVariables<'a>,
}

impl<'a> Resolver<'a> {
    /// Brings the names of a group into scope, so that each of its types can mention the others.
    pub(super) fn type_heads(
        &mut self,
        group: &'a [ast::TypeDef],
        export: Option<&Export>,
    ) -> Vec<Head<'a>> {
        group.iter().map(|def| self.type_head(def, export)).collect()
    }

    fn type_head(&mut self, def: &'a ast::TypeDef, export: Option<&Export>) -> Head<'a> {
        let (mut scope, mut params, mut seen) = (closed(), Vec::new(), HashMap::new());
        for param in &def.params {
            self.declare_once(Role::TypeParameter, param, &mut seen);
            params.push(self.definitions.type_vars.push(param.text.clone()));
            scope.names.insert(&param.text, params.last().copied());
        }
        let kind = match def.body {
            TypeBody::Abbreviation(_) => None,
            TypeBody::Variant(_) => Some(DefKind::Variant),
            TypeBody::Record(_) => Some(DefKind::Record),
            TypeBody::Effect(_) => Some(DefKind::Effect(None)),
            TypeBody::Rust(span, ref names) => {
                self.scope.rust_words.extend(names.iter().map(String::as_str));
                Some(DefKind::Rust(self.definitions.rust.push(span)))
            }
        };
        // Others must be able to handle whatever a module's code may call.
        let is_effect = matches!(kind, Some(DefKind::Effect(_)));
        let audience = if is_effect { Audience::Everyone } else { self.audience(export) };
        let name = match kind {
            Some(kind) => TypeName::Declared(self.definitions.types.push(TypeDef {
                name: def.name.clone(),
                params,
                kind,
                members: IndexMap::new(),
                audience,
                export: export.cloned(),
                attributes: def.attributes.clone(),
            })),
            None => {
                let body = Type { span: def.name.span, kind: TypeKind::Error };
                let abbreviation = Abbreviation { name: def.name.clone(), params, body };
                TypeName::Abbreviation(self.definitions.abbreviations.push(abbreviation))
            }
        };
        self.define(&def.name.text, Item::Type(name), audience);
        Head { name, params: scope }
    }

    pub(super) fn type_bodies(
        &mut self,
        group: &'a [ast::TypeDef],
        heads: Vec<Head<'a>>,
    ) -> Vec<Declaration> {
        group.iter().zip(heads).map(|(def, head)| self.type_body(&def.body, head)).collect()
    }

    fn type_body(&mut self, body: &'a TypeBody, head: Head<'a>) -> Declaration {
        self.scope.type_variables = head.params;
        match (head.name, body) {
            (TypeName::Abbreviation(id), TypeBody::Abbreviation(ty)) => {
                self.definitions.abbreviations[id].body = self.ty(ty);
                Declaration::Abbreviation(id)
            }
            (TypeName::Declared(id), TypeBody::Variant(labels)) => {
                let payloads = self.members(Namespace::Label, id, labels).into_iter();
                let payloads =
                    payloads.map(|label| label.ty.iter().map(|ty| self.ty(ty)).collect());
                Declaration::Type(id, payloads.collect())
            }
            (TypeName::Declared(id), TypeBody::Record(fields)) => {
                let fields = self.members(Namespace::Field, id, fields).into_iter();
                Declaration::Type(id, fields.map(|field| vec![self.ty(&field.ty)]).collect())
            }
            (TypeName::Declared(id), TypeBody::Effect(operations)) => {
                let operations = self.members(Namespace::Operation, id, operations).into_iter();
                Declaration::Type(id, operations.map(|each| self.signature(each)).collect())
            }
            (TypeName::Declared(id), TypeBody::Rust(..)) => Declaration::Type(id, Vec::new()),
            _ => unreachable!("a head is made from its body"),
        }
    }

    /// Brings a type's members into scope, and gives them without any that is repeated.
    fn members<T>(
        &mut self,
        namespace: Namespace,
        owner: TypeId,
        members: &'a [ast::Member<T>],
    ) -> Vec<&'a ast::Member<T>> {
        let (mut kept, mut seen) = (Vec::new(), HashMap::new());
        for member in members {
            if self.declare_once(Role::In(namespace), &member.name, &mut seen) {
                let def = &mut self.definitions.types[owner];
                def.members.insert(member.name.text.clone(), member.attributes.clone());
                let audience = def.audience;
                self.define(
                    &member.name.text,
                    Item::Member(namespace, owner, kept.len()),
                    audience,
                );
                kept.push(member);
            }
        }
        kept
    }

    /// Adds a name to those `seen`, and says whether it is new there.
    pub(super) fn declare_once(
        &mut self,
        role: Role,
        name: &'a Name,
        seen: &mut HashMap<&'a str, Span>,
    ) -> bool {
        let first = *seen.entry(&name.text).or_insert(name.span);
        if first != name.span {
            self.report(name.span, NameError::DeclaredTwice { role, name: &name.text, first });
        }
        first == name.span
    }

    fn signature(&mut self, operation: &'a ast::Member<Signature>) -> Vec<Type> {
        let unit = TypeKind::Named(TypeName::Ground(Ground::Unit), None);
        let parameter = match &operation.ty.parameter {
            Some(parameter) => self.ty(parameter),
            None => Type { span: operation.name.span, kind: unit },
        };
        vec![parameter, self.ty(&operation.ty.result)]
    }

    /// `effect Name : type`: an effect, its operation and its instance, all of that name.
    pub(super) fn effect_declaration(
        &mut self,
        instance: VarId,
        effect: &'a ast::Member<Signature>,
        export: Option<&Export>,
    ) -> Declaration {
        let id = self.definitions.types.push(TypeDef {
            name: effect.name.clone(),
            params: Vec::new(),
            kind: DefKind::Effect(Some(instance)),
            members: IndexMap::from([(effect.name.text.clone(), effect.attributes.clone())]),
            audience: Audience::Everyone,
            export: export.cloned(),
            attributes: Attributes::default(),
        });
        self.scope.type_variables = closed();
        let signature = self.signature(effect);
        self.define(&effect.name.text, Item::Effect(instance), Audience::Everyone);
        Declaration::Type(id, vec![signature])
    }
}

fn closed<'a>() -> TypeVariables<'a> {
    TypeVariables { is_closed: true, ..TypeVariables::default() }
}
