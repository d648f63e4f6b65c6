//! Cuts up functions that are too long or too deeply nested for what comes next.

use base::limits::PASSED_VALUES;

use crate::ir::*;

/// Removing a handler looks through the rest of its block, and may nest each statement in the one
/// before. Returns the function at which the cuts go over their limit, if there is one.
pub fn for_passes(program: &mut Program) -> Option<FnId> {
    let mut splitter = Splitter { statements: 500, nesting: usize::MAX, allowance: PASSED_VALUES };
    program.functions.ids().find(|&function| {
        splitter.function(program, function);
        splitter.allowance == 0
    })
}

pub fn for_rustc(program: &mut Program) {
    let mut splitter = Splitter { statements: 200, nesting: 24, allowance: usize::MAX };
    for function in program.functions.ids() {
        splitter.function(program, function);
    }
}

struct Splitter {
    /// The most that a block keeps, of statements and of levels.
    statements: usize,
    nesting: usize,
    /// How many more values the pieces of a block may pass on.
    allowance: usize,
}

impl Splitter {
    fn function(&mut self, program: &mut Program, function: FnId) {
        let result = program.functions[function].result;
        program.rewrite(function, |program, body| self.block(program, body, result).0);
    }

    /// Also returns how deeply what is left of the block nests.
    fn block(&mut self, program: &mut Program, block: Block, ty: Ty) -> (Block, usize) {
        let Block { mut stmts, mut tail } = block;
        let mut nesting = self.expr(program, &mut tail, ty);
        for stmt in &mut stmts {
            if let Stmt::Let(var, value) = stmt {
                nesting = nesting.max(self.expr(program, value, var.ty));
            }
        }
        while stmts.len() > self.statements && self.allowance > 0 {
            let last = Block { stmts: stmts.split_off(stmts.len() - self.statements), tail };
            let call = program.outline("rest", last, &[], ty);
            self.allowance = self.allowance.saturating_sub(call.args.len());
            tail = Expr::Call(call);
        }
        let block = Block { stmts, tail };
        if nesting < self.nesting {
            (block, nesting)
        } else {
            (program.outline("inner", block, &[], ty).into(), 0)
        }
    }

    fn expr(&mut self, program: &mut Program, expr: &mut Expr, ty: Ty) -> usize {
        let Expr::Match(_, arms) = expr else { return 0 };
        let mut deepest = 0;
        for arm in arms {
            let (body, nesting) = self.block(program, std::mem::take(&mut arm.body), ty);
            arm.body = body;
            deepest = deepest.max(nesting + 1);
        }
        deepest
    }
}
