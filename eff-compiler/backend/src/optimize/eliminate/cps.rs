//! Continuation-passing copies, for cases that resume twice, or not last, or keep the continuation.
//!
//! A copy takes a closure for the rest of the handled computation and returns the handler's answer.
//! Every call among copies is a tail call, so only the cases themselves use the stack.

use indexmap::IndexMap;

use super::captured::Captured;
use super::dirt::continuation;
use super::extent::{Extent, dispatch};
use crate::ir::*;

pub fn translate(program: &mut Program, extent: &Extent, handle: &Handle, answer: Ty) -> Block {
    let Captured { params: environment, cases, bindings } = Captured::new(program, handle);
    let (copies, returns, variants, resumers) = Default::default();
    let mut cps = Cps {
        program,
        extent,
        environment,
        cases,
        answer,
        copies,
        pending: Vec::new(),
        returns,
        variants,
        resumers,
        name: "handled".into(),
    };
    let handled = cps.program.functions[handle.body.function].result;
    let start = cps.tail(
        Expr::Call(handle.body.with(&[Atom::UNIT])),
        handled,
        &Then::Call(handle.value.clone()),
    );
    while let Some((general, copy)) = cps.pending.pop() {
        let Function { name, body, result, .. } = cps.program.functions[general].clone();
        let then = Then::Closure(Atom::Var(continuation(cps.program, copy)));
        cps.name = name;
        cps.program.functions[copy].body = cps.block(body, result, &then);
    }
    bindings.finish(start)
}

/// What is done with a result.
enum Then {
    Closure(Atom),
    /// Awaits the result. It becomes a closure only on the paths that need one.
    Call(Call),
}

struct Cps<'a> {
    program: &'a mut Program,
    extent: &'a Extent<'a>,
    environment: Vec<Var>,
    cases: Vec<Case>,
    answer: Ty,
    copies: IndexMap<FnId, FnId>,
    pending: Vec<(FnId, FnId)>,
    /// The closure type for the rest of the computation, by the type that it awaits.
    returns: IndexMap<Ty, DataId>,
    variants: IndexMap<(DataId, FnId), Tag>,
    /// For each type of return closure, the function that applies it.
    resumers: IndexMap<Ty, FnId>,
    /// Of the function being copied.
    name: String,
}

impl Cps<'_> {
    fn block(&mut self, Block { mut stmts, tail }: Block, ty: Ty, then: &Then) -> Block {
        let mut rest = self.tail(tail, ty, then);
        while let Some((var, expr, after)) =
            split_at_last(&mut stmts, |expr| self.extent.performs(expr))
        {
            let then = self.program.outline(&self.name, after.finish(rest), &[var], self.answer);
            rest = self.tail(expr, var.ty, &Then::Call(then));
        }
        Code(stmts).finish(rest)
    }

    fn tail(&mut self, expr: Expr, ty: Ty, then: &Then) -> Block {
        let mut code = Code::default();
        match expr {
            Expr::Match(subject, arms) => Expr::Match(subject, self.arms(arms, ty, then)).into(),
            _ if !self.extent.performs(&expr) => self.unchanged(expr, ty, then),
            Expr::Call(Call { function, args }) => {
                let data = self.return_data(ty);
                let rest = match then {
                    Then::Closure(closure) => *closure,
                    Then::Call(call) => {
                        close(self.program, &mut self.variants, &mut code, data, call)
                    }
                };
                let args = [&atoms(&self.environment), &args, &[rest][..]].concat();
                code.finish(Expr::call(self.copy(function), args))
            }
            Expr::Apply(closure, argument) => {
                let (arms, has_others) = self.extent.closure_arms(self.program, closure, argument);
                let mut arms = self.arms(arms, ty, then);
                arms.extend(has_others.then(|| Arm::otherwise(self.unchanged(expr, ty, then))));
                Expr::Match(closure, arms).into()
            }
            Expr::Perform(ref perform) => {
                let (rest, forward) = (self.as_call(then), self.unchanged(expr.clone(), ty, then));
                let Self { program, cases, variants, .. } = self;
                dispatch(program, perform, cases, forward, &mut |program, place| {
                    let (case, mut code) = (&cases[place].call, Code::default());
                    let data = continuation(program, case.function).ty.data();
                    let k = close(program, variants, &mut code, data, &rest);
                    code.finish(case.with(&[perform.parameter, k]))
                })
            }
            _ => unreachable!("no other handler is in the way"),
        }
    }

    fn arms(&mut self, arms: Vec<Arm>, ty: Ty, then: &Then) -> Vec<Arm> {
        arms.into_iter().map(|arm| Arm { body: self.block(arm.body, ty, then), ..arm }).collect()
    }

    fn unchanged(&mut self, expr: Expr, ty: Ty, then: &Then) -> Block {
        if expr.diverges() {
            return expr.into();
        }
        let mut code = Code::default();
        let result = code.bind(self.program, ty, expr);
        code.finish(match then {
            Then::Closure(closure) => Expr::Apply(*closure, result),
            Then::Call(call) => Expr::Call(call.with(&[result])),
        })
    }

    fn as_call(&mut self, then: &Then) -> Call {
        match *then {
            Then::Call(ref call) => call.clone(),
            Then::Closure(closure) => {
                let function = *self.resumers.entry(closure.ty()).or_insert_with(|| {
                    let params = self
                        .program
                        .vars(&[closure.ty(), self.program.signature(closure.ty()).parameter]);
                    let body = Expr::Apply(Atom::Var(params[0]), Atom::Var(params[1]));
                    self.program.define("resume", params, self.answer, body.into())
                });
                Call { function, args: vec![closure] }
            }
        }
    }

    fn return_data(&mut self, parameter: Ty) -> DataId {
        let kind = DataKind::Return(Signature { parameter, result: self.answer });
        *self.returns.entry(parameter).or_insert_with(|| self.program.new_data("rest", kind))
    }

    fn copy(&mut self, general: FnId) -> FnId {
        if let Some(&copy) = self.copies.get(&general) {
            return copy;
        }
        let Function { name, params, result, .. } = &self.program.functions[general];
        let (name, mut params) = (name.clone(), [&self.environment[..], params].concat());
        let rest = self.return_data(*result);
        params.push(self.program.var(Ty::Data(rest)));
        let copy = self.program.declare(&name, params, self.answer);
        self.copies.insert(general, copy);
        self.pending.push((general, copy));
        copy
    }
}

/// A closure for a call that awaits its last argument, with one variant for each function.
fn close(
    program: &mut Program,
    variants: &mut IndexMap<(DataId, FnId), Tag>,
    code: &mut Code,
    data: DataId,
    call: &Call,
) -> Atom {
    let tag = *variants
        .entry((data, call.function))
        .or_insert_with(|| program.add_closure(data, call.function));
    code.construct(program, data, tag, call.args.clone())
}
