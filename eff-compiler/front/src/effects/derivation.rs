//! A program as a derivation by the typing rules, with every region and dirt written out.
//!
//! A checker with no inference in it can validate one. Each use of a `let`-bound value has its own
//! derivation of that value, so there are no schemes to trust, and it may be exponentially large.

use std::ops::Range;
use std::sync::Arc;

use base::table::Table;
use base::typed::OperationId;

pub use super::decoration::{Coercion, Decoration, Stretch, partner};
pub use super::member::{Aside, Filter, Guard, Member, NameId, Node, Origin, Passage};
pub use super::slots::Variance;

pub struct Derivation {
    pub sets: Table<Node, Vec<Member>>,
    /// The nodes of the arrow that each input belongs to, and none for other nodes.
    pub arrows: Table<Node, Range<Node>>,
    /// The operations that each name's resource answers.
    pub answered: Table<NameId, Arc<[OperationId]>>,
    pub program: Block,
}

/// A computation, as the rules for its parts in the order in which they run.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Fresh: the names that it reserves.
    pub names: Vec<NameId>,
    pub rules: Vec<Rule>,
    /// Its dirt. Without one, it may call only what resources answer.
    pub dirt: Option<Node>,
}

#[derive(Clone, Debug)]
pub enum Rule {
    /// SubExpr, which also instantiates an arrow, and builds and opens data.
    Sub(Coercion),
    /// Fun or Hand: an arrow of type `ty`, whose parameter has the type `parameter` in `body`.
    Fun { ty: Decoration, parameter: Decoration, body: Vec<Rule> },
    /// A body, a case or a handled computation, which may run any number of times.
    Block(Block),
    /// App or With, and Let: a call with this dirt.
    App(Node),
    /// Op: `region#operation` is in `dirt`.
    Op { region: Node, operation: OperationId, dirt: Node },
    /// OpCases: what is `ingoing` is `outgoing`, unless a case for a region and an operation takes it.
    OpCases { ingoing: Node, cases: Vec<(Node, OperationId)>, outgoing: Node },
    /// New: spends a name on an instance, which is in `region`.
    New { name: NameId, region: Node },
    /// Resource: a case has this dirt, which holds only what resources answer.
    Resource(Node),
    /// An instance from outside the program, which is in `region`.
    Foreign { family: Origin, region: Node },
}
