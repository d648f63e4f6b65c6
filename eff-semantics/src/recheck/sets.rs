//! Inclusion between regions, and between dirts, for all arguments within their bounds.

use std::ops::Range;

use eff_compiler::effects::derivation::{Aside, Derivation, Guard, Member, Node, Origin, Stretch};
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
        let by_bound = |input| {
            self.bound(input).all(|given| {
                let operation = given.operation.or(member.operation);
                self.includes(upper, &Member { operation, ..guarded(given, &member.guards) })
            })
        };
        upper.iter().any(|wide| self.covers(wide, member))
            || member.guards.iter().any(|guard| self.removes(guard, member))
            || matches!(member.origin, Origin::Argument(input) if by_bound(input))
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
        let is_implied = |weak| member.guards.iter().any(|strong| self.implies(strong, weak));
        holds && wide.guards.iter().all(is_implied)
    }

    /// A case for a smaller region removes more.
    fn implies(self, strong: &Guard, weak: &Guard) -> bool {
        let Guard::Case { operation, region, .. } = weak else { return false };
        let region: Vec<Member> = region.iter().copied().map(Member::of).collect();
        self.is_case_within(strong, *operation, &region)
    }

    /// OpCases-Cons: a case takes a call if its region holds no other name than the call's.
    fn removes(self, guard: &Guard, member: &Member) -> bool {
        let own = matches!(member.origin, Origin::Name(_)).then(|| Member::of(member.origin));
        member.operation.is_some_and(|it| self.is_case_within(guard, it, own.as_slice()))
    }

    fn is_case_within(self, guard: &Guard, called: OperationId, upper: &[Member]) -> bool {
        matches!(guard, Guard::Case { operation, region, .. } if *operation == called
            && region.iter().all(|&origin| self.includes(upper, &Member::of(origin))))
    }
}

pub fn guarded(member: &Member, guards: &[Guard]) -> Member {
    Member { guards: [&member.guards, guards].concat(), ..*member }
}

/// A member of one type, with the arguments of another.
pub fn renamed(member: &Member, stretches: &[Stretch]) -> Member {
    let mut member = member.clone();
    member.rename_origins(&|origin| match origin {
        Origin::Argument(input) => {
            Origin::Argument(stretches.iter().find_map(|it| it.partner(input)).unwrap_or(input))
        }
        other => other,
    });
    member
}
