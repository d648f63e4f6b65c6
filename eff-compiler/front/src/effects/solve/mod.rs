//! The least solution of the constraints of one definition, or of the whole program.
//!
//! Members travel along the edges until nothing changes: those of regions first, since regions
//! never depend on dirt and the guards on dirt need them whole. A definition is solved in terms of
//! its *ports*: the slots of its type, and the nodes of the program around it.

mod facts;
pub mod judge;
mod scope;
mod summary;

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ops::Range;
use std::rc::Rc;

use facts::{Effort, Fact, Facts};
pub use summary::summarise;

use super::declared::Declarations;
use super::decoration::partner;
use super::graph::{
    BoundKind, Content, Edge, Exhausted, Graph, Mark, Renaming, Source, Target, Violation,
};
use super::member::{ExtentId, Guard, Member, NameId, Node, Origin, Passage};
use super::slots::Sort;
use super::trail::Trail;
use super::unknown::passed_on;

/// What the nodes of a whole program hold.
pub struct Solution(Vec<Facts>);

impl Solution {
    pub fn members(&self, node: Node) -> impl Iterator<Item = &Member> {
        self.0[node.0 as usize].iter().map(|fact| &fact.member)
    }
}

/// Solves what no definition has generalised, and records the violations in the graph.
pub fn solve(graph: &mut Graph, declarations: &Declarations) -> Result<Solution, Exhausted> {
    let mut solver = Solver::new(graph, declarations, Mark::START, &[]);
    solver.run()?;
    solver.take_exits();
    Ok(Solution(solver.contents))
}

/// The rest of an edge, for a member that has set out on it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Route {
    to: Target,
    hides: Option<(Range<NameId>, ExtentId)>,
}

/// Something that waits for the members of a node.
struct Reader {
    reads: Reads,
    /// Its origin is used only by [`Reads::Through`].
    member: Member,
    route: Route,
    trail: Trail,
}

enum Reads {
    All(Renaming),
    /// What [`Origin::Unknown`] stands for.
    Unknown,
    /// What [`Origin::Argument`] stands for outside its scope.
    Given,
    /// The ways from an input that the passage asks for.
    Through(Passage),
}

/// What arrows are polymorphic in. The ways through unknown functions, one after another, can be
/// exponentially many. When they are, solving starts again at the next rank.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rank {
    /// The sets that they are given, and what the functions that they are given pass on.
    Full,
    /// Only the sets.
    Sets,
    /// Nothing: each argument is all that the function is ever given.
    Monomorphic,
}

struct Solver<'a> {
    graph: &'a mut Graph,
    declarations: &'a Declarations<'a>,
    /// The first extent since the mark is the whole of what is being solved.
    mark: Mark,
    /// These four are indexed by the nodes since the mark.
    is_port: Vec<bool>,
    contents: Vec<Facts>,
    readers: Vec<Vec<Rc<Reader>>>,
    /// The edges into a dirt of a definition that nothing has asked for. Most bounds stay so.
    unwanted: Vec<Vec<Edge>>,
    wanted: VecDeque<Edge>,
    /// The members that wait at a node already.
    waiting: HashMap<Route, Facts>,
    /// Members that have set out, and members that have come to their targets.
    sent: VecDeque<(Member, Route, Trail)>,
    queue: VecDeque<(Target, Fact)>,
    /// Arrivals with a poor explanation, which wait for those with a good one.
    deferred: VecDeque<(Target, Fact)>,
    /// What has arrived at ports and bounds.
    exits: BTreeMap<Target, Facts>,
    rank: Rank,
    effort: Effort,
}

impl<'a> Solver<'a> {
    fn new(
        graph: &'a mut Graph,
        declarations: &'a Declarations,
        mark: Mark,
        ports: &[Range<Node>],
    ) -> Self {
        let count = (graph.next_node().0 - mark.node.0) as usize;
        let mut is_port = vec![false; count];
        for range in ports.iter().filter(|range| !range.is_empty()) {
            let index = |node: Node| (node.0 - mark.node.0) as usize;
            is_port[index(range.start)..index(range.end)].fill(true);
        }
        Self {
            graph,
            declarations,
            mark,
            is_port,
            contents: vec![Facts::default(); count],
            readers: vec![Vec::new(); count],
            unwanted: vec![Vec::new(); count],
            wanted: VecDeque::new(),
            waiting: HashMap::new(),
            sent: VecDeque::new(),
            queue: VecDeque::new(),
            deferred: VecDeque::new(),
            exits: BTreeMap::new(),
            rank: Rank::Full,
            effort: Effort::default(),
        }
    }

    /// The index of a node that is not a port.
    fn inner(&self, node: Node) -> Option<usize> {
        node.since(self.mark.node).filter(|&index| !self.is_port[index])
    }

    fn run(&mut self) -> Result<(), Exhausted> {
        let edges = self.graph.edges.split_off(self.mark.edge);
        for rank in [Rank::Full, Rank::Sets, Rank::Monomorphic] {
            (self.rank, self.effort.lost_passages) = (rank, false);
            self.follow(&edges)?;
            if !self.is_abandoned() {
                break;
            }
            self.contents.fill(Facts::default());
            self.readers.fill(Vec::new());
            self.unwanted.fill(Vec::new());
            (self.waiting, self.exits) = Default::default();
            (self.wanted, self.sent, self.queue, self.deferred) = Default::default();
        }
        Ok(())
    }

    fn is_abandoned(&self) -> bool {
        self.effort.lost_passages && self.rank != Rank::Monomorphic
    }

    fn follow(&mut self, edges: &[Edge]) -> Result<(), Exhausted> {
        let mut later = Vec::new();
        let is_definition = self.mark.extent != ExtentId::PROGRAM;
        for edge in edges.iter().cloned() {
            match edge.to {
                Target::Node(to) if self.graph.tables.sets[to].sort != Sort::Dirt => {
                    self.wanted.push_back(edge);
                }
                Target::Node(to) if is_definition && let Some(index) = self.inner(to) => {
                    self.unwanted[index].push(edge);
                }
                _ => later.push(edge),
            }
        }
        for edges in [Vec::new(), later] {
            self.wanted.extend(edges);
            while !self.is_abandoned() && self.advance()? {}
        }
        Ok(())
    }

    fn start(&mut self, Edge { source, operation, guards, to, hides, trail }: Edge) {
        let route = Route { to, hides };
        let member = |origin| Member { origin, operation, guards };
        match source {
            Source::Origin(origin) => self.sent.push_back((member(origin), route, trail)),
            Source::Node(node, renaming) => {
                let (reads, member) = (Reads::All(renaming), member(Origin::Unknown(node)));
                self.attach(node, Reader { reads, member, route, trail });
            }
        }
    }

    /// Takes one step, unless there is none left.
    fn advance(&mut self) -> Result<bool, Exhausted> {
        if let Some((member, route, trail)) = self.sent.pop_front() {
            self.send(member, route, trail);
        } else if let Some(edge) = self.wanted.pop_front() {
            self.start(edge);
        } else if let Some((to, fact)) =
            self.queue.pop_front().or_else(|| self.deferred.pop_front())
        {
            self.arrive(to, fact);
        } else {
            return Ok(false);
        }
        self.graph.spend(std::mem::take(&mut self.effort.steps))?;
        Ok(true)
    }

    fn arrive(&mut self, to: Target, mut fact: Fact) {
        if let Target::Node(node) = to
            && let Some(index) = self.inner(node)
        {
            if self.contents[index].insert(&mut fact, &mut self.effort) {
                for place in 0..self.readers[index].len() {
                    self.read(node, &Rc::clone(&self.readers[index][place]), &fact);
                }
            }
        } else {
            self.exits.entry(to).or_default().insert(&mut fact, &mut self.effort);
        }
    }

    /// Has the reader see all that the node holds, now and later.
    fn attach(&mut self, node: Node, reader: Reader) {
        let Some(index) = self.inner(node) else {
            for member in self.supplied(node) {
                self.read(node, &reader, &Fact { member, trail: Trail::EMPTY });
            }
            return;
        };
        self.wanted.extend(std::mem::take(&mut self.unwanted[index]));
        for place in 0..self.contents[index].len() {
            self.read(node, &reader, &self.contents[index][place].clone());
        }
        self.readers[index].push(Rc::new(reader));
    }

    /// Stands for whatever a port may hold.
    fn supplied(&mut self, port: Node) -> Vec<Member> {
        match self.graph.tables.sets[port].content {
            Content::Empty => Vec::new(),
            Content::Only(name) => vec![Member::of(Origin::Name(name))],
            _ => {
                let mut members = passed_on(port, &self.graph.tables, self.declarations);
                self.effort.steps += self.graph.tables.sets[port].span_of_arrows() / 16;
                if self.rank != Rank::Full {
                    // One passage for each way is enough, without the filters on it.
                    members.retain(|member| member.guards.len() == 1);
                    members
                        .iter_mut()
                        .flat_map(Member::passages_mut)
                        .for_each(|it| it.filters.clear());
                }
                members.push(Member::of(Origin::Unknown(port)));
                members
            }
        }
    }

    fn read(&mut self, node: Node, reader: &Reader, Fact { member: found, trail }: &Fact) {
        self.effort.steps += 1;
        let tables = &self.graph.tables;
        let mut member = match (&reader.reads, found.origin) {
            (Reads::Given, Origin::Argument(input)) if tables.is_inner(input, node) => return,
            (Reads::Unknown, Origin::Argument(input))
                if tables.sets[input].arrow.contains(&node) =>
            {
                return;
            }
            (Reads::Through(passage), _) => {
                let Some(guards) = passage.guards(found, reader.member.operation) else { return };
                Member { origin: reader.member.origin, operation: found.operation, guards }
            }
            _ => found.clone(),
        };
        if let Reads::All(Some(renaming)) = &reader.reads
            && self.rank != Rank::Monomorphic
        {
            member.rename_arguments(|input| partner(renaming, input));
        }
        // The story of an operation starts at its call, however the instance got there.
        let starts_later = member.operation.is_none() && reader.member.operation.is_some();
        let before = if starts_later { Trail::EMPTY } else { *trail };
        let trail = self.graph.trails.join(before, reader.trail);
        member.operation = member.operation.or(reader.member.operation);
        member.guards.extend_from_slice(&reader.member.guards);
        self.sent.push_back((member, reader.route.clone(), trail));
    }

    /// Takes a member to its target, or leaves it to wait at a node that it depends on.
    fn send(&mut self, mut member: Member, route: Route, trail: Trail) {
        self.effort.steps += member.guards.len() + 4 * member.passages().count();
        member.tidy();
        let mut fact = Fact { member, trail };
        if self.awaited(&fact.member, route.to).is_none() {
            return self.deliver(fact, &route);
        }
        let waiting = self.waiting.entry(route.clone()).or_default();
        if !waiting.insert(&mut fact, &mut self.effort) {
            return;
        }
        // To be told apart from the others, it may have had to lose guards.
        let Some((node, reads)) = self.awaited(&fact.member, route.to) else {
            return self.deliver(fact, &route);
        };
        let mut member = fact.member;
        if let Reads::Through(passage) = &reads {
            member.guards.retain(|guard| !matches!(guard, Guard::Through(it) if it == passage));
        }
        self.attach(node, Reader { reads, member, route, trail });
    }

    /// The first node whose contents a member needs before it can go to the target.
    fn awaited(&self, member: &Member, to: Target) -> Option<(Node, Reads)> {
        let is_due = |origin| match origin {
            Origin::Unknown(node) => self.inner(node).is_some(),
            Origin::Argument(_) => !self.is_in_scope(origin, to),
            _ => false,
        };
        let is_too_fine = |it: &Passage| it.is_argument && self.rank != Rank::Full;
        if let Some(passage) = member.passages().find(|it| is_too_fine(it) || is_due(it.function()))
        {
            return Some((passage.output, Reads::Through(passage.clone())));
        }
        match member.origin {
            Origin::Unknown(node) if is_due(member.origin) => Some((node, Reads::Unknown)),
            Origin::Argument(input) if is_due(member.origin) => Some((input, Reads::Given)),
            _ => None,
        }
    }

    /// Gives what has arrived at ports and bounds, but for the sure violations, which it records.
    fn take_exits(&mut self) -> Vec<(Target, Fact)> {
        let mut open = Vec::new();
        for (to, facts) in std::mem::take(&mut self.exits) {
            for fact in facts {
                match (to, fact.member.origin) {
                    (Target::Bound(_), Origin::Hidden) => {}
                    (Target::Bound(_), origin)
                        if origin.name().is_some() && fact.member.guards.is_empty() =>
                    {
                        self.violate(to, &fact);
                    }
                    _ => open.push((to, fact)),
                }
            }
        }
        open
    }

    fn violate(&mut self, to: Target, Fact { member, trail }: &Fact) {
        let (Target::Bound(bound), Some(name)) = (to, member.origin.name()) else { return };
        let (name, operation) = (self.graph.tables.names[name].clone(), member.operation);
        let is_top = matches!(
            self.graph.tables.bounds[bound].kind,
            BoundKind::Phrase | BoundKind::Export { .. }
        );
        if !(is_top && operation.is_some_and(|operation| name.answered.contains(&operation))) {
            let leak = self.leak_of(member.origin);
            self.graph.violations.push(Violation { bound, name, leak, operation, trail: *trail });
        }
    }
}
