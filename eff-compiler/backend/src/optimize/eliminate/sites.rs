//! Remembers the handlers that have been removed, so that a copy of one shares its translation.
//!
//! A case that installs its own handler again holds such a copy. Translating that afresh would
//! copy the case once more, and so on without end.

use indexmap::IndexMap;

use crate::ir::*;
use crate::rewrite::resumption::State;

/// A handler with the states that its result is applied to.
pub struct Site {
    key: Vec<Part>,
    /// The variables that it mentions, which its translation takes as parameters.
    pub vars: Vec<Var>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Part {
    Function(FnId),
    Const(Const),
    Var(usize, Ty),
}

impl Site {
    pub fn new(handle: &Handle, states: &[State]) -> Self {
        let (mut key, mut vars, handle) =
            (Vec::new(), Vec::new(), Expr::Handle(Box::new(handle.clone())));
        handle.calls(&mut |call| key.push(Part::Function(call.function)));
        let mut add = |atom: &Atom| {
            key.push(match *atom {
                Atom::Const(constant) => Part::Const(constant),
                Atom::Var(var) | Atom::Moved(var) => Part::Var(
                    vars.iter().position(|&seen| seen == var).unwrap_or_else(|| {
                        vars.push(var);
                        vars.len() - 1
                    }),
                    var.ty,
                ),
            });
        };
        handle.atoms(&mut add);
        states.iter().flat_map(|state| [&state.value, &state.fault]).for_each(add);
        Self { key, vars }
    }
}

/// The translations made or used in this round and in the one before.
#[derive(Default)]
pub struct Sites {
    current: IndexMap<Vec<Part>, FnId>,
    previous: IndexMap<Vec<Part>, FnId>,
}

impl Sites {
    pub(super) fn find(&self, site: &Site) -> Option<FnId> {
        self.current.get(&site.key).or(self.previous.get(&site.key)).copied()
    }

    pub(super) fn record(&mut self, site: &Site, function: FnId) -> Call {
        self.current.insert(site.key.clone(), function);
        Call { function, args: atoms(&site.vars) }
    }

    /// Ends a round, and returns the functions that have to be kept for the next.
    pub fn turn(&mut self) -> Vec<FnId> {
        self.previous = std::mem::take(&mut self.current);
        self.previous.values().copied().collect()
    }
}
