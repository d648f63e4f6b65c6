//! Why one set is included in another. The trail from a call to a bound is the text of its error.

use base::collections::*;
use base::source::Span;
use base::table::Table;
use base::typed::VarId;

use super::graph::Leak;

base::id! {
    /// A sequence of steps.
    Trail
}
base::id! {
    /// A `handler` in the program's text.
    HandlerId
}

base::id! {
    /// A `with` or a `handle` in the program's text.
    InstallationId
}

impl Trail {
    pub const EMPTY: Self = Self(0);
}

/// Something that happens to a call, or to a function that makes one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// `instance#operation`, with the variable if the instance is one.
    Operation(Span, Option<VarId>),
    /// An annotation lists the operation, whether or not anything calls it.
    Listed(Span),
    /// A function is applied.
    Applied(Span, Option<VarId>),
    /// A function is an argument of the application `call`.
    Passed { argument: Span, call: Span, callee: Option<VarId> },
    /// A function is put in a label or a record.
    Stored(Span),
    /// A term meets an annotation.
    Checked(Span),
    /// The call is in the computation of this `with` or `handle`.
    Handled(InstallationId),
    /// The call comes out of this handler, where it is installed.
    Installed(Span),
    /// A function is the result of this `with` or `handle`.
    Returned(InstallationId),
    /// The call passes through a handler.
    Forwarded(HandlerId),
    /// The call is made by this case of a handler.
    InCase(HandlerId, Span),
    /// The call is part of the continuation that this pattern binds.
    Captured(Span),
    /// This operation case might take the call, but is not sure to.
    Missed(Span, Miss),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    /// The case's region holds another instance too, perhaps with this name.
    Several(Option<VarId>),
    /// The case's instance stands for all that one `new` makes.
    Leaked(Leak),
}

#[derive(Clone, Copy)]
enum Link {
    Empty,
    Step(Step),
    Join { first: Trail, second: Trail, origin: Trail },
}

/// Trails share their parts, so joining two takes constant time however long they are.
pub struct Trails(Table<Trail, Link>);

impl Default for Trails {
    fn default() -> Self {
        Self(vec![Link::Empty].into())
    }
}

impl Trails {
    pub fn step(&mut self, step: Step) -> Trail {
        self.0.push(Link::Step(step))
    }

    pub fn join(&mut self, first: Trail, second: Trail) -> Trail {
        match (first, second) {
            (Trail::EMPTY, only) | (only, Trail::EMPTY) => only,
            _ => self.0.push(Link::Join { first, second, origin: self.origin(first) }),
        }
    }

    fn origin(&self, trail: Trail) -> Trail {
        match self.0[trail] {
            Link::Join { origin, .. } => origin,
            _ => trail,
        }
    }

    /// Whether the trail starts at an annotation, and so has no call to show.
    pub fn is_only_listed(&self, trail: Trail) -> bool {
        matches!(self.0[self.origin(trail)], Link::Step(Step::Listed(_)))
    }

    /// The steps in order. Shared parts come once, or there could be exponentially many.
    pub fn steps(&self, trail: Trail) -> Vec<Step> {
        let mut seen = Set::new();
        let (mut steps, mut stack) = (Vec::new(), vec![trail]);
        while let Some(trail) = stack.pop() {
            match self.0[trail] {
                Link::Step(step) if seen.insert(trail) => steps.push(step),
                Link::Join { first, second, .. } if seen.insert(trail) => {
                    stack.extend_from_slice(&[second, first])
                }
                _ => {}
            }
        }
        steps
    }
}
