//! Skeletons, type declarations, and types as the user annotates them.

use std::ops::Index;

use indexmap::IndexSet;

use super::attributes::{Attributes, Export};
use super::ground::Ground;
use super::ids::{LabelId, OperationId, ParamId, RustId, SkeletonId, TypeId, VarId};
use crate::source::Span;
use crate::table::Id;

/// A type without regions and dirt (paper, section 4.3).
///
/// What inference leaves open is `int` if it is a number, a [`TypeKind::Rust`] of its own if it
/// comes from Rust, and otherwise a [`Skeleton::Param`] that nothing binds, of which no value exists.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Skeleton {
    Ground(Ground),
    Param(ParamId),
    /// Two components or more.
    Tuple(Vec<SkeletonId>),
    Named(TypeId, Vec<SkeletonId>),
    Function(SkeletonId, SkeletonId),
    Handler(SkeletonId, SkeletonId),
}

#[derive(Clone, Default)]
pub struct Skeletons(IndexSet<Skeleton>);

impl Skeletons {
    pub fn intern(&mut self, skeleton: Skeleton) -> SkeletonId {
        SkeletonId::from_index(self.0.insert_full(skeleton).0)
    }

    /// Every skeleton, each after its parts.
    pub fn iter(&self) -> impl Iterator<Item = (SkeletonId, &Skeleton)> {
        (0..).map(SkeletonId).zip(&self.0)
    }
}

impl Index<SkeletonId> for Skeletons {
    type Output = Skeleton;

    fn index(&self, id: SkeletonId) -> &Skeleton {
        &self.0[id.index()]
    }
}

#[derive(Clone)]
pub struct TypeDef {
    pub name: String,
    pub span: Span,
    pub params: Vec<ParamId>,
    pub kind: TypeKind,
    pub export: Option<Export>,
    pub attributes: Attributes,
}

#[derive(Clone)]
pub enum TypeKind {
    Variant(Vec<LabelId>),
    Record(Vec<Field>),
    Effect(Vec<OperationId>),
    /// A Rust type that Eff passes around unopened. Without tokens, rustc infers which.
    Rust(Option<RustId>),
}

#[derive(Clone)]
pub struct Label {
    pub name: String,
    pub owner: TypeId,
    /// Its place among the owner's labels.
    pub index: usize,
    pub payload: Option<Type>,
    pub attributes: Attributes,
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub attributes: Attributes,
}

#[derive(Clone)]
pub struct Operation {
    pub name: String,
    pub effect: TypeId,
    pub parameter: Type,
    pub result: Type,
    /// For `effect Name : ...`, the one instance that `perform` calls.
    pub sole_instance: Option<VarId>,
    pub attributes: Attributes,
}

/// A pure type as written, with abbreviations expanded.
#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    pub skeleton: SkeletonId,
    pub form: TypeForm,
}

#[derive(Clone, Debug)]
pub enum TypeForm {
    /// A ground type or a type variable: only the skeleton is stated.
    Leaf,
    Tuple(Vec<Type>),
    /// Only an effect has a region. A missing one is inferred.
    Named {
        arguments: Vec<Type>,
        region: Option<Vec<(VarId, Span)>>,
    },
    Function(Box<Type>, Box<Dirty>),
    Handler(Box<Dirty>, Box<Dirty>),
}

/// A dirty type as written. Missing dirt is inferred.
#[derive(Clone, Debug)]
pub struct Dirty {
    pub ty: Type,
    pub dirt: Option<Vec<DirtItem>>,
}

/// `instance#operation` in a dirt. A bare instance has become one item for each of its operations.
#[derive(Clone, Debug)]
pub struct DirtItem {
    pub instance: VarId,
    pub operation: OperationId,
    pub span: Span,
}
