//! Noticing the idioms in a program while it is generated. Nothing here affects a choice.

use std::collections::{BTreeSet, HashMap};

use super::scope::{Binding, Origin, Time};

/// A way to use local instances that is often safe, but that a simple rule refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Idiom {
    /// A parameter that can take an instance is called under one `new`, and again under another.
    SharedCallback,
    /// A function that makes an instance is called inside its own argument.
    InsideItself,
    /// A recursive function calls itself under a `new` of its own.
    InstancePerLevel,
}

impl Idiom {
    pub const ALL: [Self; 3] = [Self::SharedCallback, Self::InsideItself, Self::InstancePerLevel];
}

/// Variables are known here by the time at which they were bound.
#[derive(Default)]
pub struct Watch {
    pub seen: BTreeSet<Idiom>,

    /// The functions whose arguments are being generated.
    callees: Vec<Time>,
    /// For each callback, the last bell that was made between its binding and a call of it.
    bells: HashMap<Time, Time>,
}

impl Watch {
    /// A call begins, in the scope of `bell`.
    pub fn enter_call(&mut self, callee: &Binding, bell: Option<&Binding>) {
        let function = callee.bound_at;
        if callee.origin == Origin::Maker && self.callees.contains(&function) {
            self.seen.insert(Idiom::InsideItself);
        }
        self.callees.push(function);
        let Some(bell) = bell.map(|bell| bell.bound_at).filter(|&bell| bell > function) else {
            return;
        };
        if callee.origin == Origin::Itself {
            self.seen.insert(Idiom::InstancePerLevel);
        }
        let earlier = self.bells.insert(function, bell);

        if callee.is_callback() && earlier.is_some_and(|earlier| earlier != bell) {
            self.seen.insert(Idiom::SharedCallback);
        }
    }

    pub fn leave_call(&mut self) {
        self.callees.pop();
    }
}
