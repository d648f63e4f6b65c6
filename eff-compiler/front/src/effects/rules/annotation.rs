//! Annotations. One bounds what flows into it, and adds all that it lists.
//!
//! What flows in also flows on. So an annotation can refuse a program, but safety never rests on it.

use base::source::Span;
use base::typed::{Dirty, Skeleton, Term, TermKind, Type, TypeForm, VarId};

use super::{Binding, Inference, Inferred};
use crate::effects::declared::Stated;
use crate::effects::decoration::Decoration;
use crate::effects::graph::{BoundKind, Content, Edge};
use crate::effects::member::{Guard, Node, Origin};
use crate::effects::slots::Sort;
use crate::effects::trail::Step;

impl<'p> Inference<'p> {
    /// SubExpr, to a stated type.
    pub(super) fn check(
        &mut self,
        found: &Decoration,
        annotation: &'p Type,
        span: Span,
    ) -> Inferred {
        let stated = self.annotation(annotation)?;
        self.subtype(found, &stated, Some(Step::Checked(span)));
        // An annotation without dirt leaves a pure function pure.
        for ((from, _), (to, _)) in found.iter().zip(stated.iter()) {
            let sets = &mut self.graph.tables.sets;
            if sets[to].content == Content::Inferred && sets[from].content == Content::Empty {
                sets[to].content = Content::Empty;
            }
        }
        Ok(stated)
    }

    /// SubComp, to a stated type.
    pub(super) fn annotated(
        &mut self,
        annotation: &'p Dirty,
        span: Span,
        computation: &mut dyn FnMut(&mut Self) -> Inferred,
    ) -> Inferred {
        let start = self.start();
        let found = computation(self)?;
        let stated = self.check(&found, &annotation.ty, span)?;
        if let Some(items) = &annotation.dirt {
            let dirt = self.stated(Stated::Dirt(items, annotation.ty.span))?;
            if self.gather(start, dirt, Some(Step::Checked(span))) || !items.is_empty() {
                self.add_dirt(dirt, None);
            }
        }
        Ok(stated)
    }

    /// Only an annotation gives a value dirt, which belongs to the definition and not to each use.
    pub(super) fn add_stated_dirt(&mut self, value: &'p Term) -> Inferred<()> {
        let mut stack = vec![value];
        while let Some(value) = stack.pop() {
            match &value.kind {
                TermKind::Annotated(_, annotation)
                    if let Some(items @ [_, ..]) = annotation.dirt.as_deref() =>
                {
                    let dirt = self.stated(Stated::Dirt(items, annotation.ty.span))?;
                    self.add_dirt(dirt, None);
                }
                TermKind::Function(_) | TermKind::Handler(_) => {}
                _ => value.for_each_child(&mut |part| stack.push(part)),
            }
        }
        Ok(())
    }

    pub(super) fn annotation(&mut self, ty: &'p Type) -> Inferred {
        let decoration = self.fresh(ty.skeleton)?;
        self.state_parts(ty, decoration.first)?;
        Ok(decoration)
    }

    /// States what the annotation spells out of the nodes from `first`, and gives the next node.
    pub(super) fn state_parts(&mut self, ty: &'p Type, first: Node) -> Inferred<Node> {
        let end = first.plus(self.slots(ty.skeleton)?.len());
        match (&ty.form, &self.program.skeletons[ty.skeleton]) {
            _ if end == first => {}
            (TypeForm::Tuple(parts), _) => {
                parts.iter().try_fold(first, |next, part| self.state_parts(part, next))?;
            }
            (TypeForm::Named { arguments, region }, &Skeleton::Named(id, _)) => {
                let copies = arguments.iter().zip(&self.layouts.declarations.types[id].copies);
                let mut copies = copies.flat_map(|(part, copies)| copies.iter().map(move |_| part));
                copies.try_fold(first, |next, part| self.state_parts(part, next))?;
                if let Some(region) = region {
                    self.state(Stated::Region(id, region, ty.span), Node(end.0 - 1))?;
                }
            }
            (TypeForm::Function(from, to), _) => {
                let next = self.state_parts(from, first)?;
                self.state_dirty(to, next)?;
            }
            (TypeForm::Handler(from, to), _) => {
                let next = self.state_dirty(from, first)?;
                self.state_dirty(to, next)?;
            }
            _ => {}
        }
        Ok(end)
    }

    pub(super) fn state_dirty(&mut self, annotation: &'p Dirty, first: Node) -> Inferred<Node> {
        let dirt = self.state_parts(&annotation.ty, first)?;
        if let Some(items) = &annotation.dirt {
            self.state(Stated::Dirt(items, annotation.ty.span), dirt)?;
        }
        Ok(dirt.plus(1))
    }

    pub(super) fn stated(&mut self, set: Stated) -> Inferred<Node> {
        let node = self.graph.node(set.sort());
        self.state(set, node)?;
        Ok(node)
    }

    pub(super) fn state(&mut self, set: Stated, node: Node) -> Inferred<()> {
        let (kind, span, items): (_, _, Vec<_>) = match set {
            Stated::Region(_, items, span) => {
                (BoundKind::Region, span, items.iter().map(|&(var, at)| (var, None, at)).collect())
            }
            Stated::Dirt(items, span) => {
                let kind = BoundKind::Dirt { is_open: self.open.contains(&(&raw const *items)) };
                let items =
                    items.iter().map(|item| (item.instance, Some(item.operation), item.span));
                (kind, span, items.collect())
            }
        };
        self.graph.tables.sets[node].content = Content::Stated;
        let mut guards = Vec::new();
        for (var, operation, span) in items {
            let (region, trail) =
                (self.region_of(var, span)?, self.trail(Some(Step::Listed(span))));
            self.graph.add(Edge { operation, ..Edge::plain(region, node, trail) });
            guards.push(Guard::Listed { operation, region: vec![Origin::Unknown(region)] });
        }
        let bound = self.graph.bound(kind, span);
        self.graph.limit(node, guards, bound);
        Ok(())
    }

    pub(super) fn region_of(&mut self, var: VarId, span: Span) -> Inferred<Node> {
        let skeleton = self.program.vars[var].skeleton;
        // Only declarations, which are read before any phrase, name what is not bound.
        if matches!(self.context[var], Binding::Unbound) {
            // The variable of a faulty phrase may have any skeleton, and holds no instance.
            let sort = self.slots(skeleton)?.last().map_or(Sort::Dirt, |slot| slot.sort);
            let fresh = || self.graph.node(sort);
            return Ok(*self.awaited.entry(var).or_insert_with(fresh));
        }
        Ok(self.variable(var, &[], skeleton, span)?.last())
    }

    /// Gives a variable's region to the declarations that name it.
    pub(super) fn announce(&mut self, var: VarId) -> Inferred<()> {
        if let Some(awaited) = self.awaited.remove(&var) {
            let region = self.region_of(var, self.program.vars[var].span)?;
            self.include(region, awaited, None);
        }
        Ok(())
    }
}
