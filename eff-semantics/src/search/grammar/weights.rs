//! What a block is likely to do next: use what it has bound, and hand on an instance in scope.

use super::scope::{Binding, Origin};
use super::types::Type;
use super::{Block, Generator};

pub struct Weights {
    pub end: u32,
    /// For each variable in scope.
    pub uses: Vec<u32>,
    pub bell: u32,
    pub reference: u32,
    pub construct: u32,
}

impl Generator<'_> {
    /// The weights in a block that has `taken` steps already.
    pub(super) fn weights(&self, block: &Block, taken: u32) -> Weights {
        let is_opening = self.depth > 0 && taken == 0 && self.spent.bells == 0;
        let has_ref = self.scope.has(|ty| matches!(ty, Type::Ref(_)));
        Weights {
            end: self.end_weight(block, taken),
            uses: self
                .scope
                .bindings
                .iter()
                .map(|each| self.use_weight(each, block.goal))
                .collect(),
            bell: self.bell_weight(),
            reference: if is_opening && !has_ref && self.spent.constructs < 2 { 30 } else { 0 },
            construct: match (self.spent.constructs, self.depth) {
                (0, _) => 200,
                (1, 0) => 14,
                (..7, _) => 4,
                _ => 0,
            },
        }
    }

    fn end_weight(&self, block: &Block, taken: u32) -> u32 {
        let is_unused = |each: &Binding| each.uses == 0 && each.ty != Type::Unit;
        let is_owed = |own: &Binding| {
            let can_wait = block.goal.can_hold(&own.ty)
                || (block.goal.is_suspended()
                    && (own.origin == Origin::Itself || own.ty == Type::Bell));
            is_unused(own) && !can_wait
        };
        match (self.depth, self.spent.bells, taken) {
            (0, 0, _) => 0,
            _ if self.scope.bindings[block.start..].iter().any(is_owed) => 2,
            (_, _, 0) if *block.goal == Type::Unit && self.scope.bindings.iter().any(is_unused) => {
                4
            }
            _ => 50,
        }
    }

    /// A variable is worth using once, and a sink again each time that an instance has arrived.
    /// What the block's value can hold, or use later, is less urgent.
    fn use_weight(&self, binding: &Binding, goal: &Type) -> u32 {
        match (&binding.ty, binding.origin, binding.uses) {
            (Type::Unit, ..) | (_, _, 4..) => 0,
            _ if self.has_news_for(binding) => self.offer_weight(binding, goal),
            (Type::Ref(_), _, 0) if self.spent.bells == 0 && !self.is_in_service => 3,
            (Type::Ref(_), _, 0) | (Type::Bell, Origin::Made, 0) | (_, Origin::Itself, 0) => 18,
            (ty, Origin::Computed, 0) if goal.can_hold(ty) => 3,
            (_, _, 0) => 70,
            (_, Origin::Maker, 1) if self.depth == 0 => 40,
            (_, _, 1) if binding.is_sink() => 4,
            _ => 1,
        }
    }

    /// The weight of using a sink while an instance lies unused.
    fn offer_weight(&self, sink: &Binding, goal: &Type) -> u32 {
        match (&sink.ty, sink.uses) {
            (_, 2..) | (Type::Port(..), 1) => 8,
            (Type::Function(..), _) if goal.is_suspended() => 20,
            (Type::Function(from, _), 1) if **from != self.cargo && **from != Type::Bell => 20,
            (Type::Function(..), _) => 140,
            _ => 80,
        }
    }

    /// A bell is worth making if there is none, and above all where it can be handed on.
    fn bell_weight(&self) -> u32 {
        let has_sink = self.scope.bindings.iter().any(Binding::is_sink);
        match (self.spent.bells, has_sink) {
            (..3, _) if self.is_in_service => 1,
            (0, true) => 30,
            (0, false) => 20,
            (1..3, _) if self.scope.own_bell().is_none() => 10,
            (1..3, _) => 4,
            _ => 0,
        }
    }

    /// Whether `binding` is a sink, and an instance has arrived since its last use and lies unused.
    pub(super) fn has_news_for(&self, binding: &Binding) -> bool {
        let arrival = self.scope.last_arrival(&self.cargo);
        let is_unused_ref = binding.uses == 0 && matches!(binding.ty, Type::Ref(_));
        let can_wait = self.spent.bells == 0 && binding.uses > 0;
        binding.is_sink()
            && !can_wait
            && arrival.is_some_and(|it| {
                it.uses == 0
                    && (it.bound_at > binding.touched_at
                        || (is_unused_ref && it.origin == Origin::Made))
            })
    }
}
