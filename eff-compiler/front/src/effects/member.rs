//! What regions and dirts are made of.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use base::source::Span;
use base::typed::OperationId;

base::id! {
    /// A region or a dirt in some type. Nodes are numbered in the order of the program's text, so
    /// each scope is a range of them.
    Node
}
base::id! {
    /// The name of at most one instance.
    NameId
}
base::id! {
    /// A computation that may run many times, and has names of its own in each run.
    ExtentId
}
base::id! {
    /// How a name left its scope.
    LeakId
}

/// Some instances, or some operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The one instance with this name.
    Name(NameId),
    /// Any instance that the name's `new` makes during one run of the extent. This is what a name
    /// becomes outside its scope.
    Family(NameId, ExtentId, Aside<LeakId>),
    /// What a function or a handler is given in this input, at one call. Outside the scope of that
    /// arrow it becomes all that the node holds, which is what any call gives.
    Argument(Node),
    /// What the node holds, apart from the arguments of the arrows around it.
    Unknown(Node),
    /// Calls that a resource answers, on an instance that the computation made itself.
    Hidden,
    /// In a guard: the very instance that is being tested, whose name has gone out of scope.
    Itself,
}

impl Origin {
    pub fn name(self) -> Option<NameId> {
        match self {
            Self::Name(name) | Self::Family(name, ..) => Some(name),
            _ => None,
        }
    }

    pub fn node(self) -> Option<Node> {
        match self {
            Self::Argument(node) | Self::Unknown(node) => Some(node),
            _ => None,
        }
    }
}

/// `origin`, or `origin#operation`, less what the guards remove.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub origin: Origin,
    pub operation: Option<OperationId>,
    pub guards: Vec<Guard>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    /// OpCases-Cons: removes `region#operation` if the region is a singleton.
    Case {
        operation: OperationId,
        region: Vec<Origin>,
        span: Aside<Span>,
    },
    /// Removes all of `region#operation`, or of the region itself.
    Listed {
        operation: Option<OperationId>,
        region: Vec<Origin>,
    },
    Through(Passage),
}

/// Removes what an unknown function does not pass on from one of its inputs to one of its outputs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Passage {
    pub input: Node,
    pub output: Node,
    /// If so, the function is a parameter, and this is about the one that a call gives. It has the
    /// scope of `Argument(output)`. Otherwise it is about any function that `output` describes.
    pub is_argument: bool,
    /// What the function is given in its inputs that are regions, which its handlers may test.
    pub regions: Vec<(Node, Vec<Origin>)>,
    /// The function may be given handlers, or functions that act like them. This is only about the
    /// ways that lead through some of those and not through others.
    pub filters: Vec<Filter>,
}

/// The ingoing and outgoing dirt of an arrow that a function is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Filter {
    pub input: Node,
    pub output: Node,
    pub is_on_the_way: bool,
}

impl Filter {
    /// Removes what the arrow that one call gives does not pass on.
    pub fn guard(self) -> Guard {
        let (Self { input, output, .. }, regions, filters) = (self, Vec::new(), Vec::new());
        Guard::Through(Passage { input, output, is_argument: true, regions, filters })
    }

    fn describes(self, member: &Member) -> bool {
        member.passages().any(|passage| self.is(passage)) == self.is_on_the_way
    }

    fn is(self, passage: &Passage) -> bool {
        passage.is_argument && (passage.input, passage.output) == (self.input, self.output)
    }
}

impl Passage {
    pub fn function(&self) -> Origin {
        if self.is_argument { Origin::Argument(self.output) } else { Origin::Unknown(self.output) }
    }

    pub fn rename(&mut self, node: impl Fn(Node) -> Node) {
        (self.input, self.output) = (node(self.input), node(self.output));
        self.regions.iter_mut().for_each(|(input, _)| *input = node(*input));
        for Filter { input, output, .. } in &mut self.filters {
            (*input, *output) = (node(*input), node(*output));
        }
    }

    /// The guards of `found`, a member of the output, if it shows that the operation gets through.
    pub fn guards(&self, found: &Member, operation: Option<OperationId>) -> Option<Vec<Guard>> {
        let is_same = found.operation.is_none() || found.operation == operation;
        let is_described = self.filters.iter().all(|filter| filter.describes(found));
        if found.origin != Origin::Argument(self.input) || !is_same || !is_described {
            return None;
        }
        let given = |origin: &Origin| {
            let known = self.regions.iter().find(|(input, _)| *origin == Origin::Argument(*input));
            known.map_or_else(|| vec![*origin], |(_, region)| region.clone())
        };
        let mut guards = found.guards.clone();
        // The member that asks has a guard for each filter on the way, about its own call.
        guards.retain(|guard| !matches!(guard, Guard::Through(it) if self.filters.iter().any(|filter| filter.is(it))));
        for guard in &mut guards {
            guard.for_each_region(|region| *region = region.iter().flat_map(given).collect());
        }
        Some(guards)
    }
}

impl Member {
    pub fn of(origin: Origin) -> Self {
        Self { origin, operation: None, guards: Vec::new() }
    }

    /// Puts its guards and their regions in order, without repeats.
    pub fn tidy(&mut self) {
        if self.guards.is_empty() {
            return;
        }
        for guard in &mut self.guards {
            guard.for_each_region(|region| {
                region.sort();
                region.dedup();
            });
        }
        self.guards.sort();
        self.guards.dedup();
    }

    pub fn passages(&self) -> impl Iterator<Item = &Passage> {
        self.guards
            .iter()
            .filter_map(|it| if let Guard::Through(it) = it { Some(it) } else { None })
    }

    pub fn passages_mut(&mut self) -> impl Iterator<Item = &mut Passage> {
        let guards = self.guards.iter_mut();
        guards.filter_map(|it| if let Guard::Through(it) = it { Some(it) } else { None })
    }

    /// Makes it speak of the arguments of other inputs.
    pub fn rename_arguments(&mut self, input: impl Fn(Node) -> Node) {
        self.rename_origins(&|origin| match origin {
            Origin::Argument(own) => Origin::Argument(input(own)),
            other => other,
        });
        self.passages_mut().filter(|it| it.is_argument).for_each(|it| it.rename(&input));
    }

    pub fn rename_origins(&mut self, rename: &impl Fn(Origin) -> Origin) {
        self.origin = rename(self.origin);
        for guard in &mut self.guards {
            guard
                .for_each_region(|region| region.iter_mut().for_each(|each| *each = rename(*each)));
        }
    }

    /// Its origin, and those in its guards.
    pub fn origins(&self) -> Vec<Origin> {
        let mut all = vec![self.origin];
        for guard in &self.guards {
            match guard {
                Guard::Case { region, .. } | Guard::Listed { region, .. } => all.extend(region),
                Guard::Through(passage) => {
                    all.push(passage.function());
                    all.extend(passage.regions.iter().flat_map(|(_, region)| region));
                }
            }
        }
        all
    }
}

impl Guard {
    pub fn for_each_region(&mut self, mut visit: impl FnMut(&mut Vec<Origin>)) {
        match self {
            Self::Case { region, .. } | Self::Listed { region, .. } => visit(region),
            Self::Through(passage) => passage.regions.iter_mut().for_each(|(_, each)| visit(each)),
        }
    }
}

/// Something that only explanations read. It takes no part in comparisons.
#[derive(Clone, Copy, Debug)]
pub struct Aside<T>(pub T);

impl<T> PartialEq for Aside<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Aside<T> {}

impl<T> PartialOrd for Aside<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Aside<T> {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl<T> Hash for Aside<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
