//! New and Resource, and the instances that come from outside the program.

use std::sync::Arc;

use base::source::Span;
use base::typed::{OperationId, Pattern, Resource, Skeleton, SkeletonId, Term, TypeId};

use super::extent::Exit;
use super::{Binding, Inference, Inferred};
use crate::effects::declared::View;
use crate::effects::decoration::Decoration;
use crate::effects::derivation::Rule;
use crate::effects::graph::{BoundKind, Content, Edge, Exhausted, Name, Target};
use crate::effects::layout::Arguments;
use crate::effects::member::{Member, NameId, Node, Origin};
use crate::effects::slots::{Slots, Sort, Variance};
use crate::effects::trail::{ExtentKind, Trail, Way};

impl<'p> Inference<'p> {
    pub(super) fn new_instance(&mut self, term: &Term, resource: Option<&'p Resource>) -> Inferred {
        let Some(resource) = resource else {
            return self.instance(term.skeleton, term.span, Arc::default());
        };
        let initial = self.term(&resource.state)?;
        let answered = resource.cases.iter().map(|(operation, _)| *operation).collect();
        let effect = self.instance(term.skeleton, term.span, answered)?;
        let state = self.graph.fresh(initial.slots.clone());
        self.subtype(&initial, &state, None);
        for (operation, arms) in &resource.cases {
            let view = self.views(term.skeleton, &effect, *operation);
            for arm in arms {
                let Skeleton::Tuple(pair) = &self.program.skeletons[arm.body.skeleton] else {
                    unreachable!("a resource's case gives its result and the next state")
                };
                let (result, dirt) = (self.fresh(arm.body.skeleton)?, self.graph.node(Sort::Dirt));
                let reply = result.part(0, self.slots(pair[0])?);
                self.put(&reply, view(View::ResultGiven), None)?;
                self.subtype(&result.part(reply.slots.len(), state.slots.clone()), &state, None);
                let exit = Exit { result: &result, dirt, step: None };
                self.extent(ExtentKind::Case, arm.body.span, exit, |this| {
                    let parameter =
                        this.get(view(View::ParameterReceived), arm.parameter.skeleton)?;
                    this.bind(&arm.parameter, &parameter)?;
                    this.bind(&arm.second, &state)?;
                    this.guarded(arm.guard.as_deref(), &arm.body)
                })?;
                let bound = self.graph.bound(BoundKind::ResourceCase, arm.body.span);
                self.graph.limit(dirt, Vec::new(), bound);
                self.record(|| Rule::Resource(dirt));
            }
        }
        Ok(effect)
    }

    /// New: the type of an instance that is made here.
    pub(super) fn instance(
        &mut self,
        skeleton: SkeletonId,
        made_at: Span,
        answered: Arc<[OperationId]>,
    ) -> Inferred {
        let Skeleton::Named(effect, _) = self.program.skeletons[skeleton] else {
            unreachable!("an effect is named")
        };
        let (ty, name) = (self.fresh(skeleton)?, self.name(Some(effect), made_at, answered));
        self.spend(name, ty.last());
        self.graph.tables.sets[ty.last()].content = Content::Only(name);
        self.tie_signature(skeleton, &ty)?;
        Ok(ty)
    }

    fn name(
        &mut self,
        effect: Option<TypeId>,
        made_at: Span,
        answered: Arc<[OperationId]>,
    ) -> NameId {
        let (reserved, extent) = (self.run.quiet_since, self.run.extent);
        self.graph.tables.names.push(Name {
            effect,
            var: None,
            made_at,
            answered,
            reserved,
            extent,
        })
    }

    fn spend(&mut self, name: NameId, region: Node) {
        self.graph.add(Edge::seed(
            Member::of(Origin::Name(name)),
            Target::Node(region),
            Trail::EMPTY,
        ));
        self.record(|| Rule::New { name, region });
    }

    /// What is given to an operation of a new instance, or by it, is what is received.
    fn tie_signature(&mut self, skeleton: SkeletonId, ty: &Decoration) -> Inferred<()> {
        let Skeleton::Named(effect, arguments) = &self.program.skeletons[skeleton] else {
            unreachable!("an effect is named")
        };
        let slots: Vec<Slots> =
            arguments.iter().map(|&it| self.slots(it)).collect::<Inferred<_>>()?;
        let arguments = Arguments::default().and(&self.program.types[*effect].params, &slots);
        let operations = self.layouts.declarations.operations(*effect);
        self.graph.spend(operations.len() / 8)?;
        for &id in operations {
            let (operation, view) = (&self.program.operations[id], self.views(skeleton, ty, id));
            for (stated, given, received) in [
                (&operation.parameter, View::ParameterGiven, View::ParameterReceived),
                (&operation.result, View::ResultGiven, View::ResultReceived),
            ] {
                let slots = self.layouts.slots(stated.skeleton, &arguments).ok_or(Exhausted)?;
                if !slots.is_empty() {
                    let passed = self.graph.fresh(slots);
                    self.tie(&passed, Variance::Contra, view(given), None)?;
                    self.put(&passed, view(received), None)?;
                }
            }
        }
        Ok(())
    }

    /// The inferred regions of a type that have this variance.
    fn open_regions(&self, ty: &Decoration, variance: Variance) -> Vec<Node> {
        let slots =
            ty.iter().filter(|(_, slot)| slot.sort != Sort::Dirt && slot.variance == variance);
        let nodes = slots.map(|(node, _)| node);
        nodes.filter(|&node| self.graph.tables.sets[node].content != Content::Stated).collect()
    }

    /// Puts unknown instances in the regions that Rust fills. Its closures are pure.
    pub(super) fn supply(&mut self, ty: &Decoration, variance: Variance, span: Span) {
        for region in self.open_regions(ty, variance) {
            let name = self.name(None, span, Arc::default());
            let family = self.graph.family(name, Way::Foreign, span, Trail::EMPTY);
            self.graph.add(Edge::seed(Member::of(family), Target::Node(region), Trail::EMPTY));
            self.record(|| Rule::Foreign { family, region });
        }
    }

    /// Puts an instance of its own in each region that the parameter of a law gives.
    pub(super) fn assume_instances(&mut self, ty: &Decoration, span: Span) {
        for region in self.open_regions(ty, Variance::Co) {
            let name = self.name(None, span, Arc::default());
            self.spend(name, region);
        }
    }

    /// Calls the instances made since `first` after the variables that hold exactly them.
    pub(super) fn name_instances(&mut self, pattern: &Pattern, first: NameId) {
        pattern.for_each_var(&mut |var| {
            if let Skeleton::Named(effect, _) =
                self.program.skeletons[self.program.vars[var].skeleton]
                && self.layouts.declarations.is_effect(effect)
                && let Binding::Monomorphic(ty) = &self.context[var]
                && let Content::Only(name) = self.graph.tables.sets[ty.last()].content
                && name >= first
            {
                self.graph.tables.names[name].var = Some(var);
                self.found.outline.named.insert(var);
            }
        });
    }
}
