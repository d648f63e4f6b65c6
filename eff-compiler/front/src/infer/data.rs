//! Literals, tuples, lists, variants and records.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::*;

use super::class::Class;
use super::store::{BOOL, ERROR, FLOAT, STRING, Ty, UNIT};
use super::term::{Typed, erroneous};
use super::{CONS, Infer};
use crate::syntax::ast::{self, Name};

/// One use of a label.
pub struct LabelUse {
    pub id: LabelId,
    pub ty: Ty,
    pub payload: Option<Ty>,
}

/// One use of a record type, by some of its fields.
pub struct RecordUse {
    pub ty: Ty,
    /// The type of each field declared.
    pub fields: Vec<Ty>,
    /// For each field written, its place in the declaration, unless it has an error.
    pub places: Vec<Option<usize>>,
}

impl<'a> Infer<'a> {
    pub(super) fn literal(&mut self, literal: &Literal) -> Ty {
        match literal {
            Literal::Unit => UNIT,
            Literal::Bool(_) => BOOL,
            Literal::Integer(_) => self.store.fresh_in(Class::NUMERIC),
            Literal::Float(_) => FLOAT,
            Literal::String(_) => STRING,
        }
    }

    /// A tuple type and its parts, taken from `expected` if that fits.
    pub(super) fn tuple_type(&mut self, length: usize, expected: Ty) -> (Ty, Vec<Ty>) {
        if let Some(Skeleton::Tuple(parts)) = self.store.shape(expected)
            && parts.len() == length
        {
            return (expected, parts.clone());
        }
        let parts = (0..length).map(|_| self.store.fresh()).collect_vec();
        (self.store.known(Skeleton::Tuple(parts.clone())), parts)
    }

    /// A list type and that of its elements, taken from `expected` if that fits.
    pub(super) fn list_type(&mut self, expected: Ty) -> (Ty, Ty) {
        if let Some(Skeleton::Named(head, element)) = self.store.shape(expected)
            && *head == self.program.list
        {
            return (expected, element[0]);
        }
        let element = self.store.fresh();
        (self.list_of(element), element)
    }

    pub(super) fn cons(&mut self, head: &'a ast::Term, tail: &'a ast::Term, expected: Ty) -> Typed {
        let (list, element) = self.list_type(expected);
        let span = head.span.to(tail.span);
        let kind = TermKind::Tuple(vec![self.term(head, element), self.term(tail, list)]);
        let skeleton = self.store.known(Skeleton::Tuple(vec![element, list]));
        (list, TermKind::Label(CONS, Some(Term { span, skeleton, kind }.into())))
    }

    pub(super) fn label(
        &mut self,
        name: &Name,
        has_payload: bool,
        expected: Ty,
    ) -> Option<LabelUse> {
        let Some(id) = self.lookup(|declared| &mut declared.labels, name) else {
            self.unknown_label(name);
            return None;
        };
        let label = &self.program.labels[id];
        let payload = label.payload.as_ref().map(|payload| payload.skeleton);
        let owner = self.instantiate(label.owner, expected);
        if has_payload && payload.is_none() {
            self.report(Diagnostic::error(
                name.span,
                format!("the label `{}` takes no payload", name.text),
            ));
        }
        Some(LabelUse { id, ty: owner.ty, payload: payload.map(|ty| self.part_of(&owner, ty)) })
    }

    pub(super) fn label_term(
        &mut self,
        name: &Name,
        payload: Option<&'a ast::Term>,
        expected: Ty,
    ) -> Typed {
        let label = self.label(name, payload.is_some(), expected);
        let inside = label.as_ref().and_then(|label| label.payload).unwrap_or(ERROR);
        let payload = payload.map(|payload| self.term(payload, inside).into());
        let Some(label) = label else { return erroneous() };
        if label.payload.is_none() || payload.is_some() {
            return (label.ty, TermKind::Label(label.id, payload));
        }
        // Without its payload, a label is a function, as in Rust.
        let (span, var) = (name.span, self.new_var("payload", name.span, inside));
        let pattern = Pattern { span, skeleton: inside, kind: PatternKind::Var(var) };
        let payload = Term { span, skeleton: inside, kind: TermKind::Var(var, Vec::new()) };
        let body = Term {
            span,
            skeleton: label.ty,
            kind: TermKind::Label(label.id, Some(payload.into())),
        };
        (self.store.function(inside, label.ty), TermKind::Function(vec![Arm { pattern, body }]))
    }

    fn fields_of(&self, record: TypeId) -> &[Field] {
        match &self.program.types[record].kind {
            TypeKind::Record(fields) => fields,
            _ => &[],
        }
    }

    pub(super) fn record(&mut self, names: Vec<&Name>, expected: Ty) -> RecordUse {
        let found = names.mapped(|name| self.lookup(|declared| &mut declared.fields, name));
        let mut record = RecordUse { ty: ERROR, fields: Vec::new(), places: Vec::new() };
        let id = found.iter().concat().next().map(|&(id, _)| id);
        let id = id.filter(|&id| self.store.spend(4 * self.fields_of(id).len()));
        if let Some(id) = id {
            let owner = self.instantiate(id, expected);
            let declared = self.fields_of(id).mapped(|field| field.ty.skeleton);
            record.fields = declared.into_iter().map(|ty| self.part_of(&owner, ty)).collect_vec();
            record.ty = owner.ty;
        }
        let mut given = vec![false; record.fields.len()];
        for (name, found) in names.into_iter().zip(found) {
            let place = found.filter(|&(owner, _)| Some(owner) == id).map(|(_, place)| place);
            match place {
                None => self.unknown_field(name, id),
                Some(place) if std::mem::replace(&mut given[place], true) => {
                    self.report(Diagnostic::error(
                        name.span,
                        format!("the field `{}` is given twice", name.text),
                    ));
                }
                Some(_) => {}
            }
            record.places.push(place);
        }
        record
    }

    pub(super) fn record_term(
        &mut self,
        fields: &'a [(Name, ast::Term)],
        span: Span,
        expected: Ty,
    ) -> Typed {
        let errors = self.errors.len();
        let record = self.record(fields.mapped(|(name, _)| name), expected);
        if self.errors.len() == errors && fields.len() < record.fields.len() {
            self.missing_fields(&record, span);
        }
        let fields = fields.iter().zip(&record.places).map(|((_, term), place)| {
            (place.unwrap_or(0), self.term(term, place.map_or(ERROR, |place| record.fields[place])))
        });
        (record.ty, TermKind::Record(fields.collect_vec()))
    }

    fn missing_fields(&mut self, record: &RecordUse, span: Span) {
        let Some(id) = self.store.head(record.ty) else { return };
        let given: Set<_> = record.places.iter().concat().collect();
        let missing =
            self.fields_of(id).iter().enumerate().filter(|(place, _)| !given.contains(place));
        let missing = missing.map(|(_, field)| format!("`{}`", field.name)).collect_vec();
        let noun = if missing.len() == 1 { "field" } else { "fields" };
        let name = &self.program.types[id].name;
        self.report(Diagnostic::error(
            span,
            format!("this `{name}` lacks the {noun} {}", missing.join(", ")),
        ));
    }

    /// `term.name`, which is a field unless the term is known to be an instance.
    pub(super) fn select(&mut self, term: &'a ast::Term, name: &Name) -> Typed {
        let term = self.any_term(term);
        let head = self.store.head(term.skeleton);
        let kind = head.map(|head| &self.program.types[head].kind);
        let (is_effect, is_record) =
            (matches!(kind, Some(TypeKind::Effect(_))), matches!(kind, Some(TypeKind::Record(_))));
        match self.lookup(|declared| &mut declared.fields, name) {
            Some((record, place)) if !is_effect && (!is_record || head == Some(record)) => {
                let owner = self.instantiate(record, term.skeleton);
                self.expect(term.span, owner.ty, term.skeleton);
                let ty = self.part_of(&owner, self.fields_of(record)[place].ty.skeleton);
                (ty, TermKind::Field(term.into(), place))
            }
            _ if is_record => {
                self.unknown_field(name, head);
                erroneous()
            }
            _ => self.generic_effect(term, name),
        }
    }
}
