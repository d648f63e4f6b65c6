//! The constraints: sets as nodes, and inclusions between them as edges.

use std::sync::Arc;

use base::limits;
use base::source::Span;
use base::table::{Id, Table};
use base::typed::{OperationId, TypeId, VarId};

use super::shape::Sort;
use super::trail::{Trail, Trails};

base::id! {
    /// A set of instances or of operations.
    Node
}
base::id! {
    /// A row of [`Graph::instances`].
    InstanceId
}
base::id! {
    /// A row of [`Graph::scopes`].
    ScopeId
}
base::id! {
    /// A row of [`Graph::bounds`].
    BoundId
}

impl Node {
    /// The empty region and the empty dirt. Only a covariant slot holds it, so nothing flows in.
    pub const EMPTY: Self = Self(0);
    /// The instances that declarations name, which can travel in a value whose type does not.
    pub const DECLARED: Self = Self(1);
}

impl ScopeId {
    pub const PROGRAM: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A slot to be inferred.
    Variable(Sort),
    /// A slot that an annotation spells out.
    Stated(Sort, BoundId),
    /// The region of exactly this instance.
    Instance(InstanceId),
    /// Operations that all uses of a definition have in common, which they need not copy.
    Shared,
    /// The hidden dirt that says a scope is run. No handler or annotation removes it.
    Run,
    /// The instances that occur in some regions and dirts.
    Mentions,
}

impl NodeKind {
    pub fn is_region(self) -> bool {
        matches!(
            self,
            Self::Variable(Sort::Region) | Self::Stated(Sort::Region, _) | Self::Instance(_)
        )
    }

    pub fn is_dirt(self) -> bool {
        matches!(self, Self::Variable(Sort::Dirt) | Self::Stated(Sort::Dirt, _) | Self::Shared)
    }
}

/// `from`, less what the guards remove, is included in `to`.
#[derive(Clone, Debug)]
pub struct Edge {
    pub from: Node,
    /// Makes the dirt `from#operation` of the region `from`.
    pub operation: Option<OperationId>,
    pub guards: Vec<Guard>,
    pub to: Target,
    pub trail: Trail,
}

impl Edge {
    pub fn plain(from: Node, to: Node, trail: Trail) -> Self {
        Self { from, operation: None, guards: Vec::new(), to: Target::Node(to), trail }
    }

    /// Whether its source and its guards are made of nodes before `first`.
    pub fn starts_before(&self, first: Node) -> bool {
        let is_older = |guard: &Guard| {
            !matches!(guard.test, Test::Confined(_))
                && guard.region.iter().all(|&node| node < first)
        };
        self.from < first && self.guards.iter().all(is_older)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Node(Node),
    /// Whatever gets here is an error.
    Bound(BoundId),
}

#[derive(Clone, Debug)]
pub struct Guard {
    pub test: Test,
    /// The union of these.
    pub region: Vec<Node>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Test {
    /// OpCases-Cons: removes `region#operation` if the region is a singleton.
    Case(OperationId),
    /// Removes all of `region#operation`, or of the region itself.
    Listed(Option<OperationId>),
    /// Removes the operations that cannot leave this scope, since their instance does not.
    Confined(ScopeId),
}

/// A place that limits a region or a dirt.
#[derive(Clone)]
pub struct Bound {
    pub kind: BoundKind,
    pub span: Span,
    /// What an annotation allows.
    pub listed: Vec<Guard>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BoundKind {
    Region,
    Dirt,
    ResourceCase,
    /// A function in an export's type. Its annotation can list dirt only for its own arrows.
    Export {
        var: VarId,
        listable: bool,
    },
    Phrase,
}

/// A declared instance, or what one `new` makes for one use of the definitions around it.
#[derive(Clone, Debug)]
pub struct Instance {
    pub node: Node,
    /// Absent for whatever comes from outside the program.
    pub effect: Option<TypeId>,
    pub name: Option<VarId>,
    pub made_at: Span,
    /// The operations that its resource answers.
    pub answered: Arc<[OperationId]>,
    /// What the types of its operations mention, if they have slots.
    pub signature: Option<Node>,
    /// The innermost scope that it is not known to leave.
    pub home: ScopeId,
    /// Why it is no singleton.
    pub leak: Option<Leak>,
}

impl Instance {
    pub fn answers(&self, operation: OperationId) -> bool {
        self.answered.contains(&operation)
    }
}

/// How an instance from one run of a `new` may meet that from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leak {
    pub way: Way,
    pub scope: ScopeKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Result,
    Dirt,
    Signature,
    /// It reaches a variable from outside, and the scope may run inside itself.
    Reentry,
    /// It was merged with others at [`limits::SCHEME_INSTANCES`].
    Merged,
    /// Rust supplies it.
    Foreign,
}

/// A computation in which instances may be made.
#[derive(Clone, Debug)]
pub struct Scope {
    pub kind: ScopeKind,
    pub span: Span,
    pub parent: ScopeId,
    /// Absent if it makes no instance, or is a whole program or definition.
    pub watch: Option<Watch>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// Runs at most once for each run of its parent.
    Once,
    /// A term whose dirt is stated, which also runs once.
    Annotated,
    /// The body of a `let` function: [`ScopeKind::Once`] at a use that supplies every argument,
    /// and [`ScopeKind::Function`] at any other.
    Body,
    Function,
    Loop,
    /// A handled computation, whose continuations may be resumed many times.
    Handled,
    /// A case of a handler or a resource.
    Case,
    /// What follows a call that may return many times, while an older resource can hold instances.
    Resumable,
}

impl ScopeKind {
    pub fn repeats(self) -> bool {
        !matches!(self, Self::Once | Self::Annotated | Self::Body)
    }

    /// Whether it may run when its parent does not.
    pub fn is_suspended(self) -> bool {
        matches!(self, Self::Body | Self::Function | Self::Case)
    }
}

/// The ways across the edge of a scope.
#[derive(Clone, Copy, Debug)]
pub struct Watch {
    /// What its result's type mentions.
    pub result: Node,
    /// What its outgoing dirt mentions.
    pub outgoing: Node,
    /// What the types of its free variables mention.
    pub free: Node,
    /// The source of its [`NodeKind::Run`] dirt.
    pub run: Node,
    /// The dirt of its contents, where `run` arrives if the scope may run inside itself.
    pub contents: Node,
}

impl Watch {
    pub fn map(self, mut node: impl FnMut(Node) -> Node) -> Self {
        let [result, outgoing, free, run, contents] = self.nodes().map(&mut node);
        Self { result, outgoing, free, run, contents }
    }

    pub fn nodes(self) -> [Node; 5] {
        [self.result, self.outgoing, self.free, self.run, self.contents]
    }
}

/// An instance or an operation that reaches a bound.
#[derive(Clone)]
pub struct Violation {
    pub bound: BoundId,
    pub instance: Instance,
    pub operation: Option<OperationId>,
    pub trail: Trail,
}

/// A moment in the building of the graph. What was added since belongs to one term.
#[derive(Clone, Copy)]
pub struct Mark {
    pub node: Node,
    pub edge: usize,
    pub instance: InstanceId,
    pub scope: ScopeId,
}

/// Inference went past [`limits::EFFECT_STEPS`].
pub struct Exhausted;

#[derive(Default)]
pub struct Graph {
    pub nodes: Table<Node, NodeKind>,
    pub edges: Vec<Edge>,
    pub instances: Table<InstanceId, Instance>,
    pub scopes: Table<ScopeId, Scope>,
    pub bounds: Table<BoundId, Bound>,
    pub trails: Trails,
    pub violations: Vec<Violation>,
    steps: usize,
}

impl Graph {
    pub fn new() -> Self {
        let nodes = vec![NodeKind::Variable(Sort::Region), NodeKind::Mentions].into();
        Self { nodes, ..Self::default() }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            node: self.nodes.next_id(),
            edge: self.edges.len(),
            instance: self.instances.next_id(),
            scope: self.scopes.next_id(),
        }
    }

    pub fn forget_since(&mut self, mark: Mark) {
        self.nodes.truncate(mark.node);
        self.edges.truncate(mark.edge);
        self.instances.truncate(mark.instance);
        self.scopes.truncate(mark.scope);
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps;
        if self.steps > limits::EFFECT_STEPS { Err(Exhausted) } else { Ok(()) }
    }

    pub fn node(&mut self, kind: NodeKind) -> Node {
        self.steps += 1;
        self.nodes.push(kind)
    }

    pub fn variable(&mut self, sort: Sort) -> Node {
        self.node(NodeKind::Variable(sort))
    }

    pub fn bound(&mut self, kind: BoundKind, span: Span) -> BoundId {
        self.bounds.push(Bound { kind, span, listed: Vec::new() })
    }

    /// Adds the instance that `make` builds from its node.
    pub fn instance(&mut self, make: impl FnOnce(Node) -> Instance) -> Node {
        let node = self.node(NodeKind::Instance(self.instances.next_id()));
        self.instances.push(make(node));
        node
    }

    pub fn instance_at(&self, node: Node) -> Option<InstanceId> {
        match self.nodes[node] {
            NodeKind::Instance(id) => Some(id),
            _ => None,
        }
    }

    pub fn instances_since(&self, mark: Mark) -> impl Iterator<Item = InstanceId> + use<> {
        (mark.instance.index()..self.instances.len()).map(InstanceId::from_index)
    }

    pub fn add(&mut self, edge: Edge) {
        if edge.from != Node::EMPTY {
            self.steps += 1 + edge.guards.len();
            self.edges.push(edge);
        }
    }

    /// Includes `from` in `to`, and checks it against an annotation there.
    pub fn include(&mut self, from: Node, to: Node, trail: Trail) {
        if from == to {
            return;
        }
        if let NodeKind::Stated(sort, bound) = self.nodes[to] {
            self.limit(from, self.bounds[bound].listed.clone(), bound, trail);
            // Dirt goes on, since it carries the runs of scopes and the calls that errors show.
            if sort == Sort::Region {
                return;
            }
        }
        self.add(Edge::plain(from, to, trail));
    }

    /// Makes it a violation for anything in `from` to get past the guards.
    pub fn limit(&mut self, from: Node, guards: Vec<Guard>, bound: BoundId, trail: Trail) {
        self.add(Edge { from, operation: None, guards, to: Target::Bound(bound), trail });
    }

    /// A node for the instances that occur in `nodes`.
    pub fn mentions(&mut self, nodes: &[Node]) -> Node {
        let mentions = self.node(NodeKind::Mentions);
        for &node in nodes {
            self.add(Edge::plain(node, mentions, Trail::EMPTY));
        }
        mentions
    }
}
