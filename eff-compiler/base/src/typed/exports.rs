//! The definitions that are marked `pub`, and what their annotations list.

use super::{
    Binding, DirtItem, Dirty, Export, PatternKind, Phrase, Program, Skeleton, SkeletonId, TermKind,
    Type, TypeForm, TypeKind,
};

impl Program {
    /// Each binding of a `pub let`, in this module or in one that it uses.
    pub fn public_bindings(&self) -> impl Iterator<Item = (&Binding, &Export)> {
        let definitions = self.phrases.iter().filter_map(|phrase| match phrase {
            Phrase::Let { definition, export } => Some((definition, export.as_ref()?)),
            Phrase::Term(_) | Phrase::Law(_) | Phrase::TypeOf(_) => None,
        });
        definitions.flat_map(|(definition, export)| {
            definition.bindings.iter().map(move |binding| (binding, export))
        })
    }

    /// Those of this module.
    pub fn exports(&self) -> impl Iterator<Item = (&Binding, &Export)> {
        self.public_bindings().filter(|(_, export)| self.owns(export.span))
    }

    pub fn is_effect(&self, skeleton: SkeletonId) -> bool {
        let Skeleton::Named(id, _) = self.skeletons[skeleton] else { return false };
        matches!(self.types[id].kind, TypeKind::Effect(_))
    }

    /// Whether it is, takes or gives a handler, or takes an instance. Rust cannot call such an export,
    /// and each program that uses it answers for its dirt.
    pub fn is_only_for_eff(&self, skeleton: SkeletonId) -> bool {
        match self.skeletons[skeleton] {
            Skeleton::Handler(..) => true,
            Skeleton::Function(parameter, result) => {
                matches!(self.skeletons[parameter], Skeleton::Handler(..))
                    || self.is_effect(parameter)
                    || self.is_only_for_eff(result)
            }
            _ => false,
        }
    }
}

impl Binding {
    /// For each arrow of its curried type, the dirt of the first annotation that lists any there.
    pub fn listed_dirt(&self) -> Vec<&[DirtItem]> {
        let mut listed: Vec<&[DirtItem]> = Vec::new();
        for (arrow, Dirty { dirt, .. }) in self.annotated_results() {
            listed.resize(listed.len().max(arrow + 1), &[]);
            if listed[arrow].is_empty() {
                listed[arrow] = dirt.as_deref().unwrap_or_default();
            }
        }
        listed
    }

    /// What its annotations say that each arrow of its curried type returns, with the arrow's place.
    pub fn annotated_results(&self) -> Vec<(usize, &Dirty)> {
        let mut found = Vec::new();
        if !matches!(self.pattern.bare().kind, PatternKind::Var(_)) {
            return found;
        }
        if let PatternKind::Annotated(_, ty) = &self.pattern.kind {
            found.extend((0..).zip(results(ty)));
        }
        let (mut term, mut passed) = (&self.term, 0_usize);
        loop {
            term = match &term.kind {
                TermKind::Annotated(inner, annotation) => {
                    found.extend(passed.checked_sub(1).map(|arrow| (arrow, &**annotation)));
                    found.extend((passed..).zip(results(&annotation.ty)));
                    inner
                }
                TermKind::Function(arms) if arms.len() == 1 => {
                    passed += 1;
                    &arms[0].body
                }
                _ => return found,
            }
        }
    }
}

/// The result of each arrow of a curried type.
fn results(ty: &Type) -> impl Iterator<Item = &Dirty> {
    fn result(ty: &Type) -> Option<&Dirty> {
        if let TypeForm::Function(_, result) = &ty.form { Some(result) } else { None }
    }
    std::iter::successors(result(ty), |previous| result(&previous.ty))
}
