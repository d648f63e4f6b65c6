//! Builds lists from the front, and does not build those that are taken apart at once.
//!
//! These passes go by the shape of types and functions, so they serve a program's own as they do
//! the prelude's. They are for a program whose functions are all called directly.

mod conduct;
mod forwards;
mod fuse;
mod pair;

use indexmap::IndexMap;

pub use self::forwards::build_forwards;
pub use self::fuse::fuse;
use crate::ir::*;

/// A type with two variants: one without fields, and one whose last field alone is of the type.
#[derive(Clone, Copy)]
struct List {
    data: DataId,
    nil: Tag,
    cons: Tag,
}

impl List {
    fn of(program: &Program, ty: Ty) -> Option<Self> {
        let Ty::Data(data) = ty else { return None };
        let [first, second] = &program.data[data].variants[..] else { return None };
        let (nil, cons) = if first.fields.is_empty() { (0, 1) } else { (1, 0) };
        let variants = [first, second];
        let (&last, items) = variants[cons].fields.split_last()?;
        let is_list = variants[nil].fields.is_empty() && last == ty && !items.contains(&ty);
        is_list.then_some(Self { data, nil, cons })
    }

    fn empty(self) -> Atom {
        Atom::tag(self.data, self.nil)
    }

    fn prepend(self, items: &[Atom], rest: Atom) -> Expr {
        Expr::Construct(self.data, self.cons, [items, &[rest]].concat())
    }

    /// If the block only matches on the list, its arms for the empty list and for any other.
    fn arms(self, block: &Block, list: Var) -> Option<(&Arm, &Arm)> {
        let ([], Expr::Match(subject, arms)) = (&block.stmts[..], &block.tail) else { return None };
        let cons = arms.iter().find(|arm| arm.tag == Some(self.cons))?;
        let nil = arms.iter().find(|arm| arm.tag != Some(self.cons))?;
        (subject.var() == Some(list)).then_some((nil, cons))
    }
}

/// How often the block uses each variable.
fn count_uses(block: &Block) -> IndexMap<Var, usize> {
    let mut uses = IndexMap::new();
    let mut count = |atom: &Atom| {
        if let Some(var) = atom.var() {
            *uses.entry(var).or_default() += 1;
        }
    };
    let mut pending = vec![block];
    while let Some(block) = pending.pop() {
        let exprs = block.stmts.iter().filter_map(|stmt| match stmt {
            Stmt::Let(_, expr) => Some(expr),
            Stmt::Unpack(..) => None,
        });
        for expr in exprs.chain([&block.tail]) {
            expr.atoms(&mut count);
            pending.extend(expr.arms().iter().map(|arm| &arm.body));
        }
        for stmt in &block.stmts {
            if let Stmt::Unpack(value, ..) = stmt {
                count(value);
            }
        }
    }
    uses
}

/// The arms, each with what `change` makes of it, if it can.
fn try_arms(arms: &[Arm], mut change: impl FnMut(&Block) -> Option<Block>) -> Option<Vec<Arm>> {
    let arm = |arm: &Arm| {
        Some(Arm { tag: arm.tag, fields: arm.fields.clone(), body: change(&arm.body)? })
    };
    arms.iter().map(arm).collect()
}

/// The items other than the one at `place`.
fn without<T: Clone>(items: &[T], place: usize) -> Vec<T> {
    [&items[..place], &items[place + 1..]].concat()
}
