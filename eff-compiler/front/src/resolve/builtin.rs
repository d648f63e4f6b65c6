//! The effects that today's Eff has built in, which here are operations of the prelude's instances.

use base::typed::VarId;

use super::Resolver;
use super::error::Namespace;
use super::tree::{Member, Name};
use crate::syntax::ast::Path;

/// Each with its instance and its operation.
const EFFECTS: [(&str, &str, &str); 8] = [
    ("Print", "std", "print"),
    ("Read", "std", "read"),
    ("RandomInt", "rnd", "int"),
    ("RandomFloat", "rnd", "float"),
    ("Failure", "failure", "raise"),
    ("InvalidArgument", "invalidArgument", "raise"),
    ("DivisionByZero", "divisionByZero", "raise"),
    ("AssertionFault", "assertionFault", "raise"),
];

pub fn effects() -> impl Iterator<Item = &'static str> {
    EFFECTS.iter().map(|effect| effect.0)
}

impl Resolver<'_> {
    /// What the name of an effect means, if it is built in and the program has none of that name.
    pub(super) fn builtin_effect(
        &mut self,
        Path { module, name }: &Path,
    ) -> Option<(VarId, Member)> {
        let &(text, instance, operation) = EFFECTS.iter().find(|effect| effect.0 == name.text)?;
        let is_own = module.is_some()
            || self.scope.instances.contains_key(text)
            || self.scope.names.has(Namespace::Effect, text)
            || self.log.gaps.has_lost(text);
        if is_own {
            return None;
        }
        // The instance's type decides whose operation this is.
        let operation = Name { text: operation.into(), ..*name };
        Some((self.reach(instance)?, self.candidates(Namespace::Operation, (&operation).into())))
    }
}
