//! What a program asks of an unknown type: to be a number, to be compared, to be printed.

use base::typed::{Skeleton, TypeId};

use super::store::{Node, NodeId, Params, Store};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class {
    /// It is `int` or `nat`.
    pub numeric: bool,
    /// It holds no function, handler or Rust type.
    pub compared: bool,
    /// Any type can be printed, but one that comes from Rust must then be known.
    pub printed: bool,
    /// A Rust block sees it, so it cannot be a generic of the Rust function around that.
    pub seen: bool,
    /// It comes out of a Rust value, so its members are Rust's too.
    pub from_rust: bool,
}

impl Class {
    pub const ANY: Self =
        Self { numeric: false, compared: false, printed: false, seen: false, from_rust: false };
    pub const NUMERIC: Self = Self { numeric: true, ..Self::ANY };
    pub const COMPARED: Self = Self { compared: true, ..Self::ANY };
    pub const PRINTED: Self = Self { printed: true, ..Self::ANY };
    pub const FROM_RUST: Self = Self { from_rust: true, ..Self::ANY };
    pub const SEEN: Self = Self { seen: true, ..Self::ANY };
}

/// What comparing the values of a declared type needs.
#[derive(Clone, PartialEq, Eq)]
pub struct Comparison {
    /// A part of the type that cannot be compared.
    pub obstacle: Option<NodeId>,
    /// For each parameter, whether its values get compared.
    pub parameters: Vec<bool>,
}

impl Store {
    /// Passes a class on to the unknowns of a type, or finds the part that cannot be compared.
    pub fn require(&mut self, ty: NodeId, wanted: Class) -> Result<(), NodeId> {
        let ty = self.find(ty);
        if !self.step() {
            return Ok(());
        }
        let head = match &mut self.nodes[ty] {
            Node::Open { class, .. } => {
                class.numeric |= wanted.numeric;
                class.compared |= wanted.compared;
                class.printed |= wanted.printed;
                class.seen |= wanted.seen;
                class.from_rust |= wanted.from_rust;
                return Ok(());
            }
            Node::Known(Skeleton::Function(..) | Skeleton::Handler(..)) => {
                return if wanted.compared { Err(ty) } else { Ok(()) };
            }
            Node::Known(Skeleton::Named(head, _)) => Some(*head),
            _ => None,
        };
        if wanted.compared
            && let Some(obstacle) = head.and_then(|head| self.comparisons[head].obstacle)
        {
            return Err(obstacle);
        }
        let mut index = 0;
        while let Some(part) = self.part(ty, index) {
            if head.is_none_or(|head| self.comparisons[head].parameters[index]) {
                self.require(part, wanted)?;
            }
            index += 1;
        }
        Ok(())
    }

    /// Adds what comparing `ty`, a part of the declaration of `owner`, needs. Says if that is news.
    pub fn note_compared(&mut self, owner: TypeId, params: Params, ty: NodeId) -> bool {
        let ty = self.find(ty);
        if !self.step() {
            return false;
        }
        let (head, obstacle) = match self.nodes[ty] {
            Node::Known(Skeleton::Param(param)) => {
                let Some(at) = params.position(param) else { return false };
                return !std::mem::replace(&mut self.comparisons[owner].parameters[at], true);
            }
            Node::Known(Skeleton::Function(..) | Skeleton::Handler(..)) => (None, Some(ty)),
            Node::Known(Skeleton::Named(head, _)) => (Some(head), self.comparisons[head].obstacle),
            _ => (None, None),
        };
        if obstacle.is_some() {
            let known = &mut self.comparisons[owner].obstacle;
            let news = known.is_none();
            *known = known.or(obstacle);
            return news;
        }
        let (mut index, mut news) = (0, false);
        while let Some(part) = self.part(ty, index) {
            if head.is_none_or(|head| self.comparisons[head].parameters[index]) {
                news |= self.note_compared(owner, params, part);
            }
            index += 1;
        }
        news
    }
}
