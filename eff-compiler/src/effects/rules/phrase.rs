//! The rules for definitions and phrases, and the bounds at the top of a program.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::term::arity;
use super::{Binding, Handlers, Inference, Inferred, Ty, dirty, last};
use crate::effects::graph::{BoundKind, Edge, Graph, Guard, Node, Scope, ScopeId, ScopeKind, Test};
use crate::effects::scheme::Scheme;
use crate::effects::shape::{Shapes, Sort, Stated, Variance};
use crate::effects::solve::{self, Interface};
use crate::effects::trail::Trail;
use crate::source::{SourceId, Span};
use crate::typed::{
    self, Definition, DirtItem, Dirty, Law, PatternKind, Phrase, Program, SkeletonId, Term,
    TermKind, Type, TypeForm, VarId,
};

/// Something at the top of the program that has a type to print.
#[derive(Debug)]
pub enum Typed {
    /// A variable, with the dirt of its definition.
    Var(VarId, Node),
    /// A term, with its dirty type.
    Term(Span, SkeletonId, Ty),
}

/// Where an error goes that has no better place.
pub const START: Span = Span { source: SourceId::MAIN, start: 0, end: 0 };

impl<'p> Inference<'p> {
    pub fn new(program: &'p Program, shapes: &'p Shapes<'p>) -> Self {
        let mut graph = Graph::new();
        graph.scopes.push(Scope {
            kind: ScopeKind::Once,
            span: START,
            parent: ScopeId::PROGRAM,
            watch: None,
        });
        Self {
            program,
            shapes,
            graph,
            context: program.vars.map(|_| Binding::Unbound),
            handlers: Handlers::default(),
            typed: Vec::new(),
            exported: BTreeMap::new(),
            phrase: START,
            dirt: Vec::new(),
            scopes: super::scope::Scopes::default(),
            declared: Vec::new(),
            awaited: BTreeMap::new(),
            evident: BTreeMap::new(),
            handler_at: BTreeMap::new(),
        }
    }

    pub fn program(&mut self) -> Inferred<()> {
        self.declarations();
        for phrase in &self.program.phrases {
            match phrase {
                Phrase::Let { definition, export } => {
                    self.top_definition(definition, export.is_some())?
                }
                Phrase::Term(term) => {
                    self.phrase = term.span;
                    let ty = self.term(term)?;
                    let dirt = self.reach_top(None, term.span);
                    self.typed.push(Typed::Term(term.span, term.skeleton, dirty(ty, dirt)));
                }
                Phrase::Law(law) => self.law(law)?,
            }
        }
        Ok(())
    }

    fn declarations(&mut self) {
        for &typed::Instance { var, .. } in &self.program.instances {
            let typed::Var { skeleton, span, .. } = self.program.vars[var];
            let ty = self.instance(skeleton, span, Arc::default());
            let id = self.graph.instance_at(last(&ty)).expect("the region is the instance's own");
            self.graph.instances[id].name = Some(var);
            self.handlers.named.insert(var);
            self.context[var] = Binding::Monomorphic(ty);
        }
        for &set in &self.shapes.stated {
            let node = self.stated(set);
            self.graph.add(Edge::plain(node, Node::DECLARED, Trail::EMPTY));
            self.declared.push(node);
        }
        for typed::Instance { var, annotation } in &self.program.instances {
            let (own, stated) =
                (self.variable(*var, &[], annotation.span, false), self.annotation(annotation));
            self.subtype(annotation.skeleton, &own, &stated, None);
            if matches!(annotation.form, TypeForm::Named { region: Some(_), .. }) {
                self.context[*var] = Binding::Monomorphic(stated);
            }
        }
    }

    /// Bounds the dirt of a phrase by what resources answer.
    fn reach_top(&mut self, defined: Option<VarId>, span: Span) -> Node {
        let dirt = self.take_dirt(0);
        if dirt != Node::EMPTY {
            let bound = self.graph.bound(BoundKind::Phrase(defined), span);
            self.graph.limit(dirt, Vec::new(), bound, Trail::EMPTY);
        }
        dirt
    }

    fn top_definition(&mut self, definition: &Definition, exported: bool) -> Inferred<()> {
        let vars = bound_by(&definition.bindings);
        let Some(first) = definition.bindings.first() else { return Ok(()) };
        self.phrase = first.pattern.span;
        self.definition(definition)?;
        let dirt = self.reach_top(vars.first().copied(), first.term.span);
        for var in vars {
            self.announce(var);
            self.typed.push(Typed::Var(var, dirt));
        }
        for binding in definition.bindings.iter().filter(|_| exported) {
            let mut listed = Vec::new();
            list_arrows(binding, &mut listed);
            binding.pattern.for_each_var(&mut |var| self.export(var, &listed));
        }
        Ok(())
    }

    /// Rust calls an export any number of times, and answers only what the annotation lists.
    fn export(&mut self, var: VarId, listed: &[Vec<DirtItem>]) {
        let typed::Var { skeleton, span, .. } = self.program.vars[var];
        let ty = self.variable(var, &[], span, false);
        self.supply_from_rust(skeleton, &ty, span, Variance::is_written);
        let bound = self.graph.bound(BoundKind::Export(var), span);
        // Rust cannot name an instance that the function is given.
        let nameable = |item: &&DirtItem| {
            self.program.instances.iter().any(|instance| instance.var == item.instance)
                || self
                    .typed
                    .iter()
                    .any(|typed| matches!(typed, Typed::Var(var, _) if *var == item.instance))
        };
        let listed: Vec<Vec<DirtItem>> =
            listed.iter().map(|items| items.iter().filter(nameable).cloned().collect()).collect();
        // The dirts of a curried function's arrows are its last slots, from the innermost.
        for (arrow, (slot, &dirt)) in self.shapes.slots(skeleton).iter().zip(&ty).rev().enumerate()
        {
            if slot.sort == Sort::Dirt && slot.variance.is_read() {
                let guard = |item: &DirtItem| {
                    let region = vec![self.region_of(item.instance, item.span)];
                    Guard { test: Test::Case(item.operation), region, span: item.span }
                };
                let guards = listed.get(arrow).into_iter().flatten().map(guard).collect();
                self.graph.limit(dirt, guards, bound, Trail::EMPTY);
            }
        }
        let pairs = |items: &Vec<DirtItem>| {
            items.iter().map(|item| (item.instance, item.operation)).collect()
        };
        self.exported.insert(var, listed.iter().map(pairs).collect());
    }

    /// The sides of a law may have any dirt.
    fn law(&mut self, law: &Law) -> Inferred<()> {
        self.phrase = law.span;
        for parameter in &law.parameters {
            let typed::Var { skeleton, span, .. } = self.program.vars[parameter.var];
            let ty = if skeleton == parameter.annotation.ty.skeleton {
                self.annotation(&parameter.annotation.ty)
            } else {
                self.dirty_annotation(&parameter.annotation)
            };
            self.supply(skeleton, &ty, span, Variance::is_read, None);
            self.context[parameter.var] = Binding::Monomorphic(ty);
        }
        for side in [&law.left, &law.right] {
            self.isolated(ScopeKind::Function, side.span, |this| this.term(side))?;
        }
        Ok(())
    }

    /// Let and LetRec.
    pub(super) fn definition(&mut self, definition: &Definition) -> Inferred<()> {
        if definition.recursive {
            self.generalised(&definition.bindings, true)?;
        }
        for binding in definition.bindings.iter().filter(|_| !definition.recursive) {
            if self.is_worth_generalising(binding) {
                self.generalised(std::slice::from_ref(binding), false)?;
            } else {
                let first = self.graph.nodes.next_id();
                let ty = self.term(&binding.term)?;
                self.bind(&binding.pattern, &ty);
                self.name_instances(&binding.pattern, first);
            }
        }
        for typed::Binding { pattern, term, .. } in &definition.bindings {
            if let (PatternKind::Var(var), Some(id)) =
                (&pattern.bare().kind, self.evident_handler(term))
            {
                self.evident.insert(*var, id);
            }
        }
        Ok(())
    }

    fn is_worth_generalising(&self, binding: &typed::Binding) -> bool {
        let mut has_slots = false;
        binding.pattern.for_each_var(&mut |var| {
            has_slots |= self.shapes.width(self.program.vars[var].skeleton) > 0
        });
        has_slots && binding.term.is_value()
    }

    fn generalised(&mut self, bindings: &[typed::Binding], recursive: bool) -> Inferred<()> {
        let mark = self.graph.mark();
        let outer_dirt = self.dirt.len();
        self.generalisable(bindings[0].pattern.span, |this| {
            if !recursive {
                let ty = this.function_under_annotations(&bindings[0].term, ScopeKind::Body)?;
                this.bind(&bindings[0].pattern, &ty);
                return Ok(());
            }
            let types: Vec<Ty> =
                bindings.iter().map(|binding| this.fresh(binding.term.skeleton)).collect();
            bindings.iter().zip(&types).for_each(|(binding, ty)| this.bind(&binding.pattern, ty));
            bindings
                .iter()
                .zip(&types)
                .try_for_each(|(binding, ty)| this.check(&binding.term, ty, None))
        })?;
        // Only an annotation gives a value dirt, and that is stated again outside the scheme.
        let has_dirt = self.dirt.drain(outer_dirt..).count() > 0;

        let vars = bound_by(bindings);
        let mut interfaces = Vec::new();
        for &var in &vars {
            let typed::Var { skeleton, span, .. } = self.program.vars[var];
            let (inner, start) = (self.variable(var, &[], span, false), self.graph.nodes.next_id());
            let outer = self.fresh(skeleton);
            self.subtype(skeleton, &inner, &outer, None);
            interfaces.push(Interface {
                nodes: start..self.graph.nodes.next_id(),
                slots: self.shapes.slots(skeleton),
            });
        }
        let all = solve::generalise(&mut self.graph, mark, &interfaces)?;
        let arity = arity(&bindings[0].term).filter(|_| !recursive);
        for (var, constraints) in vars.into_iter().zip(all) {
            let general = (self.program.vars[var].skeleton, bindings[0].params.clone());
            let scheme = Scheme::new(&self.graph, self.shapes, general, arity, constraints);
            self.context[var] = Binding::Polymorphic(Box::new(scheme));
        }
        if has_dirt {
            bindings.iter().for_each(|binding| self.restate_dirt(&binding.term));
        }
        Ok(())
    }

    fn restate_dirt(&mut self, value: &Term) {
        match &value.kind {
            TermKind::Annotated(_, annotation) if let Some(items) = &annotation.dirt => {
                let dirt = self.stated(Stated::Dirt(items, annotation.ty.span));
                self.add_dirt(dirt, None);
            }
            TermKind::Function(_) | TermKind::Handler(_) => {}
            _ => value.for_each_child(&mut |part| self.restate_dirt(part)),
        }
    }
}

fn bound_by(bindings: &[typed::Binding]) -> Vec<VarId> {
    let mut vars = Vec::new();
    bindings.iter().for_each(|binding| binding.pattern.for_each_var(&mut |var| vars.push(var)));
    vars
}

/// Gathers the dirt that a definition's annotations list on each arrow of its curried type.
fn list_arrows(binding: &typed::Binding, listed: &mut Vec<Vec<DirtItem>>) {
    fn in_type(ty: &Type, arrow: usize, listed: &mut Vec<Vec<DirtItem>>) {
        if let TypeForm::Function(_, result) = &ty.form {
            in_result(result, arrow, listed);
        }
    }
    fn in_result(result: &Dirty, arrow: usize, listed: &mut Vec<Vec<DirtItem>>) {
        listed.resize(listed.len().max(arrow + 1), Vec::new());
        if listed[arrow].is_empty() {
            listed[arrow].extend(result.dirt.iter().flatten().cloned());
        }
        in_type(&result.ty, arrow + 1, listed);
    }
    if !matches!(binding.pattern.bare().kind, PatternKind::Var(_)) {
        return;
    }
    if let PatternKind::Annotated(_, ty) = &binding.pattern.kind {
        in_type(ty, 0, listed);
    }
    let (mut term, mut passed) = (&binding.term, 0_usize);
    loop {
        term = match &term.kind {
            TermKind::Annotated(inner, annotation) => {
                match passed.checked_sub(1) {
                    Some(arrow) => in_result(annotation, arrow, listed),
                    None => in_type(&annotation.ty, 0, listed),
                }
                inner
            }
            TermKind::Function(arms) if arms.len() == 1 => {
                passed += 1;
                &arms[0].body
            }
            _ => return,
        }
    }
}
