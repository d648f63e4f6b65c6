//! The types of core Eff (section 2.1).

use std::collections::BTreeSet;
use std::rc::Rc;

use super::ids::{InstanceId, OperationId, TypeId};

/// A pure type, `A`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    Nat,
    Unit,
    Empty,
    Function(Rc<(Type, Dirty)>),
    Effect(TypeId, Region),
    Handler(Rc<(Dirty, Dirty)>),
}

/// A dirty type, `A ! Δ`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dirty {
    pub ty: Type,
    pub dirt: Dirt,
}

/// The instances that an expression may be.
pub type Region = BTreeSet<InstanceId>;

/// The operations that a computation may call.
pub type Dirt = BTreeSet<(InstanceId, OperationId)>;

impl Type {
    pub fn function(parameter: Type, result: Dirty) -> Self {
        Self::Function(Rc::new((parameter, result)))
    }

    pub fn handler(ingoing: Dirty, outgoing: Dirty) -> Self {
        Self::Handler(Rc::new((ingoing, outgoing)))
    }

    /// `self ! dirt`.
    pub fn dirty(self, dirt: Dirt) -> Dirty {
        Dirty { ty: self, dirt }
    }
}
