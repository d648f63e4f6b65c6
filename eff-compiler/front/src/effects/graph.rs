//! The constraints: sets as nodes, inclusions between them as edges, and the scopes that they are in.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use base::limits;
use base::source::Span;
use base::table::Table;
use base::typed::{OperationId, TypeId, VarId};

use super::decoration::{Coercion, Decoration, Stretch};
use super::member::{Aside, ExtentId, Guard, LeakId, Member, NameId, Node, Origin};
use super::slots::{Slots, Sort, Variance};
use super::trail::{ExtentKind, Leak, Trail, Trails, Way};

base::id! {
    /// A row of [`Graph::bounds`].
    BoundId
}

impl ExtentId {
    pub const PROGRAM: Self = Self(0);
}

/// What is known of a node before anything is solved.
#[derive(Clone, Debug)]
pub struct Set {
    pub sort: Sort,
    pub variance: Variance,
    /// If it is an input: the nodes of its arrow. Otherwise empty.
    pub arrow: Range<Node>,
    /// The scope of an input starts with its arrow and ends here, after the body if there is one.
    pub scope_end: Node,
    /// The nodes of the outermost arrow around it that has an input.
    pub within: Range<Node>,
    /// It may hold the names that were reserved by this node, which is usually itself.
    pub position: Node,
    pub content: Content,
}

impl Set {
    /// How many nodes a search for the inputs around it looks at.
    pub fn span_of_arrows(&self) -> usize {
        (self.within.end.0 - self.within.start.0) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Inferred,
    /// An annotation spells it out.
    Stated,
    /// Operations that all uses of a definition have in common, which they need not copy.
    Shared,
    Empty,
    Only(NameId),
}

/// A declared instance, or what one `new` makes for one use of the definitions around it.
#[derive(Clone, Debug)]
pub struct Name {
    /// Absent for whatever comes from outside the program.
    pub effect: Option<TypeId>,
    pub var: Option<VarId>,
    pub made_at: Span,
    /// The operations that its resource answers.
    pub answered: Arc<[OperationId]>,
    /// Fresh: its scope is the rest of the extent, from this node on.
    pub reserved: Node,
    pub extent: ExtentId,
}

#[derive(Clone, Debug)]
pub struct Extent {
    pub kind: ExtentKind,
    pub span: Span,
    pub parent: ExtentId,
    pub nodes: Range<Node>,
    /// Where its result goes.
    pub result: Range<Node>,
    /// Where its dirt goes.
    pub dirt: Option<Node>,
}

/// What the source holds, less what the guards remove, is included in the target.
#[derive(Clone, Debug)]
pub struct Edge {
    pub source: Source,
    /// Makes the dirt `source#operation` of a region.
    pub operation: Option<OperationId>,
    pub guards: Vec<Guard>,
    pub to: Target,
    /// Hide: what resources answer for these names, in this extent, arrives as [`Origin::Hidden`].
    pub hides: Option<(Range<NameId>, ExtentId)>,
    pub trail: Trail,
}

#[derive(Clone, Debug)]
pub enum Source {
    Origin(Origin),
    /// All of a node. The arguments of its own type become those of the target's.
    Node(Node, Renaming),
}

/// Which inputs of one type stand for which of another.
pub type Renaming = Option<Rc<[Stretch]>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Node(Node),
    /// Whatever gets here is an error.
    Bound(BoundId),
}

impl Edge {
    pub fn new(source: Source, to: Target, trail: Trail) -> Self {
        Self { source, operation: None, guards: Vec::new(), to, hides: None, trail }
    }

    pub fn plain(from: Node, to: Node, trail: Trail) -> Self {
        Self::new(Source::Node(from, None), Target::Node(to), trail)
    }

    pub fn seed(Member { origin, operation, guards }: Member, to: Target, trail: Trail) -> Self {
        Self { operation, guards, ..Self::new(Source::Origin(origin), to, trail) }
    }
}

/// A place that limits a region or a dirt.
#[derive(Clone)]
pub struct Bound {
    pub kind: BoundKind,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BoundKind {
    Region,
    /// If it is open, it lets through what resources answer.
    Dirt {
        is_open: bool,
    },
    ResourceCase,
    /// A function in an export's type. Its annotation can list dirt only for its own arrows.
    Export {
        var: VarId,
        listable: bool,
    },
    Phrase,
}

/// An instance or an operation that reaches a bound.
#[derive(Clone)]
pub struct Violation {
    pub bound: BoundId,
    pub name: Name,
    /// How the instance lost its name, if it did.
    pub leak: Option<Leak>,
    pub operation: Option<OperationId>,
    pub trail: Trail,
}

/// A handler's case where it is installed. It constrains nothing, and is only looked at once solved.
pub struct Watch {
    pub case: Span,
    pub operation: OperationId,
    /// That of the case's instance, if it is known.
    pub region: Option<Node>,
    /// The dirt of the handled computation.
    pub ingoing: Node,
}

/// A moment in the building of the graph. What was added since belongs to one term.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub node: Node,
    pub edge: usize,
    pub name: NameId,
    pub extent: ExtentId,
}

impl Mark {
    pub const START: Self =
        Self { node: Node(0), edge: 0, name: NameId(0), extent: ExtentId::PROGRAM };
}

/// Inference went past [`limits::EFFECT_STEPS`], or another of its limits.
#[derive(Debug)]
pub struct Exhausted;

/// What outlives solving: all of the graph but its edges.
#[derive(Default)]
pub struct Tables {
    pub sets: Table<Node, Set>,
    pub names: Table<NameId, Name>,
    pub extents: Table<ExtentId, Extent>,
    pub bounds: Table<BoundId, Bound>,
}

impl Tables {
    /// Whether `Argument(input)`, in the node `input_of`, belongs to an arrow inside the parameter
    /// that `input_of` is part of. Such a member is no part of what the parameter is given.
    pub fn is_inner(&self, input: Node, input_of: Node) -> bool {
        let (inner, outer) = (&self.sets[input].arrow, &self.sets[input_of].arrow);
        inner.contains(&input_of)
            && (outer.is_empty() || inner.end.0 - inner.start.0 < outer.end.0 - outer.start.0)
    }
}

#[derive(Default)]
pub struct Graph {
    pub tables: Tables,
    pub edges: Vec<Edge>,
    pub leaks: Table<LeakId, Leak>,
    pub trails: Trails,
    pub violations: Vec<Violation>,
    /// Those that are still to be looked at, in order.
    pub watches: Vec<Watch>,
    /// Each case that has been, and whether a call may reach it anywhere.
    pub watched: BTreeMap<Span, (OperationId, bool)>,
    steps: usize,
}

impl Graph {
    pub fn mark(&self) -> Mark {
        Mark {
            node: self.tables.sets.next_id(),
            edge: self.edges.len(),
            name: self.tables.names.next_id(),
            extent: self.tables.extents.next_id(),
        }
    }

    pub fn forget_since(&mut self, mark: Mark) {
        self.tables.sets.truncate(mark.node);
        self.edges.truncate(mark.edge);
        self.tables.names.truncate(mark.name);
        self.tables.extents.truncate(mark.extent);
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps;
        if self.steps > limits::EFFECT_STEPS { Err(Exhausted) } else { Ok(()) }
    }

    pub fn next_node(&self) -> Node {
        self.tables.sets.next_id()
    }

    pub fn fresh(&mut self, slots: Slots) -> Decoration {
        let first = self.next_node();
        let nodes = |slots: &Range<u32>| Node(first.0 + slots.start)..Node(first.0 + slots.end);
        for slot in slots.iter() {
            let arrow = slot.binds.as_ref().map_or(first..first, nodes);
            self.tables.sets.push(Set {
                sort: slot.sort,
                variance: slot.variance,
                scope_end: arrow.end,
                arrow,
                within: nodes(&slot.within),
                position: self.next_node(),
                content: Content::Inferred,
            });
        }
        self.steps += slots.len();
        Decoration { first, slots }
    }

    pub fn node(&mut self, sort: Sort) -> Node {
        let node = self.next_node();
        self.steps += 1;
        self.tables.sets.push(Set {
            sort,
            variance: Variance::Co,
            arrow: node..node,
            scope_end: node,
            within: node..node,
            position: node,
            content: Content::Inferred,
        })
    }

    pub fn is_empty(&self, node: Node) -> bool {
        self.tables.sets[node].content == Content::Empty
    }

    pub fn declare_empty(&mut self, node: Node) {
        self.tables.sets[node].content = Content::Empty;
    }

    pub fn bound(&mut self, kind: BoundKind, span: Span) -> BoundId {
        self.tables.bounds.push(Bound { kind, span })
    }

    /// All the instances of a name's `new` in its extent, which no case is sure to take.
    pub fn family(&mut self, name: NameId, way: Way, span: Span, trail: Trail) -> Origin {
        let extent = self.tables.names[name].extent;
        let kind = self.tables.extents[extent].kind;
        Origin::Family(name, extent, Aside(self.leaks.push(Leak { way, kind, span, trail })))
    }

    pub fn add(&mut self, edge: Edge) {
        if !matches!(edge.source, Source::Node(from, _) if self.is_empty(from)) {
            self.steps += 1 + edge.guards.len();
            self.edges.push(edge);
        }
    }

    /// Makes it a violation for anything in `from` to get past the guards.
    pub fn limit(&mut self, from: Node, guards: Vec<Guard>, bound: BoundId) {
        let edge = Edge::new(Source::Node(from, None), Target::Bound(bound), Trail::EMPTY);
        self.add(Edge { guards, ..edge });
    }

    /// Adds an edge for each slot. The trails explain what flows with the value, and against it.
    pub fn coerce(&mut self, coercion: &Coercion, [with, against]: [Trail; 2]) {
        let Coercion { ty, direction, groups } = coercion;
        let has_inputs = ty.slots.iter().any(|slot| slot.binds.is_some());
        for group in groups {
            let outwards: Renaming = has_inputs.then(|| group[..].into());
            let inwards = has_inputs.then(|| group.iter().map(|each| each.reversed()).collect());
            for stretch in group.iter().filter(|stretch| stretch.own != stretch.other) {
                for offset in 0..stretch.len {
                    let (own, other) = (stretch.own.plus(offset), stretch.other.plus(offset));
                    let variance = ty.slots[(own.0 - ty.first.0) as usize].variance;
                    let (source, to) = match direction.of(variance) {
                        Variance::Co => (Source::Node(own, outwards.clone()), other),
                        Variance::Contra => (Source::Node(other, Option::clone(&inwards)), own),
                    };
                    let trail = if variance == Variance::Co { with } else { against };
                    self.add(Edge::new(source, Target::Node(to), trail));
                }
            }
        }
    }

    /// Notes that `upper` takes all it holds from `lower`, so that what is empty stays so.
    pub fn inherit(&mut self, lower: &Decoration, upper: &Decoration) {
        for ((from, slot), (to, _)) in lower.iter().zip(upper.iter()) {
            if slot.variance == Variance::Co && self.is_empty(from) {
                self.declare_empty(to);
            }
        }
    }
}
