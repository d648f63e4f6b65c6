//! Types as the user writes them, in annotations and in declarations.

use std::collections::HashSet;
use std::mem::take;
use std::rc::Rc;

use base::limits;
use base::source::Span;
use base::table::Table;
use base::typed::*;

use super::Infer;
use super::class::Class;
use super::error::TypeError;
use super::store::{self, ERROR, Exhausted, Node, NodeId, Params, Store};
use crate::resolve::error::Namespace;
use crate::resolve::tree::{
    self, AbbreviationId, Definitions, Member, TypeName, TypeVarId, VarKind,
};

/// What is known so far of the names in written types.
pub struct Written<'a> {
    pub variables: Table<TypeVarId, Option<NodeId>>,
    abbreviations: Table<AbbreviationId, (Params, Expansion)>,
    /// How many abbreviations are being expanded, one inside another.
    expanding: usize,
    pub in_declaration: bool,
    /// Instances in dirt and regions, checked once every instance has its type. Those of a phrase
    /// that is set aside are blanked.
    pub mentions: Vec<Option<Mention<'a>>>,
}

enum Expansion {
    NotYet,
    Underway,
    Done(Rc<Type>),
    Faulty,
}

/// An instance that a type names.
#[derive(Clone, Copy)]
pub struct Mention<'a> {
    var: VarId,
    span: Span,
    role: Role<'a>,
}

#[derive(Clone, Copy)]
enum Role<'a> {
    /// In a region of this effect.
    Region(TypeId),
    /// In a dirt, with this operation or with all.
    Dirt(Option<&'a Member>),
}

/// What the mentions turn out to be.
#[derive(Default)]
pub struct Mentioned {
    /// The operations that each stands for.
    pub operations: Vec<Vec<OperationId>>,
    /// The places of those that have no error.
    pub sound: HashSet<Span>,
}

impl Written<'_> {
    pub fn new(definitions: &Definitions, store: &mut Store) -> Self {
        let (variables, abbreviations) = (definitions.type_vars.map(|_| None), Table::default());
        let mut written = Self {
            variables,
            abbreviations,
            expanding: 0,
            in_declaration: false,
            mentions: Vec::new(),
        };
        for abbreviation in definitions.abbreviations.rows() {
            let params = written.parameters(&abbreviation.params, store);
            written.abbreviations.push((params, Expansion::NotYet));
        }
        written
    }

    /// Makes the variables of a declaration its parameters.
    pub fn parameters(&mut self, variables: &[TypeVarId], store: &mut Store) -> Params {
        let params: Vec<_> = variables.iter().map(|_| store.classes.push(Class::ANY)).collect();
        for (&variable, &param) in variables.iter().zip(&params) {
            self.variables[variable] = Some(store.known(Skeleton::Param(param)));
        }
        Params::of(&params)
    }

    pub fn spoil(&mut self, id: AbbreviationId) {
        self.abbreviations[id].1 = Expansion::Faulty;
    }
}

pub fn leaf(span: Span, skeleton: NodeId) -> Type {
    Type { span, skeleton, form: TypeForm::Leaf }
}

impl<'a> Infer<'a> {
    /// Until inference ends, the `operation` of each item of the dirt is an index into `mentions`.
    pub(super) fn dirty(&mut self, tree::Dirty { ty, dirt }: &'a tree::Dirty) -> Dirty {
        let ty = self.annotation(ty);
        let dirt = dirt.as_ref().map(|dirt| dirt.iter().map(|item| self.dirt_item(item)).collect());
        Dirty { ty, dirt }
    }

    pub(super) fn annotation(&mut self, ty: &'a tree::Type) -> Type {
        let span = ty.span;
        let (skeleton, form) = match &ty.kind {
            tree::TypeKind::Variable(id) => {
                return leaf(
                    span,
                    *self.written.variables[*id].get_or_insert_with(|| self.store.fresh()),
                );
            }
            tree::TypeKind::Inferred => return leaf(span, self.store.fresh()),
            tree::TypeKind::Error => return self.faulty_type(span),
            tree::TypeKind::Named(name, arguments) => {
                return self.named_type(*name, arguments.as_deref(), span);
            }
            tree::TypeKind::Region(effect, instances) => {
                return self.with_region(effect, instances, span);
            }
            tree::TypeKind::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.annotation(part)).collect();
                (Skeleton::Tuple(skeletons(&parts)), TypeForm::Tuple(parts))
            }
            tree::TypeKind::Function(from, to) => {
                let (from, to) = (self.annotation(from), self.dirty(to));
                (
                    Skeleton::Function(from.skeleton, to.ty.skeleton),
                    TypeForm::Function(from.into(), to.into()),
                )
            }
            tree::TypeKind::Handler(from, to) => {
                let (from, to) = (self.dirty(from), self.dirty(to));
                (
                    Skeleton::Handler(from.ty.skeleton, to.ty.skeleton),
                    TypeForm::Handler(from.into(), to.into()),
                )
            }
        };
        Type { span, skeleton: self.store.known(skeleton), form }
    }

    fn faulty_type(&mut self, span: Span) -> Type {
        self.log.fail();
        leaf(span, ERROR)
    }

    fn named_type(
        &mut self,
        name: TypeName,
        arguments: Option<&'a [tree::Type]>,
        span: Span,
    ) -> Type {
        let arity = match name {
            TypeName::Ground(_) => 0,
            TypeName::Declared(id) => self.program.types[id].params.len(),
            TypeName::Abbreviation(id) => self.written.abbreviations[id].0.len(),
        };
        if !self.store.spend(arity) {
            return leaf(span, ERROR);
        }
        let arguments: Vec<_> = match arguments {
            Some(arguments) => arguments.iter().map(|each| self.annotation(each)).collect(),
            None => (0..arity).map(|_| leaf(span, self.store.fresh())).collect(),
        };
        match name {
            TypeName::Ground(ground) => leaf(span, store::ground(ground)),
            TypeName::Declared(id) => {
                let skeleton = self.named(id, skeletons(&arguments));
                Type { span, skeleton, form: TypeForm::Named { arguments, region: None } }
            }
            TypeName::Abbreviation(id) => {
                let Some(body) = self.abbreviation(id, span) else { return self.faulty_type(span) };
                self.visit(span);
                self.store.start_walk();
                Type { span, ..self.expand(&body, self.written.abbreviations[id].0, &arguments) }
            }
        }
    }

    /// What an abbreviation stands for, worked out at its first use.
    pub(super) fn abbreviation(&mut self, id: AbbreviationId, used_at: Span) -> Option<Rc<Type>> {
        let tree::Abbreviation { name, body, .. } = &self.definitions.abbreviations[id];
        match &self.written.abbreviations[id].1 {
            Expansion::Done(body) => return Some(body.clone()),
            Expansion::Faulty => {}
            Expansion::Underway => {
                self.report(used_at, TypeError::CyclicAbbreviation(name.text.clone()))
            }
            Expansion::NotYet if self.written.expanding == limits::TYPE_DEPTH => {
                self.store.exhaust(Exhausted::Depth(limits::TYPE_DEPTH));
            }
            Expansion::NotYet => {
                self.written.abbreviations[id].1 = Expansion::Underway;
                self.written.expanding += 1;
                let body = Rc::new(self.annotation(body));
                self.written.expanding -= 1;
                self.written.abbreviations[id].1 = Expansion::Done(body.clone());
                return Some(body);
            }
        }
        None
    }

    /// A copy of `ty` with arguments in place of parameters.
    fn expand(&mut self, ty: &Type, params: Params, arguments: &[Type]) -> Type {
        if !self.store.step() {
            return leaf(ty.span, ERROR);
        }
        if let Node::Known(Skeleton::Param(param)) = self.store.nodes[ty.skeleton]
            && let Some(at) = params.position(param)
        {
            return self.expand(&arguments[at], Params::NONE, &[]);
        }
        let named = match &ty.form {
            TypeForm::Named { region, .. } => region.as_ref().map_or(0, Vec::len),
            TypeForm::Function(_, to) => dirt_size(to),
            TypeForm::Handler(from, to) => dirt_size(from) + dirt_size(to),
            TypeForm::Leaf | TypeForm::Tuple(_) => 0,
        };
        // A copy of a written type costs several times what a node of the store does.
        self.store.spend(8 + named);
        let mut copy = |part: &Type| self.expand(part, params, arguments);
        let (skeleton, form) = match &ty.form {
            TypeForm::Leaf => return ty.clone(),
            TypeForm::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(copy).collect();
                (Skeleton::Tuple(skeletons(&parts)), TypeForm::Tuple(parts))
            }
            TypeForm::Named { arguments, region } => {
                let arguments: Vec<_> = arguments.iter().map(copy).collect();
                let Some(head) = self.store.head(ty.skeleton) else { return leaf(ty.span, ERROR) };
                (
                    Skeleton::Named(head, skeletons(&arguments)),
                    TypeForm::Named { arguments, region: region.clone() },
                )
            }
            TypeForm::Function(from, to) => {
                let (from, to) = (copy(from), Dirty { ty: copy(&to.ty), dirt: to.dirt.clone() });
                (
                    Skeleton::Function(from.skeleton, to.ty.skeleton),
                    TypeForm::Function(from.into(), to.into()),
                )
            }
            TypeForm::Handler(from, to) => {
                let [from, to] =
                    [from, to].map(|side| Dirty { ty: copy(&side.ty), dirt: side.dirt.clone() });
                (
                    Skeleton::Handler(from.ty.skeleton, to.ty.skeleton),
                    TypeForm::Handler(from.into(), to.into()),
                )
            }
        };
        Type { span: ty.span, skeleton: self.store.known(skeleton), form }
    }

    fn with_region(
        &mut self,
        effect: &'a tree::Type,
        instances: &[(VarId, Span)],
        span: Span,
    ) -> Type {
        let mut ty = Type { span, ..self.annotation(effect) };
        let (Some(head), TypeForm::Named { region: region @ None, .. }) =
            (self.store.head(ty.skeleton), &mut ty.form)
        else {
            if ty.skeleton != ERROR {
                self.report(span, TypeError::MisplacedRegion);
            }
            return ty;
        };
        *region = Some(instances.to_vec());
        for &(var, span) in instances {
            self.written.mentions.push(Some(Mention { var, span, role: Role::Region(head) }));
            if !self.written.in_declaration && self.schemes[var].len() == 0 {
                self.expect(span, ty.skeleton, self.program.vars[var].skeleton);
            }
        }
        ty
    }

    fn dirt_item(&mut self, item: &'a tree::DirtItem) -> DirtItem {
        let tree::DirtItem { span, instance: var, ref operation } = *item;
        let index = OperationId(self.written.mentions.len() as u32);
        self.written.mentions.push(Some(Mention {
            var,
            span,
            role: Role::Dirt(operation.as_ref()),
        }));
        // The operation may be all that says which effect a function's parameter has.
        let ty = self.program.vars[var].skeleton;
        if self.definitions.vars[var].kind != VarKind::Instance
            && self.store.shape(ty).is_none()
            && let Some(operation) = operation.as_ref().and_then(|it| self.latest(it, |_| true))
        {
            let effect = self.instantiate(operation.owner, ty);
            self.expect(span, effect.ty, ty);
        }
        // This sets the phrase aside, and then its mentions are never checked.
        if let Some(unknown) = operation.as_ref().filter(|it| it.is_unknown) {
            let effect = self.known_owner(ty, Namespace::Operation);
            self.missing_member(unknown, effect);
        }
        DirtItem { instance: var, operation: index, span }
    }

    /// Checks each mention of an instance.
    pub(super) fn check_mentions(&mut self) -> Mentioned {
        let mut mentioned = Mentioned::default();
        for mention in take(&mut self.written.mentions) {
            let operations = mention.and_then(|mention| self.check_mention(mention));
            if self.log.end_phrase(None) && operations.is_some() {
                mentioned.sound.extend(mention.map(|mention| mention.span));
            }
            mentioned.operations.push(operations.unwrap_or_default());
        }
        mentioned
    }

    fn check_mention(&mut self, Mention { var, span, role }: Mention) -> Option<Vec<OperationId>> {
        let ty = self.program.vars[var].skeleton;
        // A phrase that is set aside may have been all that decided its type.
        if self.log.has_gaps
            && (self.store.shape(ty).is_none() || self.program.assumed.contains(&var))
        {
            return None;
        }
        let effect = self.effect_of(ty, span)?;
        match role {
            Role::Dirt(None) => {
                let count = self.operations_of(effect).len();
                self.store.spend(count).then(|| self.operations_of(effect).to_vec())
            }
            Role::Dirt(Some(member)) => Some(vec![self.operation_of(effect, member)?]),
            Role::Region(wanted) => {
                if wanted != effect {
                    let wanted = self.instantiate(wanted, ERROR);
                    self.expect(span, wanted.ty, ty);
                }
                Some(Vec::new())
            }
        }
    }
}

fn dirt_size(dirty: &Dirty) -> usize {
    dirty.dirt.as_ref().map_or(0, Vec::len)
}

fn skeletons(types: &[Type]) -> Vec<NodeId> {
    types.iter().map(|ty| ty.skeleton).collect()
}
