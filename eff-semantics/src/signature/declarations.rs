//! What terms presume: effects with their operations and instances, data types, and names.

use eff_compiler::table::Table;

use super::ids::{InstanceId, LabelId, OperationId, TypeId, VarId};
use super::types::Type;

#[derive(Clone, Default)]
pub struct Signature {
    /// Variables beyond these are made during evaluation.
    pub vars: Table<VarId, String>,
    pub types: Table<TypeId, Declaration>,
    pub labels: Table<LabelId, Label>,
    pub operations: Table<OperationId, Operation>,
    /// The operations that only ask the handlers, each with what it gives if none takes it.
    pub unanswered: Vec<(OperationId, LabelId)>,
    /// The instances that terms and regions name directly. Those beyond them are made by `new`.
    pub instances: Table<InstanceId, Fixed>,
    /// The labels that primitives and printing know. Core Eff has none.
    pub prelude: Option<PreludeLabels>,
}

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    /// Empty unless it is a record.
    pub fields: Vec<String>,
}

#[derive(Clone)]
pub struct Label {
    pub name: String,
    /// Its place among the labels of its type.
    pub index: usize,
}

#[derive(Clone)]
pub struct Operation {
    pub name: String,
    pub effect: TypeId,
    /// Its parameter type and its result type, if the terms are annotated.
    pub annotation: Option<(Type, Type)>,
}

#[derive(Clone)]
pub struct Fixed {
    pub name: VarId,
    pub effect: TypeId,
}

#[derive(Clone, Copy)]
pub struct PreludeLabels {
    pub nil: LabelId,
    pub cons: LabelId,
    pub none: LabelId,
    pub some: LabelId,
}
