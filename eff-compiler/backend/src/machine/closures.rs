//! Defunctionalisation: applying a closure becomes a call of one function for its type, which
//! matches on it. Tail calls through closures thereby become ordinary tail calls.

use indexmap::IndexMap;

use crate::ir::*;

pub fn translate(program: &mut Program) {
    let mut appliers = IndexMap::new();
    for function in program.functions.ids() {
        program.edit(function, &mut |program, expr| {
            if let Expr::Apply(closure, argument) = *expr {
                let data = closure.ty().data();
                let apply = *appliers.entry(data).or_insert_with(|| applier(program, data));
                *expr = Expr::call(apply, vec![closure, argument]);
            }
        });
    }
}

fn applier(program: &mut Program, data: DataId) -> FnId {
    let Signature { parameter, result } = program.signature(Ty::Data(data));
    let params = program.vars(&[Ty::Data(data), parameter]);
    let tags = 0..program.data[data].variants.len();
    let arms: Vec<_> =
        tags.map(|tag| program.closure_arm(data, tag, Atom::Var(params[1]))).collect();
    let body = Expr::Match(Atom::Var(params[0]), arms);
    program.define("apply", params, result, body.into())
}
