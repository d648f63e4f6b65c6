//! Type declarations.

use base::collections::*;
use base::source::Span;
use base::typed::*;

use super::annotation::{Abbreviation, TypeVariables};
use super::class::{Class, Comparison};
use super::scope::{Sort, TypeName};
use super::store::{ERROR, GROUNDS, Params, Ty, UNIT};
use super::{CONS, Infer, NIL};
use crate::prelude::PRELUDE;
use crate::syntax::ast::{self, Name, TypeBody};

impl<'a> Infer<'a> {
    pub(super) fn declare_prelude_types(&mut self) {
        let span = PRELUDE.types[0].name.span;
        for (&(name, _), node) in GROUNDS.iter().zip(0..) {
            self.prelude.types.insert(name, (span, TypeName::Ground(SkeletonId(node))));
        }
        self.declare_types(&PRELUDE.types, None);
        for &(label, name) in &[(NIL, "[]"), (CONS, "::")] {
            let declared = std::mem::replace(&mut self.program.labels[label].name, name.into());
            self.prelude.labels.remove(&*declared);
        }
    }

    /// Declares types that may mention one another.
    pub(super) fn declare_types(&mut self, group: &'a [ast::TypeDef], export: Option<Export>) {
        let meanings = group.mapped(|def| self.declare_head(def, &export));
        let mut declared = Vec::new();
        for (def, meaning) in group.iter().zip(meanings) {
            self.visit(def.name.span);
            match meaning {
                TypeName::Declared(id) => {
                    self.program.types[id].kind = self.type_body(id, def);
                    declared.push(id);
                }
                TypeName::Abbreviation(index) => drop(self.abbreviation(index, def.name.span)),
                TypeName::Ground(_) => {}
            }
        }
        // Up to a fixed point. Unlike `any`, `count` visits the whole group in each round.
        while declared.iter().filter(|&&id| self.note_comparison(id)).count() > 0 {}
    }

    fn declare_head(&mut self, def: &'a ast::TypeDef, export: &Option<Export>) -> TypeName {
        let params = def.params.mapped(|_| self.store.classes.push(Class::ANY));
        let meaning = if let TypeBody::Abbreviation(_) = def.body {
            self.abbreviations.push(Abbreviation::new(def, Params::of(&params)));
            TypeName::Abbreviation(self.abbreviations.len() - 1)
        } else {
            TypeName::Declared(self.new_type(&def.name.text, def.name.span, params, export.clone()))
        };
        self.declare(|declared| &mut declared.types, &def.name, meaning);
        meaning
    }

    /// A type whose kind is still to be filled in.
    pub(super) fn new_type(
        &mut self,
        name: &str,
        span: Span,
        params: Vec<ParamId>,
        export: Option<Export>,
    ) -> TypeId {
        let parameters = vec![false; params.len()];
        self.store.comparisons.push(Comparison { obstacle: None, parameters });
        let kind = TypeKind::Rust(None);
        self.program.types.push(TypeDef { name: name.into(), span, params, kind, export })
    }

    /// The type variables of a declaration, which are its parameters and no others.
    pub(super) fn parameters_of(
        &mut self,
        def: &'a ast::TypeDef,
        params: Params,
    ) -> TypeVariables<'a> {
        let mut variables = TypeVariables::in_declaration();
        for (name, param) in def.params.iter().zip(params.ids()) {
            let ty = self.store.known(Skeleton::Param(param));
            if variables.get(&name.text).is_some() && self.wants_errors() {
                let first = def.params.iter().find(|first| first.text == name.text);
                let quoted = Name { text: format!("'{}", name.text), span: name.span };
                self.declared_twice("type parameter", &quoted, first.unwrap_or(name).span);
            }
            variables.bind(&name.text, ty);
        }
        variables
    }

    fn type_body(&mut self, id: TypeId, def: &'a ast::TypeDef) -> TypeKind {
        self.type_variables = self.parameters_of(def, self.params_of(id));
        match &def.body {
            TypeBody::Variant(labels) => {
                let labels = labels.iter().enumerate().map(|(index, (name, payload))| {
                    let payload = payload.as_ref().map(|payload| self.annotation(payload));
                    let label = Label { name: name.text.clone(), owner: id, index, payload };
                    let label = self.program.labels.push(label);
                    self.declare_once("label", |declared| &mut declared.labels, name, label);
                    label
                });
                TypeKind::Variant(labels.collect_vec())
            }
            TypeBody::Record(fields) => {
                let fields = fields.iter().enumerate().map(|(index, (name, ty))| {
                    self.declare_once("field", |declared| &mut declared.fields, name, (id, index));
                    Field { name: name.text.clone(), ty: self.annotation(ty) }
                });
                TypeKind::Record(fields.collect_vec())
            }
            TypeBody::Effect(operations) => {
                TypeKind::Effect(operations.mapped(|each| self.operation(id, each)))
            }
            TypeBody::Rust(span) => {
                let itself = self.store.known(Skeleton::Named(id, vec![UNIT; def.params.len()]));
                self.store.comparisons[id].obstacle = Some(itself);
                TypeKind::Rust(Some(self.program.rust.push(*span)))
            }
            TypeBody::Abbreviation(_) => unreachable!("an abbreviation is no declared type"),
        }
    }

    fn declare_once<T>(&mut self, what: &str, sort: Sort<'a, T>, name: &'a Name, meaning: T) {
        if let Some(first) = self.declare(sort, name, meaning) {
            self.declared_twice(what, name, first);
        }
    }

    fn operation(&mut self, effect: TypeId, operation: &'a ast::Operation) -> OperationId {
        let name = &operation.name;
        let parameter = match &operation.parameter {
            Some(parameter) => self.annotation(parameter),
            None => Type { span: name.span, skeleton: UNIT, form: TypeForm::Leaf },
        };
        let result = self.annotation(&operation.result);
        let id = self.program.operations.push(Operation {
            name: name.text.clone(),
            effect,
            parameter,
            result,
            sole_instance: None,
        });
        self.declare_once("operation", |declared| &mut declared.operations, name, id);
        id
    }

    /// `effect Name : type`: an effect, its operation and its instance, all of that name.
    pub(super) fn declare_effect(
        &mut self,
        declaration: &'a ast::Operation,
        export: Option<Export>,
    ) {
        let Name { text, span } = &declaration.name;
        let Some(var) = self.announced(&declaration.name) else { return };
        let effect = self.new_type(text, *span, Vec::new(), export);
        self.type_variables = TypeVariables::in_declaration();
        let operation = self.operation(effect, declaration);
        self.program.operations[operation].sole_instance = Some(var);
        self.program.types[effect].kind = TypeKind::Effect(vec![operation]);
        let skeleton = self.store.known(Skeleton::Named(effect, Vec::new()));
        self.program.vars[var].skeleton = skeleton;
        let form = TypeForm::Named { arguments: Vec::new(), region: None };
        self.program
            .instances
            .push(Instance { var, annotation: Type { span: *span, skeleton, form } });
    }

    /// One round of finding what comparing a type needs. Says whether it found more.
    fn note_comparison(&mut self, id: TypeId) -> bool {
        let parts: Vec<&Type> = match &self.program.types[id].kind {
            TypeKind::Variant(labels) => labels
                .iter()
                .filter_map(|&label| self.program.labels[label].payload.as_ref())
                .collect_vec(),
            TypeKind::Record(fields) => fields.mapped(|field| &field.ty),
            TypeKind::Effect(_) | TypeKind::Rust(_) => Vec::new(),
        };
        let (params, mut news) = (self.params_of(id), false);
        for part in parts {
            self.store.start_walk();
            news |= self.store.note_compared(id, params, part.skeleton);
        }
        news
    }

    pub(super) fn params_of(&self, id: TypeId) -> Params {
        Params::of(&self.program.types[id].params)
    }

    /// A use of a declared type. Its arguments are those of `expected`, if that is the same type.
    pub(super) fn instantiate(&mut self, id: TypeId, expected: Ty) -> Instantiated {
        let params = self.params_of(id);
        if !self.store.spend(params.len()) {
            return Instantiated { ty: ERROR, params, arguments: Vec::new() };
        }
        if let Some(Skeleton::Named(head, arguments)) = self.store.shape(expected)
            && *head == id
        {
            let arguments = arguments.clone();
            return Instantiated { ty: expected, params, arguments };
        }
        let arguments = params.ids().map(|_| self.store.fresh()).collect_vec();
        Instantiated {
            ty: self.store.known(Skeleton::Named(id, arguments.clone())),
            params,
            arguments,
        }
    }

    /// The type that a part of a declaration has in one use of it.
    pub(super) fn part_of(&mut self, owner: &Instantiated, part: Ty) -> Ty {
        self.store.substitute(part, owner.params, &owner.arguments)
    }
}

/// A declared type with an argument for each parameter.
pub struct Instantiated {
    pub ty: Ty,
    params: Params,
    arguments: Vec<Ty>,
}
