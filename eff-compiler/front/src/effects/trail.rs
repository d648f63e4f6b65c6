//! Why one set is included in another. The trail from a call to a bound is the text of its error.

use std::collections::HashSet;

use base::source::Span;
use base::table::Table;
use base::typed::{OperationId, VarId};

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
    /// This case might take a call of this operation, but is not sure to.
    Missed(Span, OperationId, Miss),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    /// The case's region holds another instance too, perhaps with this name.
    Several(Option<VarId>),
    /// The case is for an instance of the `new` at this place, but perhaps for another one.
    /// If the case's own instance has lost its name, this is how.
    OtherRun(Span, Option<Leak>),
}

/// How an instance came to a place where its name is out of scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leak {
    pub way: Way,
    /// The extent that the name belongs to.
    pub kind: ExtentKind,
    pub span: Span,
    /// The instance's way there.
    pub trail: Trail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Result,
    Dirt,
    /// It is given to something from outside the extent.
    Outside,
    /// It is given to something that is older than a call before its `new`.
    Late,
    /// The definition exposes more names than [`base::limits::SCHEME_INSTANCES`].
    Merged,
    /// Rust supplies it.
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExtentKind {
    /// A program, or a definition that is being generalised, whose names belong to each use.
    Whole,
    Function,
    /// A `let` function that is used without all its arguments.
    Unapplied,
    Loop,
    Handled,
    /// A case of a handler or a resource.
    Case,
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
        let mut seen = HashSet::new();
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
