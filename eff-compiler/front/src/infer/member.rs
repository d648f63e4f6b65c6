//! Which of the labels, fields or operations of one name is meant. The known type decides, then the
//! set of fields, then the latest declaration.

use std::collections::HashSet;

use base::limits;
use base::typed::TypeId;

use super::Infer;
use super::error::TypeError;
use super::store::NodeId;
use crate::resolve::error::{NameError, Namespace, Role};
use crate::resolve::tree::{Candidate, Member, TypeDef};

impl<'a> Infer<'a> {
    /// The declaration of `ty`, if that is known and has members in this namespace.
    pub(super) fn known_owner(&mut self, ty: NodeId, namespace: Namespace) -> Option<TypeId> {
        let head = self.store.head(ty)?;
        (self.definitions.types.get(head)?.kind.namespace() == Some(namespace)).then_some(head)
    }

    /// The member's place in a type. A field or an operation need not be in scope for this.
    pub(super) fn place_in(&mut self, owner: TypeId, member: &Member) -> Option<usize> {
        self.log.owners.push((member.name.span, owner));
        let def = &self.definitions.types[owner];
        let index = def.members.get_index_of(&member.name.text)?;
        let needs_scope = member.is_qualified
            || member.namespace == Namespace::Label
            || !def.audience.includes(self.place);
        let is_usable = !needs_scope || self.candidates(member).any(|each| each.owner == owner);
        is_usable.then_some(index)
    }

    fn candidates(&mut self, member: &Member) -> impl Iterator<Item = Candidate> {
        self.definitions.candidates(member).take_while(|_| self.store.spend(1))
    }

    /// The latest member whose type `fits`, with a warning if another module's would do as well.
    pub(super) fn latest(
        &mut self,
        member: &Member,
        fits: impl Fn(&TypeDef) -> bool,
    ) -> Option<Candidate> {
        let chosen = self.latest_fitting(member, fits)?;
        self.log.owners.push((member.name.span, chosen.owner));
        Some(chosen)
    }

    fn latest_fitting(
        &mut self,
        member: &Member,
        fits: impl Fn(&TypeDef) -> bool,
    ) -> Option<Candidate> {
        let definitions = self.definitions;
        let mut fitting =
            self.candidates(member).filter(|each| fits(&definitions.types[each.owner]));
        let chosen = fitting.next()?;
        let Some(later) = chosen.through else { return Some(chosen) };
        let mut own = HashSet::from([chosen.owner]);
        let rival = fitting.find(|each| own.insert(each.owner) && each.through != chosen.through);
        drop(fitting);
        if let Some(earlier) = rival.and_then(|rival| rival.through)
            && self.log.warnings.len() < limits::ERRORS
        {
            let modules = [later, earlier].map(|used| definitions.uses[used].as_str());
            let name = &member.name;
            self.log.warnings.push(NameError::Clash { name: &name.text, modules }.at(name.span));
        }
        Some(chosen)
    }

    /// The type that has all these fields. If `is_whole`, one that has no others comes first.
    pub(super) fn record_with(
        &mut self,
        fields: &[&Member],
        is_whole: bool,
        expected: NodeId,
    ) -> Option<TypeId> {
        if let Some(known) = self.known_owner(expected, Namespace::Field)
            && fields.iter().any(|field| self.place_in(known, field).is_some())
        {
            return Some(known);
        }
        let qualified = fields.iter().find(|field| field.is_qualified);
        let field = qualified.or(fields.iter().find(|field| field.latest.is_some()))?;
        let has_all =
            |def: &TypeDef| fields.iter().all(|field| def.members.contains_key(&field.name.text));
        let is_exact =
            |def: &TypeDef| is_whole && def.members.len() == fields.len() && has_all(def);
        let found = self.latest(field, is_exact).or_else(|| self.latest(field, has_all));
        Some(found.or_else(|| self.latest(field, |_| true))?.owner)
    }

    /// Reports a member that the type lacks, or that no type in scope has.
    pub(super) fn missing_member(&mut self, member: &Member, owner: Option<TypeId>) {
        let Member { name, namespace, hint, .. } = member;
        match owner.map(|owner| &self.definitions.types[owner]) {
            _ if !self.wants_errors() => self.log.fail(),
            Some(def) => {
                let error = TypeError::NotAMember {
                    owner: def.name.text.clone(),
                    namespace: *namespace,
                    name: name.text.clone(),
                    members: def.members.keys().cloned().collect(),
                };
                self.report(name.span, error);
            }
            None => {
                let role = match namespace {
                    Namespace::Operation => Role::OperationOrField,
                    other => Role::In(*other),
                };
                let error = NameError::Unknown(role, &name.text, hint.as_deref().cloned());
                self.log.unknown(error.at(name.span));
            }
        }
    }
}
