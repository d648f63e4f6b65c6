//! The variables in scope, and what has been done with each.

use super::types::Type;
use crate::search::term::{Term, Var};

/// Where the value of a variable comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A `new`.
    Made,
    /// Another computation: it is a parameter, or an operation's result.
    Received,
    /// It is the function that is being defined.
    Itself,
    /// It is a function that has a `new` in it.
    Maker,
    /// It is the continuation of an operation case.
    Captured,
    Computed,
}

/// A moment in the generation of a program. Each binding and each use has its own.
pub type Time = usize;

pub struct Binding {
    /// The variable, which for a recursive function is applied to its counter.
    pub term: Term,
    pub ty: Type,
    pub origin: Origin,
    pub uses: u32,
    pub bound_at: Time,
    /// When it was last used, or else bound.
    pub touched_at: Time,
}

/// The place of a binding among those in scope.
pub type Level = usize;

#[derive(Default)]
pub struct Scope {
    pub bindings: Vec<Binding>,
    now: Time,
}

impl Scope {
    pub fn fresh(&mut self, stem: char) -> Var {
        self.now += 1;
        Var { id: self.now, stem }
    }

    /// Brings a new variable into scope, and gives its binder.
    pub fn bind(&mut self, ty: Type, origin: Origin) -> Term {
        let var = self.fresh(ty.stem());
        self.assume(Term::Var(var), ty, origin);
        Term::Binder(var)
    }

    pub fn assume(&mut self, term: Term, ty: Type, origin: Origin) {
        let (bound_at, touched_at) = (self.now, self.now);
        self.bindings.push(Binding { term, ty, origin, uses: 0, bound_at, touched_at });
    }

    /// Gives a variable for a use that counts.
    pub fn take(&mut self, level: Level) -> Term {
        self.now += 1;
        let binding = &mut self.bindings[level];
        (binding.uses, binding.touched_at) = (binding.uses + 1, self.now);
        binding.term.clone()
    }

    pub fn has(&self, wanted: impl Fn(&Type) -> bool) -> bool {
        self.bindings.iter().any(|binding| wanted(&binding.ty))
    }

    /// The innermost variable that may bring a local instance.
    pub fn last_arrival(&self, cargo: &Type) -> Option<&Binding> {
        self.bindings.iter().rfind(|binding| {
            matches!(binding.origin, Origin::Made | Origin::Received | Origin::Captured)
                && (binding.ty == Type::Bell || binding.ty == *cargo)
        })
    }

    /// The innermost bell from a `new`.
    pub fn own_bell(&self) -> Option<&Binding> {
        self.bindings.iter().rfind(|each| each.origin == Origin::Made && each.ty == Type::Bell)
    }
}

impl Binding {
    /// Whether an instance can be handed over by using it.
    pub fn is_sink(&self) -> bool {
        match &self.ty {
            Type::Ref(_) => true,
            Type::Function(from, _) | Type::Port(from, _) => **from != Type::Unit,
            _ => false,
        }
    }

    /// Whether it is a function from elsewhere that can be given an instance.
    pub fn is_callback(&self) -> bool {
        self.origin == Origin::Received && matches!(self.ty, Type::Function(..)) && self.is_sink()
    }
}
