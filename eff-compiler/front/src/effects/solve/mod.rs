//! The least solution of the constraints of one definition, or of the whole program.
//!
//! Members travel along the edges until nothing changes: those of regions first, since regions
//! never depend on dirt and the guards on dirt need them whole. A definition is solved in terms of
//! its *ports*: the slots of its type, and the nodes of the program around it.

mod facts;
mod judge;
mod reading;
mod scope;
mod summary;
mod watch;

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ops::Range;
use std::rc::Rc;

use facts::{Effort, Fact, Facts};
use reading::{Reader, Route};
pub use summary::summarise;

use super::declared::Declarations;
use super::graph::{BoundKind, Edge, Exhausted, Graph, Mark, Target, Violation};
use super::member::{ExtentId, Member, Node, Origin};
use super::slots::Sort;
use super::trail::Trail;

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
        self.judge_watches();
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
        let is_open = matches!(
            self.graph.tables.bounds[bound].kind,
            BoundKind::Phrase | BoundKind::Export { .. } | BoundKind::Dirt { is_open: true }
        );
        if !(is_open && operation.is_some_and(|operation| name.answered.contains(&operation))) {
            let leak = self.leak_of(member.origin);
            self.graph.violations.push(Violation { bound, name, leak, operation, trail: *trail });
        }
    }
}
