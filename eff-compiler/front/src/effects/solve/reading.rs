//! A member's way from one set to the next. If it speaks of a node's contents, it waits there and
//! sets out again with each member that the node comes to hold.

use std::ops::Range;
use std::rc::Rc;

use super::facts::Fact;
use super::{Rank, Solver};
use crate::effects::decoration::partner;
use crate::effects::graph::{Content, Edge, Renaming, Source, Target};
use crate::effects::member::{ExtentId, Guard, Member, NameId, Node, Origin, Passage};
use crate::effects::trail::Trail;
use crate::effects::unknown::passed_on;

/// The rest of an edge, for a member that has set out on it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Route {
    pub to: Target,
    pub hides: Option<(Range<NameId>, ExtentId)>,
}

/// Something that waits for the members of a node.
pub struct Reader {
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

impl Solver<'_> {
    pub(super) fn start(&mut self, Edge { source, operation, guards, to, hides, trail }: Edge) {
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

    pub(super) fn arrive(&mut self, to: Target, mut fact: Fact) {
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
    pub(super) fn supplied(&mut self, port: Node) -> Vec<Member> {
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
    pub(super) fn send(&mut self, mut member: Member, route: Route, trail: Trail) {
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
}
