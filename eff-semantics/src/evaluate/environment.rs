//! The values of variables, for the evaluators that do not substitute.

use eff_compiler::table::Id;

use crate::data::Value;
use crate::shared::Shared;
use crate::terms::{Binder, Pattern, VarId};

/// The variables that phrases bind.
#[derive(Clone)]
pub struct Globals<V>(Vec<Option<V>>);

impl<V> Default for Globals<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Clone> Globals<V> {
    pub fn define(&mut self, var: VarId, value: V) {
        self.0.resize(self.0.len().max(var.index() + 1), None);
        self.0[var.index()] = Some(value);
    }

    pub fn get(&self, var: VarId) -> Option<&V> {
        self.0.get(var.index())?.as_ref()
    }
}

/// The variables bound inside a phrase, innermost first: the paper's `η`.
#[derive(Clone)]
pub struct Environment<V>(Option<Shared<(VarId, V, Environment<V>)>>);

impl<V: Value> Environment<V> {
    pub const EMPTY: Self = Self(None);

    #[must_use]
    pub fn bind(self, binder: Binder, value: V) -> Self {
        match binder {
            Some(var) => Self(Some(Shared::new((var, value, self)))),
            None => self,
        }
    }

    /// Binds the variables of `pattern`, which `value` matches.
    #[must_use]
    pub fn bind_pattern(mut self, pattern: &Pattern, value: &V) -> Self {
        pattern.bind(value, &mut |var, part| self = Self(self.0.take()).bind(Some(var), part));
        self
    }

    /// # Panics
    /// If the variable is unbound.
    pub fn get<'a>(&'a self, var: VarId, globals: &'a Globals<V>) -> &'a V {
        let locals = std::iter::successors(self.0.as_deref(), |(_, _, outer)| outer.0.as_deref());
        let local = || locals.into_iter().find(|entry| entry.0 == var).map(|entry| &entry.1);
        globals.get(var).or_else(local).expect("every variable has a binder")
    }
}
