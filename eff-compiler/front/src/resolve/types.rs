//! Types as the user writes them, in annotations and in declarations.

use base::source::Span;
use indexmap::IndexMap;

use super::Resolver;
use super::error::{NameError, Namespace};
use super::lookup::Named;
use super::tree::*;
use crate::syntax::ast::{self, Path};

/// The type variables in scope. One belongs to the innermost `let` around its first mention.
#[derive(Default)]
pub struct TypeVariables<'a> {
    /// One that is reported as unknown has no identifier.
    pub names: IndexMap<&'a str, Option<TypeVarId>>,
    /// Whether these are the parameters of a declaration, which can have no others.
    pub is_closed: bool,
}

impl TypeVariables<'_> {
    pub fn into_ids(self) -> Vec<TypeVarId> {
        self.names.into_values().flatten().collect()
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn dirty(&mut self, ty: &'a ast::Type) -> Dirty {
        let ast::TypeKind::Dirty(pure, items) = &ty.kind else {
            return Dirty { ty: self.ty(ty), dirt: None };
        };
        self.want(ty.span, Namespace::Type);
        if self.is_hole(ty.span) {
            return Dirty { ty: self.ty(pure), dirt: None };
        }
        let ty = self.ty(pure);
        Dirty { ty, dirt: Some(items.iter().filter_map(|item| self.dirt_item(item)).collect()) }
    }

    pub(super) fn ty(&mut self, ty: &'a ast::Type) -> Type {
        let span = ty.span;
        self.want(span, Namespace::Type);
        let kind = match &ty.kind {
            _ if self.is_hole(span) => self.type_hole(),
            ast::TypeKind::Variable(name) => self.type_variable(name, span),
            ast::TypeKind::Inferred if self.scope.type_variables.is_closed => {
                self.report(span, NameError::InferredInDeclaration);
                TypeKind::Error
            }
            ast::TypeKind::Inferred => TypeKind::Inferred,
            ast::TypeKind::Named(path, arguments) => {
                let arguments = self.types(arguments);
                self.named_type(path, Some(arguments))
            }
            ast::TypeKind::Tuple(parts) => TypeKind::Tuple(self.types(parts)),
            ast::TypeKind::Region(effect, instances) => {
                let effect = self.ty(effect).into();
                let instance = |path: &'a Path| Some((self.instance(path.into())?, path.span()));
                TypeKind::Region(effect, instances.iter().filter_map(instance).collect())
            }
            ast::TypeKind::Dirty(pure, _) => {
                self.report(span, NameError::DirtOnValue);
                return self.ty(pure);
            }
            ast::TypeKind::Function(from, to) => {
                TypeKind::Function(self.ty(from).into(), self.dirty(to).into())
            }
            ast::TypeKind::Handler(from, to) => {
                TypeKind::Handler(self.dirty(from).into(), self.dirty(to).into())
            }
        };
        Type { span, kind }
    }

    fn types(&mut self, types: &'a [ast::Type]) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn type_variable(&mut self, name: &'a str, span: Span) -> TypeKind {
        let variables = &mut self.scope.type_variables;
        if variables.is_closed && !variables.names.contains_key(name) {
            variables.names.insert(name, None);
            self.report(span, NameError::NotAParameter(name));
            return TypeKind::Error;
        }
        let fresh = || Some(self.definitions.type_vars.push(name.into()));
        variables
            .names
            .entry(name)
            .or_insert_with(fresh)
            .map_or(TypeKind::Error, TypeKind::Variable)
    }

    /// The type of this name. Without arguments, they are inferred.
    pub(super) fn named_type(&mut self, path: &'a Path, arguments: Option<Vec<Type>>) -> TypeKind {
        self.want(path.span(), Namespace::Type);
        let Some(meaning) = self.type_name(path.into()) else { return TypeKind::Error };
        let takes = match meaning {
            TypeName::Ground(_) => 0,
            TypeName::Declared(id) => self.definitions.types[id].params.len(),
            TypeName::Abbreviation(id) => self.definitions.abbreviations[id].params.len(),
        };
        match arguments {
            None => TypeKind::Named(meaning, None),
            Some(arguments) if arguments.len() == takes => {
                TypeKind::Named(meaning, Some(arguments))
            }
            Some(arguments) => {
                let (name, has) = (&path.name.text, arguments.len());
                self.report(path.span(), NameError::WrongArity { name, takes, has });
                TypeKind::Error
            }
        }
    }

    fn dirt_item(&mut self, item: &'a ast::DirtItem) -> Option<DirtItem> {
        let span =
            item.instance.span().to(item.operation.as_ref().unwrap_or(&item.instance.name).span);
        let (instance, operation) = match (&item.instance, &item.operation) {
            (path, None) if let Some((instance, operation)) = self.builtin_effect(path) => {
                return Some(DirtItem { span, instance, operation: Some(operation) });
            }
            (Path { module: Some(left), name }, None) if self.is_operation_of(left, name) => {
                (Named::from(left), Some(name))
            }
            (path, operation) => (path.into(), operation.as_ref()),
        };
        let instance = self.instance(instance)?;
        let operation = match operation {
            Some(name) => Some(self.member(Namespace::Operation, name.into())?),
            None => None,
        };
        Some(DirtItem { span, instance, operation })
    }

    /// Whether `left.right` in a dirt is an instance and its operation, and not a qualified name.
    fn is_operation_of(&self, left: &Name, right: &Name) -> bool {
        let is_declared = self.scope.instances.contains_key(left.text.as_str());
        !right.text.starts_with(char::is_uppercase)
            && ((is_declared && self.peek_variable(left).is_none())
                || !self.is_qualified(left, right))
    }
}
