//! Tuples and declared types: building them, and taking them apart with patterns.

use base::typed::{LabelId, Pattern, PatternKind, Skeleton, SkeletonId, Term};

use super::{Binding, Inference, Inferred};
use crate::effects::declared::Piece;
use crate::effects::decoration::{Coercion, Decoration, Stretch};
use crate::effects::member::Node;
use crate::effects::slots::{Slot, Variance};
use crate::effects::trail::Step;

/// A payload, a field, or a view of an operation, in a value of a declared type.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub skeleton: SkeletonId,
    pub whole: &'a Decoration,
    pub index: usize,
}

impl<'p> Inference<'p> {
    pub(super) fn tuple(&mut self, term: &Term, parts: &'p [Term]) -> Inferred {
        let parts = self.terms(parts.iter())?;
        let (tuple, mut offset) = (self.fresh(term.skeleton)?, 0);
        for part in parts {
            self.copy(&part, &tuple.part(offset, part.slots.clone()), None);
            offset += part.slots.len();
        }
        Ok(tuple)
    }

    pub(super) fn label(
        &mut self,
        term: &Term,
        label: LabelId,
        payload: Option<&'p Term>,
    ) -> Inferred {
        let index = self.program.labels[label].index;
        self.construct(term, payload.map(|payload| (index, payload)).as_slice())
    }

    pub(super) fn record_of(&mut self, term: &Term, fields: &'p [(usize, Term)]) -> Inferred {
        let fields: Vec<_> = fields.iter().map(|(index, field)| (*index, field)).collect();
        self.construct(term, &fields)
    }

    fn construct(&mut self, term: &Term, members: &[(usize, &'p Term)]) -> Inferred {
        let types = self.terms(members.iter().map(|&(_, member)| member))?;
        let whole = self.fresh(term.skeleton)?;
        for (&(index, _), ty) in members.iter().zip(&types) {
            let place = Place { skeleton: term.skeleton, whole: &whole, index };
            self.put(ty, place, Some(Step::Stored(term.span)))?;
        }
        Ok(whole)
    }

    pub(super) fn field(&mut self, term: &Term, record: &'p Term, index: usize) -> Inferred {
        let whole = self.term(record)?;
        self.get(Place { skeleton: record.skeleton, whole: &whole, index }, term.skeleton)
    }

    /// The type of a member, whose skeleton this is.
    pub(super) fn get(&mut self, place: Place, skeleton: SkeletonId) -> Inferred {
        let ty = self.fresh(skeleton)?;
        self.tie(&ty, Variance::Contra, place, None)?;
        Ok(ty)
    }

    /// Makes `ty` a subtype of a member.
    pub(super) fn put(
        &mut self,
        ty: &Decoration,
        place: Place,
        step: Option<Step>,
    ) -> Inferred<()> {
        self.tie(ty, Variance::Co, place, step)
    }

    pub(super) fn tie(
        &mut self,
        ty: &Decoration,
        direction: Variance,
        Place { skeleton, whole, index }: Place,
        step: Option<Step>,
    ) -> Inferred<()> {
        if ty.slots.is_empty() {
            return Ok(());
        }
        let Skeleton::Named(id, arguments) = &self.program.skeletons[skeleton] else {
            unreachable!("only a declared type has members")
        };
        let declared = &self.layouts.declarations.types[*id];
        let (mut copies, mut hidden) = (Vec::new(), whole.first);
        for (index, &argument) in arguments.iter().enumerate() {
            for &copy in &declared.copies[index] {
                let len = self.slots(argument)?.len();
                copies.push(((index, copy), hidden, len));
                hidden = hidden.plus(len);
            }
        }

        // The member's own hidden parameters are one group, since an arrow may span several pieces.
        let (mut groups, mut own_hidden, mut next) = (Vec::new(), Vec::new(), ty.first);
        let mut stretch = |other: Node, len: usize| {
            let own = next;
            next = next.plus(len);
            Stretch { own, other, len }
        };
        let half = declared.hidden.len() / 2;
        for piece in &declared.members[index] {
            match *piece {
                Piece::Hidden(ref range) => {
                    own_hidden.push(stretch(hidden.plus(range.start), range.len()));
                }
                Piece::Argument(index, copy) => {
                    let found = copies.iter().find(|(key, ..)| *key == (index, copy));
                    let &(_, first, len) = found.expect("each use of a parameter has its copy");
                    groups.push(vec![stretch(first, len)]);
                }
                Piece::Recursive(Variance::Co) => {
                    groups.push(vec![stretch(hidden, declared.hidden.len())]);
                }
                Piece::Recursive(Variance::Contra) => {
                    groups.push(vec![stretch(hidden.plus(half), half), stretch(hidden, half)]);
                }
                Piece::Stated(index) => groups.push(vec![stretch(self.declared[index], 1)]),
            }
        }
        groups.extend(regroup(ty, own_hidden));
        self.coerce(Coercion { ty: ty.clone(), direction, groups }, step);
        Ok(())
    }

    /// Binds the pattern's variables to their parts of `ty`.
    pub(super) fn bind(&mut self, pattern: &'p Pattern, ty: &Decoration) -> Inferred<()> {
        // Not by recursion, because the pattern of a long list is deep.
        let mut stack = vec![(pattern, ty.clone())];
        while let Some((pattern, ty)) = stack.pop() {
            let place = |index| Place { skeleton: pattern.skeleton, whole: &ty, index };
            match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Label(_, None) => {}
                PatternKind::Var(var) => self.context[*var] = Binding::Monomorphic(ty),
                PatternKind::Succ(inner) => stack.push((inner, ty)),
                PatternKind::As(inner, var) => {
                    self.context[*var] = Binding::Monomorphic(ty.clone());
                    stack.push((inner, ty));
                }
                PatternKind::Label(label, Some(payload)) => {
                    let index = self.program.labels[*label].index;
                    stack.push((payload, self.get(place(index), payload.skeleton)?));
                }
                PatternKind::Tuple(parts) => {
                    let mut offset = 0;
                    for part in parts {
                        let own = ty.part(offset, self.slots(part.skeleton)?);
                        offset += own.slots.len();
                        stack.push((part, own));
                    }
                }
                PatternKind::Record(fields) => {
                    for (index, field) in fields.iter().enumerate() {
                        if !matches!(field.kind, PatternKind::Wildcard) {
                            stack.push((field, self.get(place(index), field.skeleton)?));
                        }
                    }
                }
                PatternKind::Annotated(inner, annotation) => {
                    stack.push((inner, self.check(&ty, annotation, inner.span)?));
                }
                PatternKind::Built(_, parts) => {
                    for part in parts {
                        let ty = self.fresh(part.skeleton)?;
                        self.supply(&ty, Variance::Co, part.span);
                        stack.push((part, ty));
                    }
                }
                PatternKind::Or(alternatives) => self.bind_any(alternatives, &ty)?,
            }
        }
        Ok(())
    }

    /// Each variable of an or-pattern may have its value from any of the alternatives.
    fn bind_any(&mut self, alternatives: &'p [Pattern], ty: &Decoration) -> Inferred<()> {
        let mut found = Vec::new();
        alternatives[0].for_each_var(&mut |var| found.push((var, Vec::new())));
        for alternative in alternatives {
            self.bind(alternative, ty)?;
            for (var, types) in &mut found {
                let Binding::Monomorphic(ty) = &self.context[*var] else {
                    unreachable!("each alternative binds each variable")
                };
                types.push(ty.clone());
            }
        }
        for (var, types) in found {
            let joined = self.join(self.program.vars[var].skeleton, types)?;
            self.context[var] = Binding::Monomorphic(joined);
        }
        Ok(())
    }
}

/// A function may be a parameter only as a whole. If it takes an input that is not among the hidden
/// parameters, as in `('a -> bool) -> bool`, these cannot say what it passes on. Then no argument
/// carries over, and the member's arrows are not polymorphic.
fn regroup(ty: &Decoration, hidden: Vec<Stretch>) -> Vec<Vec<Stretch>> {
    let is_hidden = |node| hidden.iter().any(|stretch| stretch.partner(node).is_some());
    let is_split = |(node, slot): (Node, &Slot)| {
        let Some(arrow) = slot.binds.clone().filter(|_| !is_hidden(node)) else { return false };
        arrow.clone().any(|index| {
            let outer = ty.slots[index as usize].binds.as_ref();
            outer.is_some_and(|it| it.len() > arrow.len())
                && is_hidden(ty.first.plus(index as usize))
        })
    };
    if !ty.iter().any(is_split) {
        return vec![hidden];
    }
    let slots = |whole: Stretch| {
        (0..whole.len).map(move |at| {
            vec![Stretch { own: whole.own.plus(at), other: whole.other.plus(at), len: 1 }]
        })
    };
    hidden.into_iter().flat_map(slots).collect()
}
