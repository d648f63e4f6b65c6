//! Literals, tuples, lists, variants and records.

use base::source::Span;
use base::typed::*;

use super::class::Class;
use super::error::TypeError;
use super::store::{BOOL, ERROR, FLOAT, NodeId, STRING, UNIT};
use super::term::Outcome;
use super::{CONS, Infer};
use crate::resolve::error::Namespace;
use crate::resolve::tree::{self, Member};

/// One use of a label.
pub struct LabelUse {
    pub id: LabelId,
    pub ty: NodeId,
    pub payload: Option<NodeId>,
}

/// One use of a record type, by some of its fields.
pub struct RecordUse {
    pub ty: NodeId,
    /// The type of each field declared.
    pub fields: Vec<NodeId>,
    /// For each field written, its place in the declaration, unless it has an error.
    pub places: Vec<Option<usize>>,
}

impl<'a> Infer<'a> {
    pub(super) fn literal(&mut self, literal: &Literal) -> NodeId {
        match literal {
            Literal::Unit => UNIT,
            Literal::Bool(_) => BOOL,
            Literal::Integer(_) => self.store.fresh_in(Class::NUMERIC),
            Literal::Float(_) => FLOAT,
            Literal::Char(_) => super::store::CHAR,
            Literal::String(_) => STRING,
        }
    }

    /// A tuple type and its parts, taken from `expected` if that fits.
    pub(super) fn tuple_type(&mut self, length: usize, expected: NodeId) -> (NodeId, Vec<NodeId>) {
        if let Some(Skeleton::Tuple(parts)) = self.store.shape(expected)
            && parts.len() == length
        {
            return (expected, parts.clone());
        }
        let parts: Vec<_> = (0..length).map(|_| self.store.fresh()).collect();
        (self.store.known(Skeleton::Tuple(parts.clone())), parts)
    }

    /// A list type and that of its elements, taken from `expected` if that fits.
    pub(super) fn list_type(&mut self, expected: NodeId) -> (NodeId, NodeId) {
        if let Some(Skeleton::Named(head, element)) = self.store.shape(expected)
            && *head == self.program.list
        {
            return (expected, element[0]);
        }
        let element = self.store.fresh();
        (self.store.known(Skeleton::Named(self.program.list, vec![element])), element)
    }

    pub(super) fn cons(
        &mut self,
        head: &'a tree::Term,
        tail: &'a tree::Term,
        expected: NodeId,
    ) -> Outcome {
        let (list, element) = self.list_type(expected);
        let span = head.span.to(tail.span);
        let kind = TermKind::Tuple(vec![self.term(head, element), self.term(tail, list)]);
        let skeleton = self.store.known(Skeleton::Tuple(vec![element, list]));
        (list, TermKind::Label(CONS, Some(Term { span, skeleton, kind }.into())))
    }

    pub(super) fn label(
        &mut self,
        member: &Member,
        has_payload: bool,
        expected: NodeId,
    ) -> Option<LabelUse> {
        // Without its payload a label is a function, whose result may be what is known.
        let known = match self.store.shape(expected) {
            Some(&Skeleton::Function(_, result)) if !has_payload => result,
            _ => expected,
        };
        let known = self.known_owner(known, Namespace::Label);
        let (owner, index) =
            match known.and_then(|owner| Some((owner, self.place_in(owner, member)?))) {
                Some(found) => found,
                None => self.latest(member, |_| true).map(|latest| (latest.owner, latest.index))?,
            };
        let TypeKind::Variant(labels) = &self.program.types[owner].kind else { return None };
        let id = labels[index];
        let payload = self.program.labels[id].payload.as_ref().map(|payload| payload.skeleton);
        let owner = self.instantiate(owner, expected);
        if has_payload && payload.is_none() {
            self.report(member.name.span, TypeError::UnwantedPayload(member.name.text.clone()));
        }
        Some(LabelUse { id, ty: owner.ty, payload: payload.map(|ty| self.part_of(&owner, ty)) })
    }

    pub(super) fn label_term(
        &mut self,
        member: &Member,
        payload: Option<&'a tree::Term>,
        expected: NodeId,
    ) -> Outcome {
        let label = self.label(member, payload.is_some(), expected);
        let inside = label.as_ref().and_then(|label| label.payload).unwrap_or(ERROR);
        let payload = payload.map(|payload| self.term(payload, inside).into());
        let Some(label) = label else { return self.erroneous() };
        if label.payload.is_none() || payload.is_some() {
            return (label.ty, TermKind::Label(label.id, payload));
        }
        // Without its payload, a label is a function, as in Rust.
        let span = member.name.span;
        let var = self.new_var("payload", span, inside);
        let pattern = Pattern { span, skeleton: inside, kind: PatternKind::Var(var) };
        let payload = Term { span, skeleton: inside, kind: TermKind::Var(var, Vec::new()) };
        let body = Term {
            span,
            skeleton: label.ty,
            kind: TermKind::Label(label.id, Some(payload.into())),
        };
        (self.store.function(inside, label.ty), TermKind::Function(vec![Arm::new(pattern, body)]))
    }

    fn fields_of(&self, record: TypeId) -> &[Field] {
        match &self.program.types[record].kind {
            TypeKind::Record(fields) => fields,
            _ => &[],
        }
    }

    pub(super) fn record(
        &mut self,
        members: &[&Member],
        is_whole: bool,
        expected: NodeId,
    ) -> RecordUse {
        let id = self.record_with(members, is_whole, expected);
        self.record_use(id, members, expected)
    }

    fn record_use(
        &mut self,
        id: Option<TypeId>,
        members: &[&Member],
        expected: NodeId,
    ) -> RecordUse {
        let mut record = RecordUse { ty: ERROR, fields: Vec::new(), places: Vec::new() };
        let id = id.filter(|&id| self.store.spend(4 * self.fields_of(id).len()));
        if let Some(id) = id {
            let owner = self.instantiate(id, expected);
            let declared: Vec<_> =
                self.fields_of(id).iter().map(|field| field.ty.skeleton).collect();
            record.fields = declared.into_iter().map(|ty| self.part_of(&owner, ty)).collect();
            record.ty = owner.ty;
        }
        let mut given = vec![false; record.fields.len()];
        for member in members {
            let place = id.and_then(|id| self.place_in(id, member));
            match place {
                None => self.missing_member(member, id),
                Some(place) if std::mem::replace(&mut given[place], true) => {
                    self.report(member.name.span, TypeError::FieldTwice(member.name.text.clone()));
                }
                Some(_) => {}
            }
            record.places.push(place);
        }
        record
    }

    pub(super) fn record_term(
        &mut self,
        fields: &'a [(Member, tree::Term)],
        span: Span,
        expected: NodeId,
    ) -> Outcome {
        let members: Vec<_> = fields.iter().map(|(member, _)| member).collect();
        let (faults, record) = (self.log.faults(), self.record(&members, true, expected));
        if self.log.faults() == faults && fields.len() < record.fields.len() {
            self.missing_fields(&record, span);
        }
        (record.ty, TermKind::Record(self.field_terms(fields, &record)))
    }

    fn field_terms(
        &mut self,
        fields: &'a [(Member, tree::Term)],
        record: &RecordUse,
    ) -> Vec<(usize, Term)> {
        let fields = fields.iter().zip(&record.places).map(|((_, term), place)| {
            (place.unwrap_or(0), self.term(term, place.map_or(ERROR, |place| record.fields[place])))
        });
        fields.collect()
    }

    /// `{old with x = t}` is `match old with {y} -> {x = t; y}`, for each other field `y`.
    pub(super) fn update(
        &mut self,
        old: &'a tree::Term,
        fields: &'a [(Member, tree::Term)],
        span: Span,
        expected: NodeId,
    ) -> Outcome {
        let (old, members) = (self.any_term(old), fields.iter().map(|(member, _)| member));
        let members: Vec<_> = members.collect();
        let is_known = self.known_owner(old.skeleton, Namespace::Field).is_some();
        let id = self.record_with(&members, false, if is_known { old.skeleton } else { expected });
        let (from, to) =
            (self.record_use(id, &[], old.skeleton), self.record_use(id, &members, expected));
        self.expect(old.span, from.ty, old.skeleton);
        let (mut parts, mut kept) = (Vec::new(), Vec::new());
        for (place, (&skeleton, &wanted)) in from.fields.iter().zip(&to.fields).enumerate() {
            let mut kind = PatternKind::Wildcard;
            if !to.places.contains(&Some(place)) {
                self.expect(old.span, wanted, skeleton);
                let (var, span) = (self.new_var("kept", old.span, skeleton), old.span);
                kept.push((place, Term { span, skeleton, kind: TermKind::Var(var, Vec::new()) }));
                kind = PatternKind::Var(var);
            }
            parts.push(Pattern { span: old.span, skeleton, kind });
        }
        let pattern = Pattern { span, skeleton: from.ty, kind: PatternKind::Record(parts) };
        let mut fields = self.field_terms(fields, &to);
        fields.append(&mut kept);
        let new = Term { span, skeleton: to.ty, kind: TermKind::Record(fields) };
        (to.ty, TermKind::Match(old.into(), vec![Arm::new(pattern, new)]))
    }

    fn missing_fields(&mut self, RecordUse { ty, places, .. }: &RecordUse, span: Span) {
        let Some(id) = self.store.head(*ty) else { return };
        let fields = self.fields_of(id).iter().enumerate();
        let missing = fields.filter(|&(place, _)| !places.contains(&Some(place)));
        let fields = missing.map(|(_, field)| field.name.clone()).collect();
        let record = self.program.types[id].name.clone();
        self.report(span, TypeError::MissingFields { record, fields });
    }

    /// `term.name`, which is a field unless the term is known to be an instance.
    pub(super) fn select(&mut self, term: Term, [field, operation]: &[Member; 2]) -> Outcome {
        let found = if let Some(record) = self.known_owner(term.skeleton, Namespace::Field) {
            let Some(place) = self.place_in(record, field) else {
                self.missing_member(field, Some(record));
                return self.erroneous();
            };
            Some((record, place))
        } else if self.known_owner(term.skeleton, Namespace::Operation).is_none() {
            self.latest(field, |_| true).map(|latest| (latest.owner, latest.index))
        } else {
            None
        };
        let Some((record, place)) = found else { return self.generic_effect(term, operation) };
        let owner = self.instantiate(record, term.skeleton);
        self.expect(term.span, owner.ty, term.skeleton);
        let ty = self.part_of(&owner, self.fields_of(record)[place].ty.skeleton);
        (ty, TermKind::Field(term.into(), place))
    }
}
