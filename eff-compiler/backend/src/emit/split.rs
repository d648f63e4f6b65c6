//! Cuts up functions that are too long or too deeply nested for rustc.

use crate::ir::*;

const MOST_STATEMENTS: usize = 200;
const MOST_NESTING: usize = 24;

pub fn split(program: &mut Program) {
    for function in program.functions.ids() {
        let result = program.functions[function].result;
        program.rewrite(function, |program, body| block(program, body, result).0);
    }
}

/// Also returns how deeply what is left of the block nests.
fn block(program: &mut Program, Block { mut stmts, mut tail }: Block, ty: Ty) -> (Block, usize) {
    let mut nesting = expr(program, &mut tail, ty);
    for stmt in &mut stmts {
        if let Stmt::Let(var, value) = stmt {
            nesting = nesting.max(expr(program, value, var.ty));
        }
    }
    while stmts.len() > MOST_STATEMENTS {
        let last = Block { stmts: stmts.split_off(stmts.len() - MOST_STATEMENTS), tail };
        tail = Expr::Call(program.outline("rest", last, &[], ty));
    }
    let block = Block { stmts, tail };
    if nesting < MOST_NESTING {
        (block, nesting)
    } else {
        (program.outline("inner", block, &[], ty).into(), 0)
    }
}

fn expr(program: &mut Program, expr: &mut Expr, ty: Ty) -> usize {
    let Expr::Match(_, arms) = expr else { return 0 };
    let nestings = arms.iter_mut().map(|arm| {
        let (body, nesting) = block(program, std::mem::take(&mut arm.body), ty);
        arm.body = body;
        nesting + 1
    });
    nestings.max().unwrap_or(0)
}
