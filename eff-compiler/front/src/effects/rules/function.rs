//! Fun and App. Every arrow is polymorphic in the regions and dirts that it is given.

use base::source::Span;
use base::typed::{Arm, SkeletonId, Term, TermKind};

use super::extent::Exit;
use super::term::variable_of;
use super::{Inference, Inferred};
use crate::effects::decoration::{Decoration, Stretch, partner};
use crate::effects::derivation::Rule;
use crate::effects::graph::{Edge, Source, Target};
use crate::effects::member::{Member, Node, Origin};
use crate::effects::slots::{Slots, Sort, Variance};
use crate::effects::trail::{ExtentKind, Step, Trail};
use crate::effects::unknown::passed_on;

/// The type of a function or a handler, and its parts.
pub struct Arrow {
    pub whole: Decoration,
    /// For a handler, this ends with the ingoing dirt.
    pub parameter: Decoration,
    pub result: Decoration,
    pub dirt: Node,
}

impl<'p> Inference<'p> {
    /// The slots of an arrow, of its parameter, and of its result.
    fn arrow_slots(&self, skeleton: SkeletonId) -> Inferred<[Slots; 3]> {
        let (from, to) = self.sides(skeleton);
        let (whole, mut parameter, result) =
            (self.slots(skeleton)?, self.slots(from)?, self.slots(to)?);
        if whole.len() > parameter.len() + result.len() + 1 {
            parameter = parameter.dirty();
        }
        Ok([whole, parameter, result])
    }

    /// An arrow that is not polymorphic, such as any arrow is at one call.
    pub(super) fn plain_arrow(&mut self, skeleton: SkeletonId) -> Inferred<Arrow> {
        let [slots, parameter, result] = self.arrow_slots(skeleton)?;
        let (parameter, result) = (self.graph.fresh(parameter), self.graph.fresh(result));
        let whole = Decoration { first: parameter.first, slots };
        Ok(Arrow { whole, parameter, result, dirt: self.graph.node(Sort::Dirt) })
    }

    /// A polymorphic arrow. The parameter that `body` gets holds the arguments of one call.
    pub(super) fn abstraction(
        &mut self,
        skeleton: SkeletonId,
        body: impl FnOnce(&mut Self, &Arrow) -> Inferred<()>,
    ) -> Inferred {
        let [slots, parameter, result] = self.arrow_slots(skeleton)?;
        let whole = self.graph.fresh(slots);
        let (result, dirt) = (whole.part(parameter.len(), result), whole.last());
        let arrow = Arrow { parameter: self.graph.fresh(parameter), whole, result, dirt };
        self.graph.spend(arrow.parameter.iter().map(|(_, slot)| slot.within.len() / 16).sum())?;
        let inputs = self.receive(&arrow);
        inputs.iter().for_each(|&input| self.graph.tables.sets[input].scope_end = Node::END);
        let ((), rules) = self.recording(|this| body(this, &arrow))?;
        let end = self.graph.next_node();
        inputs.iter().for_each(|&input| self.graph.tables.sets[input].scope_end = end);
        let Arrow { whole, parameter, .. } = arrow;
        self.record(|| Rule::Fun { ty: whole.clone(), parameter, body: rules });
        Ok(whole)
    }

    /// Ties the parameter to the arrow's own slots for it, and gives those that are inputs.
    fn receive(&mut self, Arrow { whole, parameter, .. }: &Arrow) -> Vec<Node> {
        let inwards =
            Stretch { own: whole.first, other: parameter.first, len: parameter.slots.len() };
        let (outwards, mut inputs) = (inwards.reversed(), Vec::new());
        for ((outer, slot), (inner, own)) in whole.iter().zip(parameter.iter()) {
            let mut flow = |from, stretch: Stretch, to| {
                let renaming = (!own.within.is_empty()).then(|| [stretch].into());
                self.graph.add(Edge::new(
                    Source::Node(from, renaming),
                    Target::Node(to),
                    Trail::EMPTY,
                ));
            };
            match own.variance {
                Variance::Contra => flow(inner, outwards, outer),
                Variance::Co if !whole.slots.is_input(slot) => flow(outer, inwards, inner),
                Variance::Co => {
                    inputs.push(outer);
                    let mut given =
                        passed_on(inner, &self.graph.tables, &self.layouts.declarations);
                    for passage in given.iter_mut().filter_map(|it| it.passages_mut().next()) {
                        passage.rename(|node| partner(&[outwards], node));
                        passage.is_argument = true;
                    }
                    given.push(Member::of(Origin::Argument(outer)));
                    for member in given {
                        self.graph.add(Edge::seed(member, Target::Node(inner), Trail::EMPTY));
                    }
                }
            }
        }
        inputs
    }

    /// Fun.
    pub(super) fn function(&mut self, term: &Term, arms: &'p [Arm]) -> Inferred {
        let (_, result) = self.sides(term.skeleton);
        let kind = ExtentKind::Function;
        self.lambda(term.skeleton, kind, term.span, |this, given| this.arms(arms, given, result))
    }

    pub(super) fn lambda(
        &mut self,
        skeleton: SkeletonId,
        kind: ExtentKind,
        span: Span,
        body: impl FnOnce(&mut Self, &Decoration) -> Inferred,
    ) -> Inferred {
        self.abstraction(skeleton, |this, Arrow { parameter, result, dirt, .. }| {
            let exit = Exit { result, dirt: *dirt, step: None };
            let (found, has_dirt) = this.extent(kind, span, exit, |this| body(this, parameter))?;
            this.graph.inherit(&found, result);
            if !has_dirt {
                this.graph.declare_empty(*dirt);
            }
            Ok(())
        })
    }

    /// App.
    pub(super) fn apply(
        &mut self,
        term: &Term,
        function: &'p Term,
        arguments: &'p [Term],
    ) -> Inferred {
        let (call, callee) = (term.span, variable_of(function));
        let passed = |argument: &Term| Some(Step::Passed { argument: argument.span, call, callee });
        let applied = Some(Step::Applied(call, callee));
        let (mut ty, given) = match &function.kind {
            TermKind::Var(var, skeletons)
                if let Some(callee) = self.callee(*var, skeletons)?
                    && (1..=arguments.len()).contains(&callee.arity) =>
            {
                let mut given = Vec::new();
                for argument in &arguments[..callee.arity] {
                    given.push((self.term(argument)?, passed(argument)));
                }
                (self.run_definition(&callee, &given, call, applied)?, callee.arity)
            }
            _ => (self.term(function)?, 0),
        };
        let mut skeleton = (0..given).fold(function.skeleton, |rest, _| self.sides(rest).1);
        for argument in &arguments[given..] {
            let found = self.term(argument)?;
            let arrow = self.plain_arrow(skeleton)?;
            self.instantiate(&ty, &arrow);
            self.subtype(&found, &arrow.parameter, passed(argument));
            self.call(arrow.dirt, applied);
            (ty, skeleton) = (arrow.result, self.sides(skeleton).1);
        }
        Ok(ty)
    }

    /// Makes a plain arrow an instance of a polymorphic one. Its inputs have no scope, so each
    /// argument in the result is at once replaced by what this call gives.
    pub(super) fn instantiate(&mut self, ty: &Decoration, arrow: &Arrow) {
        self.copy(ty, &arrow.whole, None);
    }
}
