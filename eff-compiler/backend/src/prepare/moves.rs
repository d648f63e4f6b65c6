//! Marks the last use of each variable, where its value can be moved and need not be cloned.
//!
//! The subject of a match counts as moved if nothing after the match needs it. An arm that does
//! need it borrows it.

use indexmap::IndexSet;

use crate::builtin::is_simple;
use crate::ir::*;

pub fn mark(body: &mut Block) {
    Liveness::default().block(body);
}

/// The variables that are needed later, as code is read backwards.
#[derive(Default)]
struct Liveness {
    live: IndexSet<Var>,
    /// The same in the order they were added, so that an arm's additions can be undone.
    added: Vec<Var>,
}

impl Liveness {
    fn block(&mut self, block: &mut Block) {
        self.expr(&mut block.tail);
        for stmt in block.stmts.iter_mut().rev() {
            match stmt {
                Stmt::Let(_, expr) => self.expr(expr),
                Stmt::Unpack(value, ..) => self.atom(value, true),
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        if let Expr::Match(subject, arms) = expr {
            let is_last = subject.var().is_some_and(|var| !self.live.contains(&var));
            let (start, mut needed) = (self.added.len(), Vec::new());
            for arm in arms {
                self.block(&mut arm.body);
                for var in self.added.split_off(start) {
                    self.live.swap_remove(&var);
                    needed.push(var);
                }
            }
            self.atom(subject, is_last);
            return needed.into_iter().for_each(|var| _ = self.need(var));
        }
        if let Expr::Construct(_, _, fields) = expr {
            return fields.iter_mut().rev().for_each(|field| self.atom(field, true));
        }
        // One of two uses in a call might be a borrow, so neither moves.
        let (mut seen, mut repeated) = (IndexSet::new(), Vec::new());
        expr.atoms(&mut |atom| repeated.extend(movable(*atom).filter(|&var| !seen.insert(var))));
        expr.atoms_mut(&mut |atom| {
            self.atom(atom, atom.var().is_some_and(|var| !repeated.contains(&var)))
        });
    }

    fn atom(&mut self, atom: &mut Atom, may_move: bool) {
        if let Some(var) = movable(*atom)
            && self.need(var)
            && may_move
        {
            *atom = Atom::Moved(var);
        }
    }

    /// Returns whether it was not needed before.
    fn need(&mut self, var: Var) -> bool {
        let is_new = self.live.insert(var);
        self.added.extend(is_new.then_some(var));
        is_new
    }
}

/// Numbers and truth values, which are most variables, are copied wherever they are used.
fn movable(atom: Atom) -> Option<Var> {
    atom.var().filter(|var| !is_simple(var.ty))
}
