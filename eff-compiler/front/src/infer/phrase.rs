//! The phrases of a module, and what becomes of one that has an error.

use base::typed::*;

use super::Infer;
use super::store::UNIT;
use crate::resolve::tree::{self, PhraseKind};

impl<'a> Infer<'a> {
    pub(super) fn phrase(&mut self, tree::Phrase { kind, faults }: &'a tree::Phrase) {
        self.log.start_phrase(faults);
        let (instances, mentions) = (self.program.instances.len(), self.written.mentions.len());
        self.undecided.is_in_export = matches!(kind, PhraseKind::Let(_, Some(_)));
        let typed = match kind {
            PhraseKind::Let(definition, export) => Some(Phrase::Let {
                definition: self.definition(definition),
                export: export.clone(),
            }),
            _ => {
                // Level 0 is kept for the unknowns that outlive their phrase.
                self.store.level += 1;
                let typed = self.other_phrase(kind);
                self.store.level -= 1;
                typed
            }
        };
        if self.log.end_phrase(faults.outdented) {
            return self.program.phrases.extend(typed);
        }
        self.faulty.phrases.extend(typed);
        self.faulty.redefined.extend(faults.redefined);
        self.program.instances.truncate(instances);
        self.written.mentions[mentions..].fill(None);
        faults.intended.iter().for_each(|&var| self.assume(var));
        match kind {
            PhraseKind::Types(group) => group.iter().for_each(|each| self.spoil(each)),
            PhraseKind::Instance(var, _) => self.assume(*var),
            PhraseKind::Effect(var, effect) => {
                self.spoil(effect);
                self.assume(*var);
            }
            PhraseKind::Let(definition, _) => {
                definition.bound.iter().for_each(|&var| self.assume(var))
            }
            PhraseKind::Term(_)
            | PhraseKind::TypeOf(_)
            | PhraseKind::Law(_)
            | PhraseKind::Error => {}
        }
    }

    fn other_phrase(&mut self, kind: &'a PhraseKind) -> Option<Phrase> {
        match kind {
            PhraseKind::Term(term) => return Some(Phrase::Term(self.any_term(term))),
            PhraseKind::TypeOf(term) => return Some(Phrase::TypeOf(self.any_term(term))),
            PhraseKind::Law(law) => return Some(Phrase::Law(self.law(law))),
            PhraseKind::Types(group) => self.declare_types(group),
            PhraseKind::Instance(var, ty) => {
                let annotation = self.annotation(ty);
                self.effect_of(annotation.skeleton, ty.span);
                self.instance(*var, annotation);
            }
            PhraseKind::Effect(var, effect) => self.declare_effect(*var, effect),
            PhraseKind::Let(..) | PhraseKind::Error => {}
        }
        None
    }

    pub(super) fn instance(&mut self, var: VarId, annotation: Type) {
        self.expect(annotation.span, self.program.vars[var].skeleton, annotation.skeleton);
        self.program.instances.push(Instance { var, annotation });
    }

    fn law(&mut self, law: &'a tree::Law) -> Law {
        let mut parameters = Vec::new();
        for &(var, ref ty) in &law.parameters {
            let annotation = self.dirty(ty);
            self.program.vars[var].skeleton = match annotation.dirt {
                Some(_) => self.store.function(UNIT, annotation.ty.skeleton),
                None => annotation.ty.skeleton,
            };
            parameters.push(LawParameter { var, annotation });
        }
        let left = self.any_term(&law.left);
        let right = self.term(&law.right, left.skeleton);
        Law { name: law.name.text.clone(), span: law.name.span, parameters, left, right }
    }

    /// Gives a variable the type `'a`.
    pub(super) fn assume(&mut self, var: VarId) {
        (self.schemes[var], self.program.vars[var].skeleton) = self.store.any();
        self.program.assumed.insert(var);
    }
}
