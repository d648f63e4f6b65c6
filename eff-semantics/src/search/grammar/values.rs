//! Values of a given type, with a liking for those that hold what has just come into scope.

use super::Generator;
use super::scope::{Binding, Level, Origin};
use super::types::Type;
use crate::search::term::{Term, form, word};

impl Generator<'_> {
    pub(super) fn value(&mut self, ty: &Type) -> Term {
        if *ty == Type::Unit {
            return word("()");
        }
        let known = match self.scope.bindings.iter().rfind(|binding| binding.ty == *ty) {
            None => 0,
            Some(binding) if binding.uses == 0 || *ty == Type::Bell => 40,
            Some(_) if matches!(ty, Type::Ref(_)) => 5,
            Some(_) => 1,
        };
        choose!(self,
            known => self.known(|each| each == ty),
            5 => self.built(ty),
        )
    }

    /// One of the variables of a wanted type, of which there is one. Inner and unused ones are
    /// likelier.
    pub(super) fn variable(&mut self, wanted: impl Fn(&Type) -> bool) -> Level {
        let mut weights = vec![0; self.scope.bindings.len()];
        let fitting = self.scope.bindings.iter().enumerate().filter(|(_, each)| wanted(&each.ty));
        for (rank, (level, binding)) in fitting.rev().enumerate() {
            let nearness = if rank == 0 { 4 } else { 1 };
            weights[level] = if binding.uses == 0 { 3 * nearness } else { nearness };
        }
        self.chooser.choose(&weights)
    }

    fn known(&mut self, wanted: impl Fn(&Type) -> bool) -> Term {
        let level = self.variable(wanted);
        self.scope.take(level)
    }

    /// A value that is not just a variable.
    pub(super) fn built(&mut self, ty: &Type) -> Term {
        let empty = if self.scope.last_arrival(&self.cargo).is_some() { 1 } else { 16 };
        let full = if self.is_spent() { 0 } else { 8 };
        match ty {
            Type::Unit => word("()"),
            Type::Bell => word("tower"),
            Type::Purse => form("{held = $}", [self.value(&Type::Bell)]),
            Type::Box(item) => form("{item = $}", [self.value(item)]),
            Type::Ref(content) => form("ref $", [self.value(content)]),
            Type::Pair(first, second) => form("($, $)", [self.value(first), self.value(second)]),
            Type::Function(from, to) => self.function_value(from, to),
            Type::Handler => {
                let bell = self.value(&Type::Bell);
                self.bell_handler(bell, &Type::Unit)
            }
            Type::Port(sent, reply) => {
                let ([x], case) = self.block_under([sent], Origin::Received, reply);
                form("new port @ () with operation send $ @ s -> ($, s) end", [x, case])
            }
            Type::Option(item) => choose!(self,
                empty => word("None"),
                full => form("Some $", [self.value(item)]),
            ),
            Type::List(item) => choose!(self,
                empty => word("[]"),
                full => form("[$]", [self.value(item)]),
                full / 4 => form("$ :: $", [self.value(item), self.value(ty)]),
            ),
            Type::Later => {
                let next = Type::function(Type::Unit, Type::Later);
                choose!(self,
                    if self.has_work() || self.has_unused(&next) { 1 } else { 32 } => word("Never"),
                    full => form("Later $", [self.value(&next)]),
                )
            }
            Type::Step(input, output) => {
                let next = Type::Function(input.clone(), ty.clone().into());
                let paused = if self.has_unused(&next) { 16 * full } else { full / 8 };
                choose!(self,
                    8 => form("Done $", [self.value(output)]),
                    paused => form("Paused $", [self.value(&next)]),
                )
            }
        }
    }

    /// Whether a function that is written here could hand an instance to a reference, or to another
    /// run of its `new`.
    fn has_work(&self) -> bool {
        let is_fit = |binding: &&Binding| {
            matches!(
                (&binding.ty, binding.origin),
                (Type::Ref(_), _) | (_, Origin::Itself | Origin::Maker)
            )
        };
        self.scope.bindings.iter().filter(is_fit).any(|binding| self.has_news_for(binding))
    }

    fn has_unused(&self, ty: &Type) -> bool {
        self.scope.bindings.iter().any(|binding| binding.uses == 0 && binding.ty == *ty)
    }

    fn function_value(&mut self, from: &Type, to: &Type) -> Term {
        let is_bell = |ty: &Type| *ty == Type::Bell;
        let is_port = |ty: &Type| matches!(ty, Type::Port(a, b) if **a == *from && **b == *to);
        let is_thunk = *from == Type::Unit && *to == Type::Unit;
        let can_ring = is_thunk && self.scope.has(is_bell);
        choose!(self,
            if self.has_work() { 36 } else { 3 } => self.lambda(from, to),
            if can_ring { 12 } else { 0 } => form("$#ring", [self.known(is_bell)]),
            if self.scope.has(is_port) { 1 } else { 0 } => form("$#send", [self.known(is_port)]),
            if is_thunk && !can_ring { 12 } else { 0 } => word("ignore"),
        )
    }

    pub(super) fn lambda(&mut self, from: &Type, to: &Type) -> Term {
        let ([parameter], body) = self.block_under([from], Origin::Received, to);
        form("fun $ -> %", [parameter, body])
    }
}
