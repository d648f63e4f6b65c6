//! Declared types.

use base::source::Span;
use base::typed::*;

use super::Infer;
use super::annotation::leaf;
use super::class::Comparison;
use super::store::{ERROR, NodeId, Params, UNIT};
use crate::resolve::tree::{self, Declaration, DefKind};

/// A declared type with an argument for each parameter.
pub struct Instantiated {
    pub ty: NodeId,
    params: Params,
    arguments: Vec<NodeId>,
}

impl<'a> Infer<'a> {
    /// Adds a type and its members to the program, with `unit` for the type of each.
    pub(super) fn outline_type(&mut self, def: &tree::TypeDef) {
        let (owner, unit) = (self.program.types.next_id(), leaf(def.name.span, UNIT));
        let members =
            def.members.iter().map(|(name, attributes)| (name.clone(), attributes.clone()));
        let kind = match def.kind {
            DefKind::Variant => {
                let labels = members.enumerate().map(|(index, (name, attributes))| {
                    self.program.labels.push(Label {
                        name,
                        owner,
                        index,
                        payload: None,
                        attributes,
                    })
                });
                TypeKind::Variant(labels.collect())
            }
            DefKind::Record => {
                let fields =
                    members.map(|(name, attributes)| Field { name, ty: unit.clone(), attributes });
                TypeKind::Record(fields.collect())
            }
            DefKind::Effect(sole_instance) => {
                let operations = members.map(|(name, attributes)| {
                    let (effect, parameter, result) = (owner, unit.clone(), unit.clone());
                    let operation =
                        Operation { name, effect, parameter, result, sole_instance, attributes };
                    self.program.operations.push(operation)
                });
                TypeKind::Effect(operations.collect())
            }
            DefKind::Rust(code) => TypeKind::Rust(Some(code)),
        };
        let params = self.written.parameters(&def.params, &mut self.store).ids().collect();
        self.add_type(TypeDef {
            name: def.name.text.clone(),
            span: def.name.span,
            params,
            kind,
            export: def.export.clone(),
            attributes: def.attributes.clone(),
        });
    }

    /// A type that is left to rustc.
    pub(super) fn inferred_rust_type(&mut self, span: Span) -> TypeId {
        let (name, kind, attributes) = ("rust".into(), TypeKind::Rust(None), Attributes::default());
        self.add_type(TypeDef { name, span, params: Vec::new(), kind, export: None, attributes })
    }

    fn add_type(&mut self, def: TypeDef) -> TypeId {
        let parameters = vec![false; def.params.len()];
        self.store.comparisons.push(Comparison { obstacle: None, parameters });
        self.program.types.push(def)
    }

    /// Gives their members' types to some types that may mention one another.
    pub(super) fn declare_types(&mut self, group: &'a [Declaration]) {
        let declared: Vec<_> = group.iter().filter_map(|each| self.declare_type(each)).collect();
        // Up to a fixed point. Unlike `any`, `count` visits the whole group in each round.
        while declared.iter().filter(|&&id| self.note_comparison(id)).count() > 0 {}
    }

    fn declare_type(&mut self, declaration: &'a Declaration) -> Option<TypeId> {
        self.written.in_declaration = true;
        let id = self.type_body(declaration);
        self.written.in_declaration = false;
        id
    }

    fn type_body(&mut self, declaration: &'a Declaration) -> Option<TypeId> {
        let (id, types) = match declaration {
            Declaration::Abbreviation(id) => {
                let span = self.definitions.abbreviations[*id].name.span;
                self.visit(span);
                self.abbreviation(*id, span);
                return None;
            }
            Declaration::Type(id, types) => (*id, types),
        };
        self.visit(self.program.types[id].span);
        let types =
            types.iter().map(|member| member.iter().map(|ty| self.annotation(ty)).collect());
        let types = types.collect();
        self.set_members(id, types);
        if let TypeDef { kind: TypeKind::Rust(_), params, .. } = &self.program.types[id] {
            let itself = self.store.known(Skeleton::Named(id, vec![UNIT; params.len()]));
            self.store.comparisons[id].obstacle = Some(itself);
        }
        Some(id)
    }

    /// `types` is laid out as in a [`Declaration`].
    fn set_members(&mut self, id: TypeId, types: Vec<Vec<Type>>) {
        for (index, mut types) in types.into_iter().enumerate() {
            match (&mut self.program.types[id].kind, types.pop(), types.pop()) {
                (TypeKind::Variant(labels), payload, _) => {
                    self.program.labels[labels[index]].payload = payload;
                }
                (TypeKind::Record(fields), Some(ty), _) => fields[index].ty = ty,
                (TypeKind::Effect(operations), Some(result), Some(parameter)) => {
                    let operation = &mut self.program.operations[operations[index]];
                    (operation.parameter, operation.result) = (parameter, result);
                }
                _ => unreachable!("each member has the types that its kind needs"),
            }
        }
    }

    /// `effect Name : type`.
    pub(super) fn declare_effect(&mut self, var: VarId, effect: &'a Declaration) {
        let Some(effect) = self.declare_type(effect) else { return };
        let skeleton = self.store.known(Skeleton::Named(effect, Vec::new()));
        let form = TypeForm::Named { arguments: Vec::new(), region: None };
        self.instance(var, Type { span: self.program.vars[var].span, skeleton, form });
    }

    /// Has each phrase that needs a faulty declaration set aside.
    pub(super) fn spoil(&mut self, declaration: &Declaration) {
        match *declaration {
            Declaration::Abbreviation(id) => self.written.spoil(id),
            Declaration::Type(id, _) => _ = self.faulty.types.insert(id),
        }
    }

    /// One round of finding what comparing a type needs. Says whether it found more.
    fn note_comparison(&mut self, id: TypeId) -> bool {
        let parts: Vec<&Type> = match &self.program.types[id].kind {
            TypeKind::Variant(labels) => {
                labels.iter().flat_map(|&label| &self.program.labels[label].payload).collect()
            }
            TypeKind::Record(fields) => fields.iter().map(|field| &field.ty).collect(),
            TypeKind::Effect(_) | TypeKind::Rust(_) => Vec::new(),
        };
        let (params, mut news) = (Params::of(&self.program.types[id].params), false);
        for part in parts {
            self.store.start_walk();
            news |= self.store.note_compared(id, params, part.skeleton);
        }
        news
    }

    /// The declared type with these arguments.
    pub(super) fn named(&mut self, id: TypeId, arguments: Vec<NodeId>) -> NodeId {
        self.need(id);
        self.store.known(Skeleton::Named(id, arguments))
    }

    fn need(&mut self, id: TypeId) {
        if self.log.has_gaps && self.faulty.types.contains(&id) {
            self.log.taint();
        }
    }

    /// A use of a declared type. Its arguments are those of `expected`, if that is the same type.
    pub(super) fn instantiate(&mut self, id: TypeId, expected: NodeId) -> Instantiated {
        let params = Params::of(&self.program.types[id].params);
        self.need(id);
        if !self.store.spend(params.len()) {
            return Instantiated { ty: ERROR, params, arguments: Vec::new() };
        }
        if let Some(Skeleton::Named(head, arguments)) = self.store.shape(expected)
            && *head == id
        {
            return Instantiated { ty: expected, params, arguments: arguments.clone() };
        }
        let arguments: Vec<_> = params.ids().map(|_| self.store.fresh()).collect();
        Instantiated { ty: self.named(id, arguments.clone()), params, arguments }
    }

    /// The type that a part of a declaration has in one use of it.
    pub(super) fn part_of(&mut self, owner: &Instantiated, part: NodeId) -> NodeId {
        self.store.substitute(part, owner.params, &owner.arguments)
    }
}
