//! Skeletons, with their parameters substituted, as types of the intermediate language.

use base::typed::{self, LabelId, ParamId, Skeleton, SkeletonId, TypeId, TypeKind};
use indexmap::{IndexMap, IndexSet};

use super::Lowerer;
use crate::ir::*;

/// An interned list of type arguments, for the parameters in scope from the outermost in.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Substitution(Option<usize>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    Tuple,
    Named(TypeId, Vec<Ty>),
    Function(Ty, Ty),
    Handler(Ty, Ty),
    /// The computation that a handler is applied to.
    Thunk(Ty),
    Cell(Ty),
}

#[derive(Default)]
pub struct Types {
    data: IndexMap<Origin, DataId>,
    origins: IndexMap<DataId, Origin>,
    /// The declared types that have been given their variants.
    ///
    /// That waits until a term builds or opens a value, since a type such as
    /// `'a t = Nest of ('a * 'a) t` mentions endlessly many others.
    filled: IndexSet<DataId>,
    substitutions: IndexSet<Extension>,
    skeletons: IndexMap<(Substitution, SkeletonId), Ty>,
}

type Extension = (Substitution, ParamId, Ty);

impl Types {
    /// `None` for `unit`, `bool`, `empty` and the compiler's own types.
    pub fn origin(&self, data: DataId) -> Option<&Origin> {
        self.origins.get(&data)
    }

    /// The type of the state of each resource so far.
    pub(super) fn states(&self) -> Vec<Ty> {
        self.data
            .keys()
            .filter_map(|origin| if let Origin::Cell(state) = origin { Some(*state) } else { None })
            .collect()
    }

    pub(super) fn extend(
        &mut self,
        outer: Substitution,
        params: &[ParamId],
        arguments: &[Ty],
    ) -> Substitution {
        params.iter().zip(arguments).fold(outer, |outer, (&param, &ty)| {
            Substitution(Some(self.substitutions.insert_full((outer, param, ty)).0))
        })
    }

    fn extensions(&self, substitution: Substitution) -> impl Iterator<Item = &Extension> {
        let get =
            |substitution: Substitution| substitution.0.map(|index| &self.substitutions[index]);
        std::iter::successors(get(substitution), move |extension| get(extension.0))
    }

    pub(super) fn depth(&self, substitution: Substitution) -> usize {
        self.extensions(substitution).count()
    }

    /// The outermost `depth` arguments.
    pub(super) fn truncate(&self, substitution: Substitution, depth: usize) -> Substitution {
        let inner = self.extensions(substitution).take(self.depth(substitution) - depth);
        inner.last().map_or(substitution, |extension| extension.0)
    }
}

impl Lowerer<'_> {
    pub(super) fn ty(&mut self, skeleton: SkeletonId) -> Ty {
        self.ty_under(self.current.substitution, skeleton)
    }

    pub(super) fn var_of(&mut self, skeleton: SkeletonId) -> Var {
        let ty = self.ty(skeleton);
        self.program.var(ty)
    }

    pub(super) fn ty_under(&mut self, substitution: Substitution, skeleton: SkeletonId) -> Ty {
        if let Some(&ty) = self.types.skeletons.get(&(substitution, skeleton)) {
            return ty;
        }
        let source = self.source;
        let mut inner = |skeleton: &SkeletonId| self.ty_under(substitution, *skeleton);
        let ty = match &source.skeletons[skeleton] {
            Skeleton::Ground(ground) => Ty::of(*ground),
            Skeleton::Param(param) => {
                let bound =
                    self.types.extensions(substitution).find(|extension| extension.1 == *param);
                bound.map_or(Ty::UNIT, |extension| extension.2)
            }
            Skeleton::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(inner).collect();
                let tuple = self.program.tuple(parts);
                self.types.origins.insert(tuple, Origin::Tuple);
                Ty::Data(tuple)
            }
            Skeleton::Named(id, _) if matches!(source.types[*id].kind, TypeKind::Rust(_)) => {
                Ty::Opaque(Foreign::Type(*id))
            }
            Skeleton::Named(id, arguments) => {
                let origin = Origin::Named(*id, arguments.iter().map(inner).collect());
                Ty::Data(self.data(origin))
            }
            Skeleton::Function(from, to) => {
                let origin = Origin::Function(inner(from), inner(to));
                Ty::Data(self.data(origin))
            }
            Skeleton::Handler(from, to) => {
                let origin = Origin::Handler(inner(from), inner(to));
                Ty::Data(self.data(origin))
            }
        };
        self.types.skeletons.insert((substitution, skeleton), ty);
        ty
    }

    pub(super) fn data(&mut self, origin: Origin) -> DataId {
        if let Some(&data) = self.types.data.get(&origin) {
            return data;
        }
        let closure = |parameter, result| DataKind::Closure(Signature { parameter, result });
        let data = match origin {
            Origin::Tuple => unreachable!("the program interns tuples"),
            Origin::Function(from, to) => self.program.new_data("function", closure(from, to)),
            Origin::Thunk(result) => self.program.new_data("thunk", closure(Ty::UNIT, result)),
            Origin::Handler(from, to) => {
                let thunk = Ty::Data(self.data(Origin::Thunk(from)));
                self.program.new_data("handler", closure(thunk, to))
            }
            Origin::Cell(state) => {
                let cell = self.program.new_data("cell", DataKind::Cell);
                self.program.add_variant(cell, "of", vec![state]);
                cell
            }
            Origin::Named(id, ref arguments)
                if let Some(kind) = self.source.types[id].collection() =>
            {
                let name = &self.source.types[id].name;
                let collection = self.program.new_data(name, DataKind::Collection(kind));
                self.program.add_variant(collection, "of", arguments.clone());
                self.types.filled.insert(collection);
                collection
            }
            Origin::Named(id, _) => match &self.source.types[id] {
                typed::TypeDef { name, kind: TypeKind::Effect(_), .. } => self.effect(name),
                typed::TypeDef { name, .. } => self.program.new_data(name, DataKind::Plain),
            },
        };
        self.types.data.insert(origin.clone(), data);
        self.types.origins.insert(data, origin);
        data
    }

    /// An instance is its identity and its resource. Each `new` with a resource adds a variant to
    /// the type of the latter, after the one for having none.
    fn effect(&mut self, name: &str) -> DataId {
        let resource = self.program.new_data("resource", DataKind::Private);
        self.program.add_variant(resource, "none", Vec::new());
        let effect = self.program.new_data(name, DataKind::Instance);
        self.program.add_variant(effect, "of", vec![Ty::Instance, Ty::Data(resource)]);
        effect
    }

    /// The type that is written inside the declaration of `data`.
    pub(super) fn declared_ty(&mut self, data: DataId, ty: &typed::Type) -> Ty {
        let Origin::Named(id, arguments) = self.types.origins[&data].clone() else {
            unreachable!("only a named type has a declaration")
        };
        let substitution =
            self.types.extend(Substitution::default(), &self.source.types[id].params, &arguments);
        self.ty_under(substitution, ty.skeleton)
    }

    /// Gives a declared type its variants.
    pub(super) fn fill(&mut self, data: DataId) {
        let source = self.source;
        let Some(&Origin::Named(id, _)) = self.types.origin(data) else { return };
        if !self.types.filled.insert(data) {
            return;
        }
        match &source.types[id].kind {
            TypeKind::Variant(labels) => {
                for &label in labels {
                    let typed::Label { name, payload, .. } = &source.labels[label];
                    let fields =
                        match payload.as_ref().map(|payload| self.declared_ty(data, payload)) {
                            Some(tuple) if self.is_spread(label) => {
                                self.program.data[tuple.data()].variants[0].fields.clone()
                            }
                            payload => payload.into_iter().collect(),
                        };
                    self.program.add_variant(data, name, fields);
                }
            }
            TypeKind::Record(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|field| self.declared_ty(data, &field.ty)).collect();
                self.program.add_variant(data, "of", fields);
            }
            TypeKind::Effect(_) | TypeKind::Rust(_) => {}
        }
    }

    /// The data type of a skeleton, with its variants.
    pub(super) fn filled(&mut self, skeleton: SkeletonId) -> DataId {
        let data = self.ty(skeleton).data();
        self.fill(data);
        data
    }

    /// Whether the label's payload is declared as a tuple, whose parts are then the variant's fields.
    pub(super) fn is_spread(&self, label: LabelId) -> bool {
        let payload = self.source.labels[label].payload.as_ref();
        payload.is_some_and(|payload| {
            matches!(self.source.skeletons[payload.skeleton], Skeleton::Tuple(_))
        })
    }
}
