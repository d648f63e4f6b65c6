//! Types as the user writes them, in annotations and in declarations.

use std::mem::replace;
use std::rc::Rc;

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::typed::*;

use super::scope::TypeName;
use super::store::{ERROR, Exhausted, Node, Params, Ty};
use super::{Infer, counted};
use crate::syntax::ast::{self, Name, TypeBody};

/// The type variables in scope. One belongs to the innermost `let` around its first mention.
#[derive(Default)]
pub struct TypeVariables<'a> {
    names: super::scope::Scope<'a, Ty>,
    in_declaration: bool,
}

impl<'a> TypeVariables<'a> {
    pub fn in_declaration() -> Self {
        Self { in_declaration: true, ..Self::default() }
    }

    pub fn get(&self, name: &str) -> Option<Ty> {
        self.names.get(name)
    }

    pub fn bind(&mut self, name: &'a str, ty: Ty) {
        self.names.bind(name, ty);
    }

    pub fn mark(&self) -> usize {
        self.names.mark()
    }

    pub fn leave(&mut self, mark: usize) {
        self.names.leave(mark);
    }
}

pub struct Abbreviation<'a> {
    def: &'a ast::TypeDef,
    params: Params,
    body: Expansion,
}

enum Expansion {
    NotYet,
    Underway,
    Done(Rc<Type>),
}

impl<'a> Abbreviation<'a> {
    pub fn new(def: &'a ast::TypeDef, params: Params) -> Self {
        Self { def, params, body: Expansion::NotYet }
    }
}

/// An instance that a type names.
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
    Dirt(Option<&'a Name>),
}

fn leaf(span: Span, skeleton: Ty) -> Type {
    Type { span, skeleton, form: TypeForm::Leaf }
}

impl<'a> Infer<'a> {
    /// Until inference ends, the `operation` of each item of the dirt is an index into `mentions`.
    pub(super) fn dirty(&mut self, ty: &'a ast::Type) -> Dirty {
        let ast::TypeKind::Dirty(pure, items) = &ty.kind else {
            return Dirty { ty: self.annotation(ty), dirt: None };
        };
        let ty = self.annotation(pure);
        Dirty { ty, dirt: Some(items.iter().filter_map(|item| self.dirt_item(item)).collect_vec()) }
    }

    pub(super) fn annotation(&mut self, ty: &'a ast::Type) -> Type {
        let span = ty.span;
        let (skeleton, form) = match &ty.kind {
            ast::TypeKind::Variable(name) => {
                return leaf(span, self.type_variable(Some(name), span));
            }
            ast::TypeKind::Inferred => return leaf(span, self.type_variable(None, span)),
            ast::TypeKind::Named(name, arguments) => {
                let arguments = arguments.mapped(|each| self.annotation(each));
                return self.named_type(name, Some(arguments), span);
            }
            ast::TypeKind::Region(effect, instances) => {
                return self.with_region(effect, instances, span);
            }
            ast::TypeKind::Dirty(pure, _) => {
                let help = "dirt goes after the result of `->`, on either side of `=>`, \
                            or on the annotation of a term";
                self.report(
                    Diagnostic::error(span, "a value has no dirt, so `!` cannot stand here")
                        .help(help),
                );
                return self.annotation(pure);
            }
            ast::TypeKind::Tuple(parts) => {
                let parts = parts.mapped(|part| self.annotation(part));
                (Skeleton::Tuple(skeletons(&parts)), TypeForm::Tuple(parts))
            }
            ast::TypeKind::Function(from, to) => {
                let (from, to) = (self.annotation(from), self.dirty(to));
                (
                    Skeleton::Function(from.skeleton, to.ty.skeleton),
                    TypeForm::Function(from.into(), to.into()),
                )
            }
            ast::TypeKind::Handler(from, to) => {
                let (from, to) = (self.dirty(from), self.dirty(to));
                (
                    Skeleton::Handler(from.ty.skeleton, to.ty.skeleton),
                    TypeForm::Handler(from.into(), to.into()),
                )
            }
        };
        Type { span, skeleton: self.store.known(skeleton), form }
    }

    fn type_variable(&mut self, name: Option<&'a str>, span: Span) -> Ty {
        let mut ty = match name.and_then(|name| self.type_variables.get(name)) {
            Some(ty) => return ty,
            None => self.store.fresh(),
        };
        if self.type_variables.in_declaration {
            self.report(match name {
                Some(name) => Diagnostic::error(
                    span,
                    format!("`'{name}` is not a parameter of this declaration"),
                )
                .help(format!("declare the type with it, as in `type '{name} t = ...`")),
                None => Diagnostic::error(span, "a declaration cannot leave a type to inference"),
            });
            ty = ERROR;
        }
        if let Some(name) = name {
            self.type_variables.bind(name, ty);
        }
        ty
    }

    /// The type of this name. Without arguments, they are inferred.
    pub(super) fn named_type(
        &mut self,
        name: &Name,
        arguments: Option<Vec<Type>>,
        span: Span,
    ) -> Type {
        let Some(meaning) = self.lookup(|declared| &mut declared.types, name) else {
            self.unknown_type(name);
            return leaf(span, ERROR);
        };
        let arity = match meaning {
            TypeName::Ground(_) => 0,
            TypeName::Declared(id) => self.program.types[id].params.len(),
            TypeName::Abbreviation(index) => self.abbreviations[index].def.params.len(),
        };
        if !self.store.spend(arity) {
            return leaf(span, ERROR);
        }
        let arguments = arguments
            .unwrap_or_else(|| (0..arity).map(|_| leaf(span, self.store.fresh())).collect_vec());
        if arguments.len() != arity {
            self.report(wrong_arity(name, arity, arguments.len()));
            return leaf(span, ERROR);
        }
        match meaning {
            TypeName::Ground(ty) => leaf(span, ty),
            TypeName::Declared(id) => {
                let skeleton = self.store.known(Skeleton::Named(id, skeletons(&arguments)));
                Type { span, skeleton, form: TypeForm::Named { arguments, region: None } }
            }
            TypeName::Abbreviation(index) => match self.abbreviation(index, name.span) {
                Some(body) => {
                    self.visit(span);
                    self.store.start_walk();
                    Type {
                        span,
                        ..self.expand(&body, self.abbreviations[index].params, &arguments)
                    }
                }
                None => leaf(span, ERROR),
            },
        }
    }

    /// What an abbreviation stands for, worked out at its first use.
    pub(super) fn abbreviation(&mut self, index: usize, used_at: Span) -> Option<Rc<Type>> {
        let Abbreviation { def, params, ref body } = self.abbreviations[index];
        match (body, &def.body) {
            (Expansion::Done(body), _) => Some(body.clone()),
            _ if self.expanding == limits::TYPE_DEPTH => {
                self.store.exhaust(Exhausted::Depth(limits::TYPE_DEPTH));
                None
            }
            (Expansion::NotYet, TypeBody::Abbreviation(body)) => {
                self.abbreviations[index].body = Expansion::Underway;
                let inner = self.parameters_of(def, params);
                let outer = replace(&mut self.type_variables, inner);
                self.expanding += 1;
                let body = Rc::new(self.annotation(body));
                self.expanding -= 1;
                self.type_variables = outer;
                self.abbreviations[index].body = Expansion::Done(body.clone());
                Some(body)
            }
            _ => {
                let message = format!(
                    "the abbreviation `{}` stands for a type that contains it",
                    def.name.text
                );
                self.report(
                    Diagnostic::error(used_at, message)
                        .help("a recursive type needs a label: `type t = T of ...`"),
                );
                None
            }
        }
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
                let parts = parts.mapped(copy);
                (Skeleton::Tuple(skeletons(&parts)), TypeForm::Tuple(parts))
            }
            TypeForm::Named { arguments, region } => {
                let arguments = arguments.mapped(copy);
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
                    both([from, to], |side| Dirty { ty: copy(&side.ty), dirt: side.dirt.clone() });
                (
                    Skeleton::Handler(from.ty.skeleton, to.ty.skeleton),
                    TypeForm::Handler(from.into(), to.into()),
                )
            }
        };
        Type { span: ty.span, skeleton: self.store.known(skeleton), form }
    }

    fn with_region(&mut self, effect: &'a ast::Type, instances: &'a [Name], span: Span) -> Type {
        let mut ty = Type { span, ..self.annotation(effect) };
        let (Some(head), TypeForm::Named { region: region @ None, .. }) =
            (self.store.head(ty.skeleton), &mut ty.form)
        else {
            if ty.skeleton != ERROR {
                self.report(Diagnostic::error(
                    span,
                    "only an effect type has a region, and only one",
                ));
            }
            return ty;
        };
        let region = region.insert(Vec::new());
        for name in instances {
            let Some(var) = self.mention(name, name.span, Role::Region(head)) else { continue };
            region.push((var, name.span));
            if !self.type_variables.in_declaration && self.schemes[var].len() == 0 {
                self.expect(name.span, ty.skeleton, self.program.vars[var].skeleton);
            }
        }
        ty
    }

    fn dirt_item(&mut self, item: &'a ast::DirtItem) -> Option<DirtItem> {
        let span = item.instance.span.to(item.operation.as_ref().unwrap_or(&item.instance).span);
        let instance = self.mention(&item.instance, span, Role::Dirt(item.operation.as_ref()))?;
        let operation = OperationId(self.mentions.len() as u32 - 1);
        // The operation may be all that says which effect a function's parameter has.
        let ty = self.program.vars[instance].skeleton;
        if self.scope.get(&item.instance.text).is_some()
            && self.store.shape(ty).is_none()
            && let Some(name) = &item.operation
            && let Some(operation) = self.lookup(|declared| &mut declared.operations, name)
        {
            let effect = self.instantiate(self.program.operations[operation].effect, ty);
            self.expect(item.instance.span, effect.ty, ty);
        }
        Some(DirtItem { instance, operation, span })
    }

    fn mention(&mut self, name: &'a Name, span: Span, role: Role<'a>) -> Option<VarId> {
        let own = self.scope.get(&name.text).or_else(|| self.instances.get(&*name.text).copied());
        let imported = self.imported.operations.get(&*name.text);
        let own = own.or(imported.and_then(|&(_, id)| self.program.operations[id].sole_instance));
        let is_lost = self.gaps.has_lost(&name.text) && own.is_none();
        if !name.span.in_prelude()
            && (is_lost || own.is_some_and(|var| self.program.assumed.contains(&var)))
        {
            self.give_up(span);
            return None;
        }
        let Some(var) = own.or_else(|| self.reach(&name.text)) else {
            self.unknown_instance(name);
            return None;
        };
        self.mentions.push(Mention { var, span, role });
        Some(var)
    }

    /// Checks each mention of an instance, and gives the operations that it stands for.
    pub(super) fn resolve_mentions(&mut self) -> Vec<Vec<OperationId>> {
        let mentions = std::mem::take(&mut self.mentions);
        mentions.mapped(|mention| self.resolve_mention(mention).unwrap_or_default())
    }

    fn resolve_mention(
        &mut self,
        &Mention { var, span, role }: &Mention,
    ) -> Option<Vec<OperationId>> {
        let ty = self.program.vars[var].skeleton;
        // A phrase that is set aside may have been all that decided its type.
        if self.gaps.any && self.store.shape(ty).is_none() {
            self.gaps.fail(span);
            return None;
        }
        let effect = self.effect_of(ty, span)?;
        match role {
            Role::Dirt(None) => {
                let count = self.operations_of(effect).len();
                self.store.spend(count).then(|| self.operations_of(effect).to_vec())
            }
            Role::Dirt(Some(name)) => Some(vec![self.operation_of(effect, name)?]),
            Role::Region(wanted) if wanted == effect => None,
            Role::Region(wanted) => {
                let wanted = self.instantiate(wanted, ERROR);
                self.expect(span, wanted.ty, ty);
                None
            }
        }
    }
}

fn dirt_size(dirty: &Dirty) -> usize {
    dirty.dirt.as_ref().map_or(0, Vec::len)
}

fn skeletons(types: &[Type]) -> Vec<Ty> {
    types.mapped(|ty| ty.skeleton)
}

fn wrong_arity(name: &Name, arity: usize, given: usize) -> Diagnostic {
    let Name { text, span } = name;
    let message =
        format!("the type `{text}` takes {}, but has {given}", counted(arity, "argument"));
    let error = Diagnostic::error(*span, message);
    match arity {
        0 => error,
        1 => error.help(format!("the argument comes first, as in `int {text}`")),
        _ => error.help(format!(
            "the arguments come first, as in `({}) {text}`",
            vec!["int"; arity].join(", ")
        )),
    }
}
