//! Inclusion between regions, and between dirts, for all arguments within their bounds.

use std::ops::Range;

use eff_compiler::effects::derivation::{
    Aside, Derivation, Filter, Guard, Member, Node, Origin, Stretch, partner,
};
use eff_compiler::source::Span;
use eff_compiler::typed::OperationId;

/// The dirt of all that resources answer.
pub const HIDDEN: &[Member] =
    &[Member { origin: Origin::Hidden, operation: None, guards: Vec::new() }];

#[derive(Clone, Copy)]
pub struct Sets<'d>(pub &'d Derivation);

impl<'d> Sets<'d> {
    pub fn of(self, node: Node) -> &'d [Member] {
        &self.0.sets[node]
    }

    pub fn arrow(self, input: Node) -> Range<Node> {
        self.0.arrows[input].clone()
    }

    /// Whether a member of an input belongs to an arrow inside that input's parameter.
    pub fn is_inner(self, member: &Member, input: Node) -> bool {
        let Origin::Argument(own) = member.origin else { return false };
        let (inner, outer) = (self.arrow(own), self.arrow(input));
        let is_around = inner.start <= outer.start && outer.end <= inner.end;
        inner.contains(&input) && (outer.is_empty() || !is_around)
    }

    /// All that an argument may be.
    fn bound(self, input: Node) -> impl Iterator<Item = &'d Member> {
        self.of(input).iter().filter(move |member| !self.is_inner(member, input))
    }

    pub fn case(self, region: Node, operation: OperationId) -> Guard {
        let region = self.of(region).iter().map(|member| member.origin).collect();
        Guard::Case { operation, region, span: Aside(Span::START) }
    }

    pub fn includes(self, upper: &[Member], member: &Member) -> bool {
        self.includes_below(upper, member, &mut Vec::new())
    }

    /// Bounds may speak of each other, and mean the least sets that they can. So a member that comes
    /// up again on the `path` of its own bounds adds nothing.
    fn includes_below(self, upper: &[Member], member: &Member, path: &mut Vec<Member>) -> bool {
        if upper.iter().any(|wide| self.covers(wide, member))
            || member.guards.iter().any(|guard| self.removes(guard, member))
            || path.contains(member)
        {
            return true;
        }
        path.push(member.clone());
        let mut holds =
            |parts: Vec<Member>| parts.iter().all(|it| self.includes_below(upper, it, path));
        let passages = (0..member.guards.len()).filter_map(|index| self.by_passage(member, index));
        let is_included = self.by_argument(member).into_iter().chain(passages).any(&mut holds);
        path.pop();
        is_included
    }

    /// An argument is within its bound.
    fn by_argument(self, member: &Member) -> Option<Vec<Member>> {
        let Origin::Argument(input) = member.origin else { return None };
        let part = |given: &Member| Member {
            operation: given.operation.or(member.operation),
            ..guarded(given, &member.guards)
        };
        Some(self.bound(input).map(part).collect())
    }

    /// A parameter passes on no more than the bound of its output says.
    fn by_passage(self, member: &Member, index: usize) -> Option<Vec<Member>> {
        let mut rest = member.clone();
        let Guard::Through(passage) = rest.guards.remove(index) else { return None };
        let ways = self.of(passage.output).iter();
        let ways = ways.filter_map(|found| passage.guards(found, member.operation));
        Some(ways.map(|guards| guarded(&rest, &guards)).collect())
    }

    fn covers(self, wide: &Member, member: &Member) -> bool {
        let holds = match (wide.origin, member.origin.name(), member.operation) {
            // Hide.
            (Origin::Hidden, Some(name), Some(it)) => self.0.answered[name].contains(&it),
            (Origin::Family(family, ..), name, operation) => {
                name == Some(family) && wide.operation == operation
            }
            (origin, _, operation) => origin == member.origin && wide.operation == operation,
        };
        let is_implied =
            |weak| member.guards.iter().any(|it| self.implies(it, weak, member.origin));
        holds && wide.guards.iter().all(is_implied)
    }

    /// A guard with smaller regions removes more.
    fn implies(self, strong: &Guard, weak: &Guard, own: Origin) -> bool {
        match (strong, weak) {
            (
                Guard::Case { operation, region, .. },
                Guard::Case { operation: same, region: wide, .. },
            ) => operation == same && self.is_within(region, wide, own),
            (Guard::Through(strong), Guard::Through(weak)) => {
                let is_given = |(input, wide): &(Node, Vec<Origin>)| {
                    let mut given = strong.regions.iter();
                    given.any(|(same, region)| same == input && self.is_within(region, wide, own))
                };
                let is_alike = |&filter: &Filter| {
                    strong.filters.contains(&Filter { is_on_the_way: true, ..filter })
                        == filter.is_on_the_way
                };
                (strong.input, strong.function()) == (weak.input, weak.function())
                    && weak.filters.iter().all(is_alike)
                    && weak.regions.iter().all(is_given)
            }
            _ => false,
        }
    }

    /// OpCases-Cons: a case takes a call if its region holds no other instance than the call's.
    fn removes(self, guard: &Guard, member: &Member) -> bool {
        matches!(guard, Guard::Case { operation, region, .. } if member.operation == Some(*operation)
            && self.is_within(region, &[Origin::Itself], member.origin))
    }

    /// Compares two regions in the guards of a member whose origin is `own`.
    fn is_within(self, region: &[Origin], wide: &[Origin], own: Origin) -> bool {
        let member = |&origin: &Origin| match (origin, own) {
            (Origin::Itself, Origin::Name(_)) => Member::of(own),
            _ => Member::of(origin),
        };
        let wide: Vec<Member> = wide.iter().map(member).collect();
        region.iter().all(|origin| self.includes(&wide, &member(origin)))
    }
}

pub fn guarded(member: &Member, guards: &[Guard]) -> Member {
    let mut member = Member { guards: [&member.guards, guards].concat(), ..*member };
    member.tidy();
    member
}

/// A member of one type, with the arguments of another.
pub fn renamed(member: &Member, stretches: &[Stretch]) -> Member {
    let mut member = member.clone();
    member.rename_arguments(|input| partner(stretches, input));
    member
}
