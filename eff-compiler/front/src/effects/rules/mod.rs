//! The typing rules of the paper's Figure 1, and of the rest of Eff, as inclusions between sets.

mod annotation;
mod data;
mod definition;
mod export;
mod extent;
mod function;
mod handler;
mod idle;
mod instance;
mod locals;
mod phrase;
mod primitive;
mod term;
mod written;

use std::collections::{HashMap, HashSet};

use base::source::Span;
use base::table::Table;
use base::typed::{DirtItem, OperationId, Program, Skeleton, SkeletonId, VarId};
pub use phrase::{Typed, TypedAs};

use super::decoration::{Coercion, Decoration};
use super::derivation::Rule;
use super::graph::{Exhausted, Graph};
use super::layout::{Arguments, Layouts};
use super::member::Node;
use super::slots::{Slots, Sort};
use super::trail::{HandlerId, InstallationId, Step, Trail};

type Inferred<T = Decoration> = Result<T, Exhausted>;

#[derive(Clone)]
enum Binding {
    Unbound,
    Monomorphic(Decoration),
    /// The variable with this index among those that the definition binds.
    Polymorphic(definition::DefinitionId, usize),
}

/// The handlers and variables in the program's text, for explaining why a call escapes.
#[derive(Default)]
pub struct Outline {
    /// Each handler's operation cases, with the variable if the instance is one.
    pub handlers: Table<HandlerId, Vec<(OperationId, Span, Option<VarId>)>>,
    pub installations: Table<InstallationId, Installation>,
    /// The variables that were bound to a new instance.
    pub named: HashSet<VarId>,
    pub top_level: HashSet<VarId>,
    /// The handler that a variable holds, or a function returns, where the text shows it.
    evident: HashMap<VarId, HandlerId>,
    handler_at: HashMap<Span, HandlerId>,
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

/// What inference finds beside the constraints.
#[derive(Default)]
pub struct Findings {
    pub outline: Outline,
    pub typed: Vec<Typed>,
    /// Present if they are wanted.
    pub locals: Option<locals::Locals>,
    /// What each export's annotation lists on each arrow, from the first.
    pub exported: HashMap<VarId, Vec<Vec<(VarId, OperationId)>>>,
}

pub struct Inference<'p> {
    program: &'p Program,
    layouts: &'p Layouts<'p>,
    pub graph: Graph,
    pub found: Findings,
    /// The rules so far of the innermost block or arrow, if a derivation is wanted.
    pub rules: Option<Vec<Rule>>,
    /// The phrase that is being checked.
    pub phrase: Span,
    context: Table<VarId, Binding>,
    definitions: Table<definition::DefinitionId, definition::Generalised<'p>>,
    /// What the type parameters around the term stand for.
    arguments: Arguments,
    run: extent::Run,
    /// The node of each region and dirt that a declaration states.
    declared: Vec<Node>,
    /// The regions of variables that are named before they are bound.
    awaited: HashMap<VarId, Node>,
    /// The stated dirts that let through what resources answer.
    open: HashSet<*const [DirtItem]>,
    /// Terms around this one, counting those of the uses for which a definition is inferred again.
    depth: usize,
}

impl Inference<'_> {
    fn slots(&self, skeleton: SkeletonId) -> Inferred<Slots> {
        self.layouts.slots(skeleton, &self.arguments).ok_or(Exhausted)
    }

    fn fresh(&mut self, skeleton: SkeletonId) -> Inferred {
        Ok(self.graph.fresh(self.slots(skeleton)?))
    }

    fn record(&mut self, rule: impl FnOnce() -> Rule) {
        if let Some(rules) = &mut self.rules {
            rules.push(rule());
        }
    }

    /// Gives the rules that `body` records, and keeps them out of those around it.
    fn recording<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Inferred<T>,
    ) -> Inferred<(T, Vec<Rule>)> {
        let outer = self.rules.as_mut().map(std::mem::take);
        let result = body(self)?;
        Ok((result, std::mem::replace(&mut self.rules, outer).unwrap_or_default()))
    }

    fn trail(&mut self, step: Option<Step>) -> Trail {
        step.map_or(Trail::EMPTY, |step| self.graph.trails.step(step))
    }

    /// SubExpr.
    fn subtype(&mut self, lower: &Decoration, upper: &Decoration, step: Option<Step>) {
        if !lower.slots.is_empty() {
            self.coerce(Coercion::between(lower, upper), step);
        }
    }

    /// The step explains only what flows with the value, unless it is an annotation.
    fn coerce(&mut self, coercion: Coercion, step: Option<Step>) {
        let trail = self.trail(step);
        let against = if matches!(step, Some(Step::Checked(_))) { trail } else { Trail::EMPTY };
        self.graph.coerce(&coercion, [trail, against]);
        self.record(|| Rule::Sub(coercion));
    }

    /// Includes one dirt in another.
    fn include(&mut self, from: Node, to: Node, step: Option<Step>) {
        let [lower, upper] =
            [from, to].map(|first| Decoration { first, slots: Slots::one(Sort::Dirt) });
        self.subtype(&lower, &upper, step);
    }

    /// Makes `upper`, which takes nothing else, a supertype of `lower`.
    fn copy(&mut self, lower: &Decoration, upper: &Decoration, step: Option<Step>) {
        self.subtype(lower, upper, step);
        self.graph.inherit(lower, upper);
    }

    /// The least type of which all of these are subtypes.
    fn join(&mut self, skeleton: SkeletonId, types: Vec<Decoration>) -> Inferred {
        if let [only] = &types[..] {
            return Ok(only.clone());
        }
        let joined = self.fresh(skeleton)?;
        types.iter().for_each(|ty| self.subtype(ty, &joined, None));
        Ok(joined)
    }

    /// The skeletons on each side of a function's or a handler's arrow.
    fn sides(&self, skeleton: SkeletonId) -> (SkeletonId, SkeletonId) {
        match self.program.skeletons[skeleton] {
            Skeleton::Function(from, to) | Skeleton::Handler(from, to) => (from, to),
            _ => unreachable!("skeletons are checked already"),
        }
    }
}
