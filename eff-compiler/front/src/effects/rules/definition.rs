//! Let and LetRec, with generalisation.

use base::collections::*;
use base::typed::{self, Definition, PatternKind, Term, TermKind, VarId};

use super::term::arity;
use super::{Binding, Inference, Inferred, Ty};
use crate::effects::graph::{Instance, Mark, Node, NodeKind, ScopeKind};
use crate::effects::scheme::{Constraints, Scheme};
use crate::effects::shape::Stated;
use crate::effects::solve::{self, Interface};

/// Times that a recursive group is inferred in search of polymorphic types.
const ROUNDS: usize = 8;

/// How deeply such searches nest, for their costs multiply.
const RETRIES: usize = 2;

impl Inference<'_> {
    pub(super) fn definition(&mut self, definition: &Definition) -> Inferred<()> {
        if definition.recursive {
            self.recursive(&definition.bindings)?;
        } else {
            definition.bindings.iter().try_for_each(|binding| self.binding(binding))?;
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

    fn binding(&mut self, binding: &typed::Binding) -> Inferred<()> {
        let typed::Binding { pattern, term, .. } = binding;
        let mut has_slots = false;
        pattern.for_each_var(&mut |var| {
            has_slots |= self.shapes.width(self.program.vars[var].skeleton) > 0
        });
        if has_slots && term.is_value() {
            let shared = self.reserve(std::slice::from_ref(binding));
            let schemes = self.schemes(std::slice::from_ref(binding), arity(term), |this| {
                let ty = this.function_under_annotations(term, (ScopeKind::Body, pattern.span))?;
                this.bind(pattern, &ty);
                Ok(())
            })?;
            self.define(schemes, &shared);
            self.add_stated_dirt(term);
        } else {
            let first = self.graph.nodes.next_id();
            let ty = self.term(term)?;
            self.bind(pattern, &ty);
            self.name_instances(pattern, first);
        }
        Ok(())
    }

    /// A group is monomorphic inside itself, unless that mixes up the instances of different calls
    /// or breaks an annotation, and polymorphic types for it can be found.
    fn recursive(&mut self, bindings: &[typed::Binding]) -> Inferred<()> {
        let shared = self.reserve(bindings);
        let (mark, violations) = (self.graph.mark(), self.graph.violations.len());
        let mut schemes = self.schemes(bindings, None, |this| {
            let types: Vec<Ty> = bindings.mapped(|binding| this.fresh(binding.term.skeleton));
            for (binding, ty) in bindings.iter().zip(&types) {
                this.bind(&binding.pattern, ty);
            }
            for (binding, ty) in bindings.iter().zip(&types) {
                let found = this.member_of_group(binding)?;
                this.subtype(binding.term.skeleton, &found, ty, None);
            }
            Ok(())
        })?;
        let leaks = exposed(&schemes).any(|instance| instance.leak.is_some());
        if (leaks || self.graph.violations.len() > violations) && self.retries < RETRIES {
            let (edges, found) = (
                self.graph.edges.split_off(mark.edge),
                self.graph.violations.split_off(violations),
            );
            self.retries += 1;
            if let Some(polymorphic) = self.polymorphic_recursion(bindings, mark, violations)? {
                schemes = polymorphic;
            } else {
                self.graph.edges.truncate(mark.edge);
                self.graph.edges.push_all(edges);
                self.graph.violations.truncate(violations);
                self.graph.violations.push_all(found);
            }
            self.retries -= 1;
        }
        self.define(schemes, &shared);
        Ok(())
    }

    fn member_of_group(&mut self, binding: &typed::Binding) -> Inferred {
        self.function_under_annotations(&binding.term, (ScopeKind::Function, binding.pattern.span))
    }

    /// Starts from schemes without constraints, and infers the group until it gives back what was
    /// assumed. An instance that a scheme exposes would be made anew in each round, without end.
    fn polymorphic_recursion(
        &mut self,
        bindings: &[typed::Binding],
        mark: Mark,
        violations: usize,
    ) -> Inferred<Option<Vec<(VarId, Scheme)>>> {
        let unconstrained =
            |var| (var, self.scheme(var, bindings, None, Constraints::none(mark.node)));
        let mut assumed = bound_by(bindings).into_iter().map(unconstrained).collect_vec();
        for _ in 0..ROUNDS {
            self.graph.forget_since(mark);
            self.graph.violations.truncate(violations);
            for (var, scheme) in &assumed {
                self.context[*var] = Binding::Polymorphic(Box::new(scheme.clone()));
            }
            let found = self.schemes(bindings, None, |this| {
                let types: Vec<Ty> = bindings
                    .iter()
                    .map(|binding| this.member_of_group(binding))
                    .try_collect_vec()?;
                for (binding, ty) in bindings.iter().zip(&types) {
                    this.bind(&binding.pattern, ty);
                }
                Ok(())
            })?;
            if exposed(&found).next().is_some() {
                break;
            }
            if found
                .iter()
                .zip(&assumed)
                .all(|((_, found), (_, assumed))| found.follows_from(assumed, &self.graph))
            {
                return Ok(Some(found));
            }
            assumed = found;
        }
        Ok(None)
    }

    /// Generalises the variables of `bindings`, which `infer` binds.
    fn schemes(
        &mut self,
        bindings: &[typed::Binding],
        arity: Option<usize>,
        infer: impl FnOnce(&mut Self) -> Inferred<()>,
    ) -> Inferred<Vec<(VarId, Scheme)>> {
        let (mark, outer_dirt) = (self.graph.mark(), self.dirt.len());
        self.generalisable(bindings[0].pattern.span, infer)?;
        self.dirt.truncate(outer_dirt);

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
        Ok(vars
            .into_iter()
            .zip(all)
            .map(|(var, constraints)| (var, self.scheme(var, bindings, arity, constraints)))
            .collect_vec())
    }

    fn scheme(
        &self,
        var: VarId,
        group: &[typed::Binding],
        arity: Option<usize>,
        constraints: Constraints,
    ) -> Scheme {
        let general = (self.program.vars[var].skeleton, group[0].params.clone());
        Scheme::new(&self.graph, self.shapes, general, arity, constraints)
    }

    /// A node for each variable's scheme to share, which must be older than the scheme.
    fn reserve(&mut self, bindings: &[typed::Binding]) -> Vec<Node> {
        bound_by(bindings).mapped(|_| self.graph.node(NodeKind::Shared))
    }

    fn define(&mut self, schemes: Vec<(VarId, Scheme)>, shared: &[Node]) {
        for ((var, mut scheme), &shared) in schemes.into_iter().zip(shared) {
            scheme.share(&mut self.graph, shared);
            self.context[var] = Binding::Polymorphic(Box::new(scheme));
        }
    }

    /// Only an annotation gives a value dirt, which belongs to the definition and not to each use.
    fn add_stated_dirt(&mut self, value: &Term) {
        match &value.kind {
            TermKind::Annotated(_, annotation)
                if let Some(items @ [_, ..]) = annotation.dirt.as_deref() =>
            {
                let dirt = self.stated(Stated::Dirt(items, annotation.ty.span));
                self.add_dirt(dirt, None);
            }
            TermKind::Function(_) | TermKind::Handler(_) => {}
            _ => value.for_each_child(&mut |part| self.add_stated_dirt(part)),
        }
    }
}

fn exposed(schemes: &[(VarId, Scheme)]) -> impl Iterator<Item = &Instance> {
    schemes.iter().concat_map(|(_, scheme)| &scheme.constraints.instances)
}

pub fn bound_by(bindings: &[typed::Binding]) -> Vec<VarId> {
    let mut vars = Vec::new();
    for binding in bindings {
        binding.pattern.for_each_var(&mut |var| vars.push(var));
    }
    vars
}
