//! The variables that a module binds, and their hygiene.
//!
//! As in Rust, a macro's local variable does not capture a name that the macro's caller binds and
//! uses. Unlike in Rust, a name with no binder of its own mark finds one of any other, so a macro
//! can offer its caller a variable.

use std::collections::HashMap;

use base::typed::VarId;

use crate::syntax::ast::Name;
use crate::syntax::token::Mark;

#[derive(Default)]
pub struct Variables<'a> {
    /// The binders of each name, the innermost last.
    binders: HashMap<&'a str, Vec<Binder>>,
    /// Each with its name, in the order bound.
    trail: Vec<(&'a str, VarId)>,
}

#[derive(Clone, Copy)]
struct Binder {
    var: VarId,
    mark: Mark,
    is_top: bool,
    /// The nearest binder under it that it does not hide from every name.
    below: Option<usize>,
}

/// How many variables were in scope at some time.
#[derive(Clone, Copy)]
pub struct Depth(usize);

impl<'a> Variables<'a> {
    pub fn bind(&mut self, name: &'a str, mark: Mark, var: VarId, is_top: bool) {
        let binders = self.binders.entry(name).or_default();
        let below = match binders.last() {
            Some(last) if (last.mark, last.is_top) == (mark, is_top) => last.below,
            _ => binders.len().checked_sub(1),
        };
        binders.push(Binder { var, mark, is_top, below });
        self.trail.push((name, var));
    }

    pub fn depth(&self) -> Depth {
        Depth(self.trail.len())
    }

    /// The names that have been bound since.
    pub fn since(&self, Depth(depth): Depth) -> Vec<&'a str> {
        self.trail[depth..].iter().map(|&(name, _)| name).collect()
    }

    /// All that are bound, hidden or not.
    pub fn latest_first(&self) -> impl Iterator<Item = VarId> {
        self.trail.iter().rev().map(|&(_, var)| var)
    }

    /// Forgets what has been bound since.
    pub fn leave(&mut self, Depth(depth): Depth) {
        for (name, _) in self.trail.drain(depth..) {
            self.binders.entry(name).or_default().pop();
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.binders.iter().filter(|(_, binders)| !binders.is_empty()).map(|(name, _)| *name)
    }

    /// The binders of a name that may be visible, the innermost first.
    fn visible(&self, name: &str) -> impl Iterator<Item = &Binder> {
        let binders = self.binders.get(name).map_or(&[][..], Vec::as_slice);
        std::iter::successors(binders.last(), |binder| Some(&binders[binder.below?]))
    }

    pub fn innermost(&self, name: &str) -> Option<VarId> {
        self.visible(name).next().map(|binder| binder.var)
    }

    /// What a name in Eff means. The top level, like Rust's items, hides all that is under it.
    pub fn get(&self, name: &Name) -> Option<VarId> {
        let decisive = self.visible(&name.text).find(|each| each.mark == name.mark || each.is_top);
        match decisive {
            Some(binder) if binder.mark == name.mark => Some(binder.var),
            _ => self.innermost(&name.text),
        }
    }

    /// What a name in an inline Rust block may mean, the outermost first: the innermost variable
    /// of each mark. Each is bound under its binder's own identifier, and rustc chooses.
    pub fn for_rust(&self, name: &str) -> Vec<VarId> {
        let mut found: Vec<&Binder> = Vec::new();
        for binder in self.visible(name) {
            let hides = |inner: &&Binder| inner.mark == binder.mark || inner.mark == Mark::NONE;
            if found.is_empty() || (binder.mark != Mark::NONE && !found.iter().any(hides)) {
                found.push(binder);
            }
        }
        found.iter().rev().map(|binder| binder.var).collect()
    }
}
