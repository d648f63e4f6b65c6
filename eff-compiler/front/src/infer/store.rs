//! Skeletons with unknowns: unification, generalisation and instantiation.
//!
//! Every walk over a type pays for each node, so a type that is too large ends the walk and the
//! store is exhausted. From then on nothing is walked.

use base::limits;
use base::table::Table;
use base::typed::{Ground, ParamId, Skeleton, SkeletonId, TypeId};

use super::class::{Class, Comparison};

/// A node of the store.
pub type NodeId = SkeletonId;

pub const INT: NodeId = ground(Ground::Int);
pub const NAT: NodeId = ground(Ground::Nat);
pub const FLOAT: NodeId = ground(Ground::Float);
pub const BOOL: NodeId = ground(Ground::Bool);
pub const UNIT: NodeId = ground(Ground::Unit);
pub const EMPTY: NodeId = ground(Ground::Empty);
pub const CHAR: NodeId = ground(Ground::Char);
pub const STRING: NodeId = ground(Ground::String);
/// The type of what has an error. It fits anywhere, so that the error causes no others. No global
/// unknown ever comes to hold it, so it stays inside the phrase with the error.
pub const ERROR: NodeId = SkeletonId(Ground::ALL.len() as u32);

/// The first nodes are the ground types.
pub const fn ground(ground: Ground) -> NodeId {
    SkeletonId(ground as u32)
}

pub enum Node {
    /// An unknown, which a `let` may generalise if fewer than `level` others are around that `let`.
    Open {
        level: u32,
        class: Class,
    },
    Link(NodeId),
    Known(Skeleton),
    Error,
}

/// Consecutive parameters.
#[derive(Clone, Copy)]
pub struct Params {
    start: u32,
    end: u32,
}

impl Params {
    pub const NONE: Self = Self { start: 0, end: 0 };

    pub fn of(params: &[ParamId]) -> Self {
        params
            .first()
            .map_or(Self::NONE, |&ParamId(start)| Self { start, end: start + params.len() as u32 })
    }

    pub fn ids(self) -> impl Iterator<Item = ParamId> {
        (self.start..self.end).map(ParamId)
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn position(self, ParamId(param): ParamId) -> Option<usize> {
        (self.start..self.end).contains(&param).then(|| (param - self.start) as usize)
    }
}

/// Why two types cannot be the same.
pub enum Mismatch {
    /// The expected part and the part found.
    Different(NodeId, NodeId),
    /// The unknown would have to contain itself.
    Infinite(NodeId, NodeId),
    /// The whole type that is compared, and the part that cannot be.
    Incomparable(NodeId, NodeId),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Exhausted {
    Size,
    /// With the limit on levels that was passed.
    Depth(usize),
    Steps,
}

pub struct Store {
    pub nodes: Table<NodeId, Node>,
    pub classes: Table<ParamId, Class>,
    pub comparisons: Table<TypeId, Comparison>,
    /// How many `let` bindings are around the current term.
    pub level: u32,
    steps: usize,
    /// What `steps` was when the current walk began, plus what has been spent outside it since.
    walk_start: usize,
    exhausted: Option<Exhausted>,
}

impl Store {
    pub fn new() -> Self {
        let grounds = Ground::ALL.iter().map(|&ground| Node::Known(Skeleton::Ground(ground)));
        Self {
            nodes: grounds.chain(Some(Node::Error)).collect(),
            classes: Table::default(),
            comparisons: Table::default(),
            level: 0,
            steps: 0,
            walk_start: 0,
            exhausted: None,
        }
    }

    pub fn exhausted(&self) -> Option<Exhausted> {
        self.exhausted
    }

    pub fn start_walk(&mut self) {
        self.walk_start = self.steps;
    }

    /// Pays for one node, and says whether the walk may go on.
    pub fn step(&mut self) -> bool {
        self.steps += 1;
        if self.steps - self.walk_start > limits::TYPE_SIZE {
            self.exhaust(Exhausted::Size);
        } else if self.steps > limits::TYPE_STEPS {
            self.exhaust(Exhausted::Steps);
        }
        self.exhausted.is_none()
    }

    /// Pays for work that is no walk, and says whether it may be done.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps;
        self.walk_start += steps;
        if self.steps > limits::TYPE_STEPS {
            self.exhaust(Exhausted::Steps);
        }
        self.exhausted.is_none()
    }

    pub fn exhaust(&mut self, limit: Exhausted) {
        self.exhausted.get_or_insert(limit);
    }

    /// Does a walk in the middle of another, which it is no part of.
    fn aside<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let so_far = self.steps - self.walk_start;
        self.start_walk();
        let result = walk(self);
        self.walk_start = self.steps - so_far;
        result
    }

    pub fn fresh(&mut self) -> NodeId {
        self.fresh_in(Class::ANY)
    }

    pub fn fresh_in(&mut self, class: Class) -> NodeId {
        self.nodes.push(Node::Open { level: self.level, class })
    }

    /// An unknown that is the same throughout the program.
    pub fn fresh_global(&mut self) -> NodeId {
        self.nodes.push(Node::Open { level: 0, class: Class::ANY })
    }

    pub fn is_global(&self, ty: NodeId) -> bool {
        matches!(self.nodes[ty], Node::Open { level: 0, .. })
    }

    /// The scheme of what has every type.
    pub fn any(&mut self) -> (Params, NodeId) {
        let param = self.classes.push(Class::ANY);
        (Params::of(&[param]), self.known(Skeleton::Param(param)))
    }

    pub fn known(&mut self, skeleton: Skeleton) -> NodeId {
        self.nodes.push(Node::Known(skeleton))
    }

    pub fn function(&mut self, parameter: NodeId, result: NodeId) -> NodeId {
        self.known(Skeleton::Function(parameter, result))
    }

    /// The node at the end of the links.
    pub fn find(&mut self, start: NodeId) -> NodeId {
        let mut root = start;
        while let Node::Link(next) = self.nodes[root] {
            root = next;
        }
        let mut ty = start;
        while ty != root
            && let Node::Link(next) = &mut self.nodes[ty]
        {
            ty = std::mem::replace(next, root);
        }
        root
    }

    pub fn shape(&mut self, ty: NodeId) -> Option<&Skeleton> {
        let ty = self.find(ty);
        match &self.nodes[ty] {
            Node::Known(skeleton) => Some(skeleton),
            _ => None,
        }
    }

    pub fn head(&mut self, ty: NodeId) -> Option<TypeId> {
        match self.shape(ty)? {
            Skeleton::Named(head, _) => Some(*head),
            _ => None,
        }
    }

    /// A direct part of a node that is no link.
    pub fn part(&self, ty: NodeId, index: usize) -> Option<NodeId> {
        match &self.nodes[ty] {
            Node::Known(Skeleton::Tuple(parts) | Skeleton::Named(_, parts)) => {
                parts.get(index).copied()
            }
            Node::Known(Skeleton::Function(from, to) | Skeleton::Handler(from, to)) => {
                match index {
                    0 => Some(*from),
                    1 => Some(*to),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Calls `visit` on each unknown in a type, once for each place where it stands.
    pub fn for_each_open(&mut self, ty: NodeId, visit: &mut dyn FnMut(&mut Self, NodeId)) {
        self.for_each_leaf(ty, &mut |store, leaf| {
            if leaf != ERROR {
                visit(store, leaf);
            }
        });
    }

    /// The same, and on each [`ERROR`] too.
    fn for_each_leaf(&mut self, ty: NodeId, visit: &mut dyn FnMut(&mut Self, NodeId)) {
        self.aside(|store| store.walk(ty, visit));
    }

    fn walk(&mut self, ty: NodeId, visit: &mut dyn FnMut(&mut Self, NodeId)) {
        let ty = self.find(ty);
        if !self.step() {
            return;
        }
        if let Node::Open { .. } | Node::Error = self.nodes[ty] {
            return visit(self, ty);
        }
        let mut index = 0;
        while let Some(part) = self.part(ty, index) {
            self.walk(part, visit);
            index += 1;
        }
    }

    fn lower(&mut self, open: NodeId, to: u32) {
        if let Node::Open { level, .. } = &mut self.nodes[open] {
            *level = to.min(*level);
        }
    }

    pub fn unify(&mut self, expected: NodeId, found: NodeId) -> Result<(), Mismatch> {
        self.start_walk();
        self.unify_parts(expected, found)
    }

    fn unify_parts(&mut self, expected: NodeId, found: NodeId) -> Result<(), Mismatch> {
        let (expected, found) = (self.find(expected), self.find(found));
        if expected == found || !self.step() {
            return Ok(());
        }
        let different = Mismatch::Different(expected, found);
        match (&self.nodes[expected], &self.nodes[found]) {
            (&Node::Open { level, class }, _) => {
                self.solve(expected, level, class, found, different)
            }
            (_, &Node::Open { level, class }) => {
                self.solve(found, level, class, expected, different)
            }
            (Node::Known(left), Node::Known(right)) if !same_constructor(left, right) => {
                Err(different)
            }
            (Node::Known(_), Node::Known(_)) => {
                let mut index = 0;
                while let (Some(left), Some(right)) =
                    (self.part(expected, index), self.part(found, index))
                {
                    self.unify_parts(left, right)?;
                    index += 1;
                }
                Ok(())
            }
            _ => {
                // One side has an error, so nothing more is to be learnt of the other's unknowns.
                let other = if expected == ERROR { found } else { expected };
                self.for_each_open(other, &mut |store, open| {
                    if !store.is_global(open) {
                        store.nodes[open] = Node::Link(ERROR);
                    }
                });
                Ok(())
            }
        }
    }

    fn solve(
        &mut self,
        open: NodeId,
        level: u32,
        class: Class,
        ty: NodeId,
        different: Mismatch,
    ) -> Result<(), Mismatch> {
        if class.numeric && matches!(self.nodes[ty], Node::Known(_)) && ty != INT && ty != NAT {
            return Err(different);
        }
        let (mut occurs, mut has_error) = (false, false);
        self.for_each_leaf(ty, &mut |store, other| {
            occurs |= other == open;
            has_error |= other == ERROR;
            store.lower(other, level);
        });
        if occurs {
            return Err(Mismatch::Infinite(open, ty));
        }
        if has_error && level == 0 {
            return Ok(());
        }
        if class != Class::ANY {
            self.aside(|store| store.require(ty, class))
                .map_err(|part| Mismatch::Incomparable(ty, part))?;
        }
        self.nodes[open] = Node::Link(ty);
        Ok(())
    }

    pub fn is_generalisable(&self, ty: NodeId) -> bool {
        let Node::Open { level, class } = self.nodes[ty] else { return false };
        level > self.level && !class.numeric
    }

    /// Keeps the unknowns of a type from being generalised by the `let` just left.
    pub fn restrict(&mut self, ty: NodeId) {
        self.for_each_open(ty, &mut |store, open| store.lower(open, store.level));
    }

    /// Turns the unknowns that belong to the `let` just left into parameters.
    ///
    /// Only the prelude asks for `numbers_too`. Elsewhere a number has one type in all its uses.
    pub fn generalise(&mut self, types: &[NodeId], numbers_too: bool) -> Params {
        let start = self.classes.next_id().0;
        for &ty in types {
            self.for_each_open(ty, &mut |store, open| match store.nodes[open] {
                Node::Open { class, .. } if class.numeric && !numbers_too => store.lower(open, 0),
                Node::Open { level, class } if level > store.level => {
                    store.nodes[open] = Node::Known(Skeleton::Param(store.classes.push(class)));
                }
                _ => {}
            });
        }
        Params { start, end: self.classes.next_id().0 }
    }

    pub fn fresh_arguments(&mut self, params: Params) -> Vec<NodeId> {
        if !self.spend(params.len()) {
            return Vec::new();
        }
        params.ids().map(|param| self.fresh_in(self.classes[param])).collect()
    }

    pub fn substitute(&mut self, ty: NodeId, params: Params, arguments: &[NodeId]) -> NodeId {
        if arguments.is_empty() {
            return ty;
        }
        self.aside(|store| store.copy(ty, params, arguments))
    }

    fn copy(&mut self, ty: NodeId, params: Params, arguments: &[NodeId]) -> NodeId {
        let ty = self.find(ty);
        if !self.step() {
            return ERROR;
        }
        match &self.nodes[ty] {
            Node::Known(Skeleton::Param(param)) => {
                params.position(*param).map_or(ty, |at| arguments[at])
            }
            Node::Known(skeleton) if self.part(ty, 0).is_some() => {
                let mut skeleton = skeleton.clone();
                for_each_part(&mut skeleton, &mut |part| {
                    *part = self.copy(*part, params, arguments)
                });
                self.known(skeleton)
            }
            _ => ty,
        }
    }
}

fn same_constructor(left: &Skeleton, right: &Skeleton) -> bool {
    match (left, right) {
        (Skeleton::Tuple(left), Skeleton::Tuple(right)) => left.len() == right.len(),
        (Skeleton::Named(left, _), Skeleton::Named(right, _)) => left == right,
        (Skeleton::Function(..), Skeleton::Function(..)) => true,
        (Skeleton::Handler(..), Skeleton::Handler(..)) => true,
        _ => left == right,
    }
}

pub fn for_each_part(skeleton: &mut Skeleton, visit: &mut dyn FnMut(&mut NodeId)) {
    match skeleton {
        Skeleton::Ground(_) | Skeleton::Param(_) => {}
        Skeleton::Tuple(parts) | Skeleton::Named(_, parts) => parts.iter_mut().for_each(visit),
        Skeleton::Function(from, to) | Skeleton::Handler(from, to) => {
            visit(from);
            visit(to);
        }
    }
}
