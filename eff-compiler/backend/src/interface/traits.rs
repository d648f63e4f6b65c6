//! The traits with which Rust answers an instance's operations.

use base::typed::{ImportId, OperationId};
use indexmap::IndexMap;

use super::Shape;

/// An instance for which the module has a sync trait and an async one.
pub struct Handled {
    pub name: String,
    pub docs: Vec<String>,
    pub effect_docs: Vec<String>,
    /// What the module that declares it and those that use it all call it.
    pub key: String,
    pub methods: Methods,
    pub home: Home,
}

pub type Methods = IndexMap<OperationId, Method>;

/// Where the traits are that serve every module.
pub enum Home {
    Here,
    /// They have these methods, among which are all that this module needs.
    Import(ImportId, Methods),
    Nowhere,
}

pub struct Method {
    pub name: String,
    /// The operation as Eff spells it.
    pub title: String,
    pub docs: Vec<String>,
    /// Whether it is declared with `effect Name : ...`.
    pub is_sole: bool,
    /// A tuple's parts are parameters of their own, and `()` is none.
    pub params: Vec<Shape>,
    pub result: Shape,
}
