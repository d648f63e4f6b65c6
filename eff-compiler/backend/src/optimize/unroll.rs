//! Inlines a small recursive function into itself, which saves half its calls and stack checks.

use indexmap::IndexSet;

use super::simplify::Simplifier;
use crate::ir::*;
use crate::rewrite::prune::Live;

/// The most that a function may grow by.
const MOST_ADDED: usize = 40;

pub fn unroll(simplifier: &mut Simplifier, live: &Live) {
    for function in live.functions() {
        let general = &simplifier.program.functions[function];
        let mut body = general.body.clone();
        let mut calls = 0;
        recursive_calls(&mut body, function, &mut |_| calls += 1);
        if calls == 0 || calls * body.size() > MOST_ADDED {
            continue;
        }
        let copy = simplifier.program.functions.push(general.clone());
        recursive_calls(&mut body, function, &mut |call| call.function = copy);
        simplifier.replace_body(function, body);
        simplifier.simplify_through(function, IndexSet::from_iter(Some(copy)));
    }
}

/// Visits the calls of the function to itself that will not be turns of a loop.
fn recursive_calls(block: &mut Block, function: FnId, visit: &mut dyn FnMut(&mut Call)) {
    let native = block.stmts.len() - usize::from(block.builds_around(function).is_some());
    for stmt in &mut block.stmts[..native] {
        if let Stmt::Let(_, Expr::Call(call)) = stmt
            && call.function == function
        {
            visit(call);
        }
    }
    if let Expr::Match(_, arms) = &mut block.tail {
        for arm in arms.iter_mut() {
            recursive_calls(&mut arm.body, function, visit);
        }
    }
}
