//! The typing rules of the paper's Figure 1, and of the rest of Eff, as inclusions between sets.

mod annotation;
mod definition;
mod handler;
mod phrase;
mod scope;
mod term;

use base::collections::*;
use base::source::Span;
use base::table::Table;
use base::typed::{OperationId, Program, Skeleton, SkeletonId, VarId};
pub use phrase::Typed;

use super::graph::{Exhausted, Graph, Node};
use super::scheme::{Scheme, Use};
use super::shape::{Piece, Shapes, Variance};
use super::trail::{HandlerId, InstallationId, Step, Trail};

/// A pure type: a node for each slot of a skeleton that is known from the context.
pub type Ty = Vec<Node>;

type Inferred<T = Ty> = Result<T, Exhausted>;

#[derive(Clone, Debug, Default)]
pub enum Binding {
    #[default]
    Unbound,
    Monomorphic(Ty),
    Polymorphic(Box<Scheme>),
}

/// The handlers and variables in the program's text, for explaining why a call escapes.
#[derive(Default)]
pub struct Outline {
    /// Each handler's operation cases, with the variable if the instance is one.
    pub handlers: Table<HandlerId, Vec<(OperationId, Span, Option<VarId>)>>,
    pub installations: Table<InstallationId, Installation>,
    /// The variables that were bound to a new instance.
    pub named: Set<VarId>,
    pub top_level: Set<VarId>,
}

/// A `with` or a `handle`.
pub struct Installation {
    /// Its handler, where the text shows which.
    pub handler: Option<HandlerId>,
    /// The variables that a function was given to make the handler, like the `r` of `state r 0`.
    pub given: Vec<VarId>,
    pub head: Span,
    pub body: Span,
}

pub struct Inference<'p> {
    program: &'p Program,
    shapes: &'p Shapes<'p>,
    pub graph: Graph,
    pub context: Table<VarId, Binding>,
    pub outline: Outline,
    pub typed: Vec<Typed>,
    /// What each export's annotation lists on each arrow, from the first.
    pub exported: Map<VarId, Vec<Vec<(VarId, OperationId)>>>,
    /// The phrase that is being checked.
    pub phrase: Span,
    /// The dirt of the computations that have been visited and not yet given to a function or a
    /// handler, in the order in which they run.
    dirt: Vec<(Node, Trail)>,
    scopes: scope::Scopes,
    /// The node of each entry of [`Shapes::stated`].
    declared: Vec<Node>,
    /// The regions of variables that are named before they are bound.
    awaited: Map<VarId, Node>,
    /// The handler that a term evaluates to, or a function returns, where the text shows it.
    evident: Map<VarId, HandlerId>,
    handler_at: Map<Span, HandlerId>,
    /// How many recursive groups around the term are being inferred again.
    retries: usize,
}

impl Inference<'_> {
    fn fresh(&mut self, skeleton: SkeletonId) -> Ty {
        self.shapes.slots(skeleton).mapped(|slot| self.graph.variable(slot.sort))
    }

    /// SubExpr. The step explains only what flows forwards.
    fn subtype(
        &mut self,
        skeleton: SkeletonId,
        lower: &[Node],
        upper: &[Node],
        step: Option<Step>,
    ) {
        debug_assert!([lower.len(), upper.len()] == [self.shapes.width(skeleton); 2]);
        if lower.is_empty() {
            return;
        }
        let trail = step.map_or(Trail::EMPTY, |step| self.graph.trails.step(step));
        for ((slot, &lower), &upper) in self.shapes.slots(skeleton).iter().zip(lower).zip(upper) {
            let explained = slot.variance == Variance::Co || matches!(step, Some(Step::Checked(_)));
            let trail = if explained { trail } else { Trail::EMPTY };
            if slot.variance.is_read() {
                self.graph.include(lower, upper, trail);
            }
            if slot.variance.is_written() {
                self.graph.include(upper, lower, trail);
            }
        }
    }

    /// Var.
    fn variable(
        &mut self,
        var: VarId,
        arguments: &[SkeletonId],
        span: Span,
        saturated: bool,
    ) -> Ty {
        match &self.context[var] {
            Binding::Monomorphic(ty) => ty.clone(),
            Binding::Polymorphic(scheme) => {
                let (mark, scope) = (self.graph.mark(), self.scopes.current());
                let at = Use { arguments, scope, span, saturated };
                let ty = scheme.instantiate(&mut self.graph, self.shapes, at);
                self.note_stores(mark);
                ty
            }
            Binding::Unbound if self.program.assumed.contains(&var) => self.fresh(arguments[0]),
            Binding::Unbound => unreachable!("a variable is bound before it is used"),
        }
    }

    /// The type of a payload, a field, or an operation's parameter or result, within `whole`.
    fn member(&self, skeleton: SkeletonId, whole: &[Node], index: usize) -> Ty {
        let Skeleton::Named(id, arguments) = &self.program.skeletons[skeleton] else {
            unreachable!("only a declared type has members")
        };
        let start = |count: usize| {
            arguments[..count].iter().map(|&each| self.shapes.width(each)).sum::<usize>()
        };
        let hidden = &whole[start(arguments.len())..][..self.shapes.hidden(*id).len()];
        let mut ty = Vec::new();
        for piece in &self.shapes.declared[*id].members[index] {
            ty.extend_from_slice(match piece {
                Piece::Argument(index) => &whole[start(*index)..start(index + 1)],
                Piece::Hidden(range) => &hidden[range.clone()],
                Piece::Recursive => hidden,
                Piece::Stated(index) => std::slice::from_ref(&self.declared[*index]),
            });
        }
        ty
    }

    /// The skeletons on each side of a function's or a handler's arrow.
    fn sides(&self, skeleton: SkeletonId) -> (SkeletonId, SkeletonId) {
        match self.program.skeletons[skeleton] {
            Skeleton::Function(from, to) | Skeleton::Handler(from, to) => (from, to),
            _ => unreachable!("skeletons are checked already"),
        }
    }
}

/// The region of an effect type, or the dirt of a function or a dirty type.
fn last(ty: &[Node]) -> Node {
    ty[ty.len() - 1]
}

fn dirty(mut value: Ty, dirt: Node) -> Ty {
    value.push(dirt);
    value
}
