//! The rules for phrases, and the bounds at the top of a program.

use std::sync::Arc;

use base::collections::*;
use base::source::Span;
use base::typed::{
    self, Definition, DirtItem, Dirty, Law, PatternKind, Phrase, Program, Skeleton, SkeletonId,
    TermKind, Type, TypeForm, VarId,
};

use super::definition::bound_by;
use super::{Binding, Inference, Inferred, Outline, Ty, dirty, last};
use crate::effects::graph::{BoundKind, Edge, Graph, Guard, Node, Scope, ScopeId, ScopeKind, Test};
use crate::effects::shape::{Shapes, Sort, Variance};
use crate::effects::trail::Trail;

/// Something at the top of the program that has a type to print.
pub enum Typed {
    /// A variable, with the dirt of its definition.
    Var(VarId, Node),
    /// A term, with its dirty type.
    Term(Span, SkeletonId, Ty),
}

impl<'p> Inference<'p> {
    pub fn new(program: &'p Program, shapes: &'p Shapes<'p>) -> Self {
        let mut graph = Graph::new();
        graph.scopes.push(Scope {
            kind: ScopeKind::Once,
            span: Span::START,
            parent: ScopeId::PROGRAM,
            watch: None,
        });
        Self {
            program,
            shapes,
            graph,
            context: program.vars.map(|_| Binding::Unbound),
            outline: Outline::default(),
            typed: Vec::new(),
            exported: Map::new(),
            phrase: Span::START,
            dirt: Vec::new(),
            scopes: super::scope::Scopes::default(),
            declared: Vec::new(),
            awaited: Map::new(),
            evident: Map::new(),
            handler_at: Map::new(),
            retries: 0,
        }
    }

    /// Adds the constraints of every declaration and phrase to the graph.
    pub fn program(&mut self) -> Inferred<()> {
        self.declarations();
        for phrase in &self.program.phrases {
            match phrase {
                Phrase::Let { definition, export } => {
                    self.top_definition(definition, export.is_some())?
                }
                Phrase::Term(term) => {
                    self.phrase = term.span;
                    let ty = self.within(ScopeKind::Once, term.span, |this| this.term(term))?;
                    let dirt = self.reach_top(term.span);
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
            self.outline.named.insert(var);
            self.outline.top_level.insert(var);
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
    fn reach_top(&mut self, span: Span) -> Node {
        let dirt = self.take_dirt(0);
        if dirt != Node::EMPTY {
            let bound = self.graph.bound(BoundKind::Phrase, span);
            self.graph.limit(dirt, Vec::new(), bound, Trail::EMPTY);
        }
        dirt
    }

    fn top_definition(&mut self, definition: &Definition, exported: bool) -> Inferred<()> {
        let vars = bound_by(&definition.bindings);
        let Some(first) = definition.bindings.first() else { return Ok(()) };
        self.phrase = first.pattern.span;
        self.definition(definition)?;
        let dirt = self.reach_top(first.term.span);
        for var in vars {
            self.announce(var);
            self.outline.top_level.insert(var);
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
        if is_only_for_eff(self.program, skeleton) {
            self.exported.insert(var, Vec::new());
            return;
        }
        self.supply_from_rust(skeleton, &ty, span, Variance::is_written);
        let [own, other] = both([true, false], |listable| {
            self.graph.bound(BoundKind::Export { var, listable }, span)
        });
        let result = |&function: &SkeletonId| match self.program.skeletons[function] {
            Skeleton::Function(_, result) => Some(result),
            _ => None,
        };
        let arrows = std::iter::successors(Some(skeleton), result).count() - 1;
        // Rust cannot name an instance that the function is given.
        let nameable = |item: &&DirtItem| self.outline.top_level.contains(&item.instance);
        let listed: Vec<Vec<DirtItem>> =
            listed.mapped(|items| items.iter().filter(nameable).cloned().collect_vec());
        // The dirts of a curried function's arrows are its last slots, from the innermost.
        for (arrow, (slot, &dirt)) in self.shapes.slots(skeleton).iter().zip(&ty).rev().enumerate()
        {
            if slot.sort == Sort::Dirt && slot.variance.is_read() {
                let guard = |item: &DirtItem| {
                    let region = vec![self.region_of(item.instance, item.span)];
                    Guard { test: Test::Case(item.operation), region, span: item.span }
                };
                let guards = listed.get(arrow).into_iter().concat().map(guard).collect_vec();
                self.graph.limit(
                    dirt,
                    guards,
                    if arrow < arrows { own } else { other },
                    Trail::EMPTY,
                );
            }
        }
        let pairs = |items: &Vec<DirtItem>| items.mapped(|item| (item.instance, item.operation));
        self.exported.insert(var, listed.mapped(pairs));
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
            listed[arrow].push_all(result.dirt.iter().concat().cloned());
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

/// Whether it is, takes or gives a handler, or takes an instance. Rust cannot call such an export,
/// and each program that uses it answers for its dirt.
fn is_only_for_eff(program: &Program, skeleton: SkeletonId) -> bool {
    match program.skeletons[skeleton] {
        Skeleton::Handler(..) => true,
        Skeleton::Function(parameter, result) => match program.skeletons[parameter] {
            Skeleton::Handler(..) => true,
            Skeleton::Named(id, _)
                if matches!(program.types[id].kind, typed::TypeKind::Effect(_)) =>
            {
                true
            }
            _ => is_only_for_eff(program, result),
        },
        _ => false,
    }
}
