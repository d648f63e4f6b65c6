//! Finds the cheapest home for each cell, and hands states over to the code that replaces them.

mod fixed;
mod slots;
mod vacate;

use crate::facts::{Exposed, Holders};
use crate::ir::*;
use crate::rewrite::prune::Live;

/// What the passes over cells know of the program.
#[derive(Clone, Copy)]
struct Facts<'a> {
    live: &'a Live,
    exposed: &'a Exposed,
    holders: Option<&'a Holders>,
}

impl Facts<'_> {
    fn holds_rust(self, ty: Ty) -> bool {
        self.holders.is_some_and(|holders| holders.contains(ty))
    }
}

pub fn optimize(program: &mut Program, live: &Live, holders: Option<&Holders>, send: bool) {
    if !program.data.iter().any(|(_, data)| data.kind == DataKind::Cell) {
        return;
    }
    let facts = Facts { live, exposed: &Exposed::new(program), holders };
    slots::promote(program, facts);
    if send {
        for function in live.functions() {
            program.edit(function, &mut |program, expr| unshare(program, facts, expr));
        }
    }
    vacate::vacate(program, facts, send);
    fixed::fix(program, facts);
}

/// Simplifies a primitive on a cell that no other thread can write.
fn unshare(program: &mut Program, facts: Facts, expr: &mut Expr) {
    match expr {
        Expr::Prim(Prim::CellVersion, args) if !facts.exposed.contains(args[0].ty()) => {
            *expr = Expr::Atom(Atom::int(0));
        }
        Expr::Prim(Prim::CommitCell, args) if !facts.exposed.contains(args[0].ty()) => {
            let mut code = Code::default();
            code.prim(program, Ty::UNIT, Prim::WriteCell, &args[..2]);
            *expr = code.finish(Atom::bool(true)).into_expr();
        }
        _ => {}
    }
}
