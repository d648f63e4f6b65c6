//! Annotations and patterns. An annotation bounds what flows into it, and gives all that it lists.

use base::collections::*;
use base::source::Span;
use base::typed::{Dirty, Pattern, PatternKind, Skeleton, Type, TypeForm, VarId};

use super::{Binding, Inference, Ty, dirty, last};
use crate::effects::graph::{BoundKind, Edge, Guard, Node, NodeKind, Test};
use crate::effects::shape::{Sort, Stated};
use crate::effects::trail::{Step, Trail};

impl Inference<'_> {
    pub(super) fn annotation(&mut self, ty: &Type) -> Ty {
        match &ty.form {
            TypeForm::Leaf => self.fresh(ty.skeleton),
            TypeForm::Tuple(parts) => {
                parts.iter().concat_map(|part| self.annotation(part)).collect_vec()
            }
            TypeForm::Named { arguments, region } => {
                let mut slots: Ty =
                    arguments.iter().concat_map(|each| self.annotation(each)).collect_vec();
                let rest = &self.shapes.slots(ty.skeleton)[slots.len()..];
                slots.push_all(rest.iter().map(|slot| self.graph.variable(slot.sort)));
                if let Some(region) = region {
                    slots.pop();
                    slots.push(self.stated(Stated::Region(region, ty.span)));
                }
                slots
            }
            TypeForm::Function(from, to) => {
                [self.annotation(from), self.dirty_annotation(to)].concat()
            }
            TypeForm::Handler(from, to) => {
                [self.dirty_annotation(from), self.dirty_annotation(to)].concat()
            }
        }
    }

    pub(super) fn dirty_annotation(&mut self, annotation: &Dirty) -> Ty {
        let value = self.annotation(&annotation.ty);
        let dirt = match &annotation.dirt {
            Some(items) => self.stated(Stated::Dirt(items, annotation.ty.span)),
            None => self.graph.variable(Sort::Dirt),
        };
        dirty(value, dirt)
    }

    pub(super) fn stated(&mut self, set: Stated) -> Node {
        let (sort, kind, span, items): (_, _, _, Vec<_>) = match set {
            Stated::Region(items, span) => {
                let items = items.mapped(|&(var, span)| (var, None, span));
                (Sort::Region, BoundKind::Region, span, items)
            }
            Stated::Dirt(items, span) => {
                let items = items.mapped(|item| (item.instance, Some(item.operation), item.span));
                (Sort::Dirt, BoundKind::Dirt, span, items)
            }
        };
        let bound = self.graph.bound(kind, span);
        let node = self.graph.node(NodeKind::Stated(sort, bound));
        for (var, operation, span) in items {
            let (region, trail) =
                (self.region_of(var, span), self.graph.trails.step(Step::Listed(span)));
            self.graph.add(Edge { operation, ..Edge::plain(region, node, trail) });
            let guard = Guard { test: Test::Listed(operation), region: vec![region], span };
            self.graph.bounds[bound].listed.push(guard);
        }
        node
    }

    pub(super) fn region_of(&mut self, var: VarId, span: Span) -> Node {
        match self.context[var] {
            // Only declarations, which are read before any phrase, name what is not bound.
            Binding::Unbound => {
                *self.awaited.get_or_insert_with(var, || self.graph.variable(Sort::Region))
            }
            _ => last(&self.variable(var, &[], span, false)),
        }
    }

    /// Gives a variable's region to the declarations that name it.
    pub(super) fn announce(&mut self, var: VarId) {
        if let Some(awaited) = self.awaited.remove(&var) {
            let region = self.region_of(var, self.program.vars[var].span);
            self.graph.include(region, awaited, Trail::EMPTY);
        }
    }

    /// Binds the pattern's variables to their parts of `ty`.
    pub(super) fn bind(&mut self, mut pattern: &Pattern, ty: &[Node]) {
        let mut ty = ty.to_vec();
        // A loop, because the pattern of a long list is deep on the right.
        loop {
            (pattern, ty) = match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Label(_, None) => {
                    return;
                }
                PatternKind::Var(var) => return self.context[*var] = Binding::Monomorphic(ty),
                PatternKind::Succ(inner) => (&**inner, ty),
                PatternKind::As(inner, var) => {
                    self.context[*var] = Binding::Monomorphic(ty.clone());
                    (&**inner, ty)
                }
                PatternKind::Label(label, Some(payload)) => (
                    &**payload,
                    self.member(pattern.skeleton, &ty, self.program.labels[*label].index),
                ),
                PatternKind::Tuple(parts) => {
                    let Some((final_part, others)) = parts.split_last() else { return };
                    let mut rest = &ty[..];
                    for part in others {
                        let (own, after) = rest.split_at(self.shapes.width(part.skeleton));
                        self.bind(part, own);
                        rest = after;
                    }
                    (final_part, rest.to_vec())
                }
                PatternKind::Record(fields) => {
                    for (index, field) in fields.iter().enumerate() {
                        self.bind(field, &self.member(pattern.skeleton, &ty, index));
                    }
                    return;
                }
                PatternKind::Annotated(inner, annotation) => {
                    let stated = self.annotation(annotation);
                    self.subtype(pattern.skeleton, &ty, &stated, Some(Step::Checked(inner.span)));
                    (&**inner, stated)
                }
            };
        }
    }

    /// Names the instances made since `first` after the variables that hold exactly them.
    pub(super) fn name_instances(&mut self, pattern: &Pattern, first: Node) {
        pattern.for_each_var(&mut |var| {
            if let Skeleton::Named(effect, _) =
                self.program.skeletons[self.program.vars[var].skeleton]
                && self.shapes.is_effect(effect)
                && let Binding::Monomorphic(ty) = &self.context[var]
                && last(ty) >= first
                && let Some(id) = self.graph.instance_at(last(ty))
            {
                self.graph.instances[id].name = Some(var);
                self.outline.named.insert(var);
            }
        });
    }
}
