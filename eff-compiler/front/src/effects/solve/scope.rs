//! A member's arrival at a set, which may mention only what is in scope there.
//!
//! Nothing is refused for leaving its scope. It is widened instead: a name to its family, and an
//! argument to all that its function is ever given. Both are steps of subsumption.

use base::source::Span;

use super::facts::Fact;
use super::judge::{Verdict, judge};
use super::reading::Route;
use super::{Rank, Solver};
use crate::effects::graph::Target;
use crate::effects::member::{ExtentId, Guard, Member, NameId, Node, Origin};
use crate::effects::trail::{Leak, Miss, Step, Trail, Way};

impl Solver<'_> {
    /// Tries the guards on a member whose origin waits for nothing, and queues what is left of it.
    pub(super) fn deliver(&mut self, Fact { mut member, mut trail }: Fact, route: &Route) {
        let to = route.to;
        let is_only_listed = self.graph.trails.is_only_listed(trail);
        let before = trail;
        for guard in &mut member.guards {
            guard.for_each_region(|region| *region = self.expand(region, to));
        }
        if !self.passes(&mut member, &mut trail, true) {
            return;
        }

        if self.is_hidden(&member, route) {
            member = Member::of(Origin::Hidden);
        }
        let origin = member.origin;
        member.origin = self.widen(origin, to, trail);
        let is_nameless = matches!(origin, Origin::Name(_)) && member.origin != origin;
        for guard in &mut member.guards {
            let is_through = matches!(guard, Guard::Through(_));
            guard.for_each_region(|region| {
                if is_through && is_nameless && region[..] == [origin] {
                    region[0] = Origin::Itself;
                }
                region.iter_mut().for_each(|each| *each = self.widen(*each, to, trail));
            });
        }
        member.tidy();
        if !self.passes(&mut member, &mut trail, false) {
            return;
        }
        let is_poor = is_only_listed || (trail != before && origin.name().is_some());
        let queue = if is_poor { &mut self.deferred } else { &mut self.queue };
        queue.push_back((to, Fact { member, trail }));
    }

    /// Drops the guards that surely let the member pass. Fails if one surely removes it.
    fn passes(&mut self, member: &mut Member, trail: &mut Trail, blames_region: bool) -> bool {
        for guard in std::mem::take(&mut member.guards) {
            match judge(member.origin, member.operation, &guard) {
                Verdict::Removes => return false,
                Verdict::Undecided => member.guards.push(guard),
                Verdict::Passes => {
                    if let Some(step) = self.near_miss(member, &guard, blames_region) {
                        let step = self.graph.trails.step(step);
                        *trail = self.graph.trails.join(*trail, step);
                    }
                }
            }
        }
        true
    }

    /// Why a case that the member passes might have taken it.
    fn near_miss(&self, member: &Member, guard: &Guard, blames_region: bool) -> Option<Step> {
        let Guard::Case { operation, region, span } = guard else { return None };
        if member.origin == Origin::Hidden || member.operation.is_some_and(|it| it != *operation) {
            return None;
        }
        let names = &self.graph.tables.names;
        let site = |origin: &Origin| origin.name().map(|name| names[name].made_at);
        let family = region.iter().find(|each| matches!(each, Origin::Family(..)));
        let miss = match (member.origin, family) {
            (_, Some(family)) => {
                Miss::OtherRun(site(family)?, self.leak_of(*family).filter(|_| blames_region))
            }
            (own @ Origin::Family(..), None) => Miss::OtherRun(
                region.iter().filter_map(site).find(|&it| Some(it) == site(&own))?,
                None,
            ),
            (own, None) if region.contains(&own) => {
                let other = region.iter().filter(|&&each| each != own).find_map(|each| each.name());
                Miss::Several(names[other?].var)
            }
            _ => return None,
        };
        Some(Step::Missed(span.0, *operation, miss))
    }

    pub(super) fn leak_of(&self, origin: Origin) -> Option<Leak> {
        if let Origin::Family(.., leak) = origin { Some(self.graph.leaks[leak.0]) } else { None }
    }

    /// Hide.
    fn is_hidden(&self, member: &Member, route: &Route) -> bool {
        if member.operation.is_some_and(|it| self.declarations.program.is_internal(it)) {
            return true;
        }
        let (Some((made, extent)), Some(operation)) = (&route.hides, member.operation) else {
            return false;
        };
        let name = match member.origin {
            Origin::Name(name) => name,
            Origin::Family(name, during, _) if during >= *extent => name,
            _ => return false,
        };
        made.contains(&name) && self.graph.tables.names[name].answered.contains(&operation)
    }

    /// A region without the nodes that are solved, or the arguments that are out of scope.
    fn expand(&mut self, region: &[Origin], to: Target) -> Vec<Origin> {
        let (mut stack, mut seen, mut found) = (region.to_vec(), Vec::new(), Vec::new());
        while let Some(origin) = stack.pop() {
            let node = match origin {
                Origin::Unknown(node) if node < self.mark.node || self.inner(node).is_some() => {
                    node
                }
                Origin::Argument(input) if !self.is_in_scope(origin, to) => input,
                _ => {
                    found.push(origin);
                    continue;
                }
            };
            if seen.contains(&origin) {
                continue;
            }
            seen.push(origin);
            let held: Vec<Origin> = match self.inner(node) {
                Some(index) => self.contents[index].iter().map(|fact| fact.member.origin).collect(),
                None => self.supplied(node).iter().map(|member| member.origin).collect(),
            };
            self.effort.steps += held.len();
            let tables = &self.graph.tables;
            for each in held {
                match (origin, each) {
                    (_, Origin::Unknown(port)) if port == node => found.push(each),
                    (Origin::Unknown(_), Origin::Argument(input))
                        if tables.sets[input].arrow.contains(&node) => {}
                    (_, Origin::Argument(input)) if tables.is_inner(input, node) => {}
                    _ => stack.push(each),
                }
            }
        }
        found.sort();
        found.dedup();
        found
    }

    /// The node by which a target counts as inside or outside a name's scope. Only the uses of a
    /// definition can tell which of its names are in scope at the older nodes.
    fn place(&self, name: NameId, to: Target) -> Option<Node> {
        match to {
            Target::Node(node) if node >= self.mark.node || name < self.mark.name => Some(node),
            _ => None,
        }
    }

    pub(super) fn is_in_scope(&self, origin: Origin, to: Target) -> bool {
        let tables = &self.graph.tables;
        let is_inside = |name, extent: ExtentId| match self.place(name, to) {
            Some(node) => tables.extents[extent].nodes.contains(&node),
            None => extent <= self.mark.extent,
        };
        match (origin, to) {
            (Origin::Name(name), _) => {
                let position = self.place(name, to).map(|node| tables.sets[node].position);
                tables.names[name].reserved <= position.unwrap_or(self.mark.node)
                    && is_inside(name, tables.names[name].extent)
            }
            (Origin::Family(name, extent, _), _) => is_inside(name, extent),
            (Origin::Argument(_), _) if self.rank == Rank::Monomorphic => false,
            (Origin::Argument(input), Target::Node(node)) => {
                let set = &tables.sets[input];
                !set.arrow.is_empty() && (set.arrow.start..set.scope_end).contains(&node)
            }
            (Origin::Argument(_), Target::Bound(_)) => false,
            (Origin::Unknown(_) | Origin::Hidden | Origin::Itself, _) => true,
        }
    }

    fn widen(&mut self, mut origin: Origin, to: Target, trail: Trail) -> Origin {
        while !self.is_in_scope(origin, to) {
            origin = match origin {
                Origin::Name(name) => {
                    let (way, span) = self.way_out(name, to);
                    self.graph.family(name, way, span, trail)
                }
                Origin::Family(name, extent, leak) => {
                    Origin::Family(name, self.graph.tables.extents[extent].parent, leak)
                }
                _ => unreachable!("an argument is widened before it arrives"),
            };
        }
        origin
    }

    fn way_out(&self, id: NameId, to: Target) -> (Way, Span) {
        let name = &self.graph.tables.names[id];
        let extent = &self.graph.tables.extents[name.extent];
        match to {
            _ if name.reserved == Node::END => (Way::Merged, extent.span),
            Target::Node(node) if extent.result.contains(&node) => (Way::Result, extent.span),
            Target::Node(node) if extent.dirt == Some(node) => (Way::Dirt, extent.span),
            Target::Node(node) if extent.nodes.contains(&node) => (Way::Late, name.made_at),
            _ if name.extent == self.mark.extent => (Way::Late, name.made_at),
            _ => (Way::Outside, extent.span),
        }
    }
}
