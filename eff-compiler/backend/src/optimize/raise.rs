//! Moves the raising of a fault from the start of a function to its callers.
//!
//! A loop that passes state then tests for an overflow on the turn that computes it, and does not
//! carry the fault round to the next.

use indexmap::IndexMap;

use super::simplify::Simplifier;
use crate::ir::*;
use crate::rewrite::prune::Live;

/// For a program whose functions are all called directly.
pub fn raise_in_callers(simplifier: &mut Simplifier, live: &Live) {
    let mut raised: IndexMap<FnId, Vec<usize>> = IndexMap::new();
    for function in live.functions() {
        let Function { params, body, .. } = &mut simplifier.program.functions[function];
        let place = |stmt: &Stmt| match stmt {
            Stmt::Let(_, Expr::Prim(Prim::Raise, fault)) => {
                params.iter().position(|&param| fault[0].var() == Some(param))
            }
            _ => None,
        };
        let places: Vec<_> = body.stmts.iter().map_while(place).collect();
        body.stmts.drain(..places.len());
        raised.extend((!places.is_empty()).then_some((function, places)));
    }
    let raises =
        |expr: &Expr| matches!(expr, Expr::Call(call) if raised.contains_key(&call.function));
    for function in live.functions() {
        let program = &mut *simplifier.program;
        if !program.functions[function].body.any(&raises) {
            continue;
        }
        let mut body = std::mem::take(&mut program.functions[function].body);
        body.exprs_mut(&mut |expr| {
            let Expr::Call(call) = expr else { return };
            let mut code = Code::default();
            for &place in raised.get(&call.function).into_iter().flatten() {
                code.prim(program, Ty::UNIT, Prim::Raise, &[call.args[place]]);
            }
            *expr = code.finish(call.clone()).into_expr();
        });
        simplifier.replace_body(function, body);
    }
}
