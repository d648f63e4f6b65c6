//! What a block is likely to do next: use what it has bound, and hand on an instance in scope.
//!
//! A weight matters most by whether it is over a quarter of the heaviest beside it: see `Dice`.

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
        let bindings = self.scope.bindings.iter();
        Weights {
            end: self.end_weight(block, taken),
            uses: bindings.map(|each| self.use_weight(each, block.goal)).collect(),
            bell: self.bell_weight(),
            reference: self.reference_weight(taken),
            construct: match (self.spent.constructs, self.depth) {
                (0, _) => 200,
                (1, 0) => 14,
                (..7, _) => 4,
                _ => 0,
            },
        }
    }

    /// A block seldom ends before it has used its own variables, unless its value can use them.
    fn end_weight(&self, block: &Block, taken: u32) -> u32 {
        let Block { goal, start, .. } = *block;
        let is_unused = |each: &Binding| each.uses == 0 && each.ty != Type::Unit;
        let is_owed = |own: &Binding| {
            let can_wait = own.origin == Origin::Itself || own.ty == Type::Bell;
            is_unused(own) && !goal.can_hold(&own.ty) && !(can_wait && goal.is_suspended())
        };
        let is_idle = taken == 0 && *goal == Type::Unit;
        match (self.depth, self.spent.bells) {
            (0, 0) => 0,
            _ if self.scope.bindings[start..].iter().any(is_owed) => 2,
            _ if is_idle && self.scope.bindings.iter().any(is_unused) => 4,
            _ => 50,
        }
    }

    /// The blocks of the first construct often open with some state of their own.
    fn reference_weight(&self, taken: u32) -> u32 {
        let is_early = self.spent.constructs == 1 && self.spent.bells == 0;
        let has_ref = self.scope.has(|ty| matches!(ty, Type::Ref(_)));
        if is_early && self.depth > 0 && taken == 0 && !has_ref { 30 } else { 0 }
    }

    /// A variable is worth using once, and a sink again each time that an instance has arrived.
    /// What the block's value can hold, or use later, is less urgent.
    fn use_weight(&self, binding: &Binding, goal: &Type) -> u32 {
        match (&binding.ty, binding.origin, binding.uses) {
            (Type::Unit, ..) | (_, _, 4..) => 0,
            _ if self.has_news_for(binding) => self.offer_weight(binding, goal),
            (Type::Ref(_), _, 0) if self.spent.bells == 0 && !self.is_in_service => 3,
            (Type::Ref(_), _, 0) | (Type::Bell, Origin::Made, 0) | (_, Origin::Itself, 0) => 18,
            (ty, Origin::Computed | Origin::Captured, 0) if goal.can_hold(ty) => 3,
            (_, _, 0) => 70,
            (_, Origin::Maker, 1) if self.depth == 0 => 40,
            (_, Origin::Captured, 1) => 16,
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

    /// A bell is worth making if there is none, above all where it can be handed on, and a second
    /// one where a callback can be given both.
    fn bell_weight(&self) -> u32 {
        let has_sink = self.scope.bindings.iter().any(Binding::is_sink);
        match (self.spent.bells, has_sink) {
            (..3, _) if self.is_in_service => 1,
            (0, true) => 30,
            (0, false) => 20,
            (1, _) if self.scope.bindings.iter().any(Binding::is_callback) => 20,
            (1..3, _) if self.scope.own_bell().is_none() => 10,
            (1..3, _) => 4,
            _ => 0,
        }
    }

    /// Whether `binding` is a sink that has yet to be offered an instance which lies unused.
    pub(super) fn has_news_for(&self, binding: &Binding) -> bool {
        let Some(arrival) = self.scope.last_arrival(&self.cargo) else { return false };
        let is_news = match (&binding.ty, binding.uses) {
            (Type::Ref(_), 0) if arrival.origin == Origin::Made => true,
            (_, 1..) if self.spent.bells == 0 => false,
            _ => arrival.bound_at > binding.touched_at,
        };
        binding.is_sink() && arrival.uses == 0 && is_news
    }
}
