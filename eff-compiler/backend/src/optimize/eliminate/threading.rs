//! Copies in direct style, which take an environment, pass states along, and can stop early.
//!
//! A copy of `f(x)` is `f(environment, x, states)`. It returns `go(result, states)` or `stop(exit)`,
//! or just the result when there are no states and no exits.

use indexmap::IndexMap;

use super::extent::Extent;
use crate::ir::*;

const GO: Tag = 0;
const STOP: Tag = 1;

/// What the operations and the handlers of an extent become.
pub trait Cases {
    fn perform(&self, threading: &mut Threading, perform: &Perform, states: &[Atom]) -> Block;

    fn handle(&self, _: &mut Threading, _: &Handle, _: Ty) -> Block {
        unreachable!("no other handler is in the way")
    }
}

pub struct Threading<'a> {
    pub program: &'a mut Program,
    extent: &'a Extent<'a>,
    /// The first parameters of every copy.
    pub environment: Vec<Var>,
    pub outcomes: Outcomes,
    copies: IndexMap<FnId, FnId>,
    pending: Vec<(FnId, FnId)>,
}

/// The types that copies return.
pub struct Outcomes {
    states: Vec<Ty>,
    exit: Option<DataId>,
    types: IndexMap<Ty, DataId>,
}

impl Outcomes {
    pub fn new(states: Vec<Ty>, exit: Option<DataId>) -> Self {
        Self { states, exit, types: IndexMap::new() }
    }

    pub fn ty(&mut self, program: &mut Program, result: Ty) -> Ty {
        if self.states.is_empty() && self.exit.is_none() {
            return result;
        }
        Ty::Data(*self.types.entry(result).or_insert_with(|| {
            let data = program.new_data("outcome", DataKind::Outcome);
            program.add_variant(data, "go", [&[result], &self.states[..]].concat());
            self.exit.map(|exit| program.add_variant(data, "stop", vec![Ty::Data(exit)]));
            data
        }))
    }

    /// Goes on with the expression's result.
    pub fn go(&mut self, program: &mut Program, expr: Expr, ty: Ty, states: &[Atom]) -> Block {
        let (outcome, mut code) = (self.ty(program, ty), Code::default());
        if outcome == ty || expr.diverges() {
            return expr.into();
        }
        let result = code.bind(program, ty, expr);
        code.finish(Expr::Construct(outcome.data(), GO, [&[result], states].concat()))
    }

    /// Stops a computation of type `ty`.
    pub fn stop(&mut self, program: &mut Program, exit: Expr, ty: Ty) -> Block {
        let mut code = Code::default();
        let exit = code.bind(program, Ty::Data(self.exit.expect("there is a way to stop")), exit);
        code.finish(Expr::Construct(self.ty(program, ty).data(), STOP, vec![exit]))
    }

    /// Runs `first`, and then `go` with its result and states in `fields`, or else `stop` on its exit.
    pub fn then(
        &mut self,
        program: &mut Program,
        first: Block,
        (fields, go): (Vec<Var>, Block),
        stop: impl FnOnce(&mut Self, &mut Program, Atom) -> Block,
    ) -> Block {
        let mut code = Code::default();
        let Some(exit) = self.exit else {
            self.bind(program, &mut code, first, fields);
            return code.finish(go);
        };
        let (first, ty) = (code.splice(first), self.ty(program, fields[0].ty));
        let outcome = code.bind(program, ty, first);
        let exit = program.var(Ty::Data(exit));
        let stop = stop(self, program, Atom::Var(exit));
        code.finish(Expr::Match(
            outcome,
            vec![Arm::new(GO, fields, go), Arm::new(STOP, vec![exit], stop)],
        ))
    }

    /// Runs `first`, which cannot stop, and names its result and states.
    fn bind(&mut self, program: &mut Program, code: &mut Code, first: Block, fields: Vec<Var>) {
        let (first, ty) = (code.splice(first), self.ty(program, fields[0].ty));
        let stmt = if ty == fields[0].ty {
            Stmt::Let(fields[0], first)
        } else {
            Stmt::Unpack(code.bind(program, ty, first), GO, fields)
        };
        code.0.push(stmt);
    }

    pub fn state_vars(&self, program: &mut Program) -> Vec<Var> {
        program.vars(&self.states)
    }
}

impl<'a> Threading<'a> {
    pub fn new(
        program: &'a mut Program,
        extent: &'a Extent<'a>,
        environment: Vec<Var>,
        outcomes: Outcomes,
    ) -> Self {
        Self {
            program,
            extent,
            environment,
            outcomes,
            copies: IndexMap::new(),
            pending: Vec::new(),
        }
    }

    /// Gives a body to each copy that has been called.
    pub fn finish(mut self, cases: &dyn Cases) {
        while let Some((general, copy)) = self.pending.pop() {
            let Function { params, result, body, .. } = self.program.functions[general].clone();
            let states = atoms(
                &self.program.functions[copy].params[self.environment.len() + params.len()..],
            );
            self.program.functions[copy].body = self.block(cases, body, result, states);
        }
    }

    fn block(&mut self, cases: &dyn Cases, block: Block, ty: Ty, mut states: Vec<Atom>) -> Block {
        let (mut steps, mut code) = (Vec::new(), Code::default());
        for stmt in block.stmts {
            match stmt {
                Stmt::Let(var, expr) if self.extent.performs(&expr) => {
                    let first = self.tail(cases, expr, var.ty, &states);
                    let next = self.outcomes.state_vars(self.program);
                    states = atoms(&next);
                    let fields = [&[var], &next[..]].concat();
                    match self.outcomes.exit {
                        Some(_) => steps.push((std::mem::take(&mut code).finish(first), fields)),
                        None => self.outcomes.bind(self.program, &mut code, first, fields),
                    }
                }
                _ => code.0.push(stmt),
            }
        }
        let last = code.finish(self.tail(cases, block.tail, ty, &states));
        steps.into_iter().rfold(last, |rest, (first, fields)| {
            self.outcomes.then(self.program, first, (fields, rest), |outcomes, program, exit| {
                outcomes.stop(program, Expr::Atom(exit), ty)
            })
        })
    }

    fn tail(&mut self, cases: &dyn Cases, expr: Expr, ty: Ty, states: &[Atom]) -> Block {
        let arms = |this: &mut Self, arms: Vec<Arm>| -> Vec<Arm> {
            arms.into_iter()
                .map(|arm| Arm { body: this.block(cases, arm.body, ty, states.to_vec()), ..arm })
                .collect()
        };
        match expr {
            Expr::Match(subject, written) => Expr::Match(subject, arms(self, written)).into(),
            _ if !self.extent.performs(&expr) => self.outcomes.go(self.program, expr, ty, states),
            Expr::Call(call) => self.call(&atoms(&self.environment), &call, states),
            Expr::Apply(closure, argument) => {
                let (known, has_others) = self.extent.closure_arms(self.program, closure, argument);
                let mut arms = arms(self, known);
                arms.extend(
                    has_others
                        .then(|| Arm::otherwise(self.outcomes.go(self.program, expr, ty, states))),
                );
                Expr::Match(closure, arms).into()
            }
            Expr::Perform(perform) => cases.perform(self, &perform, states),
            Expr::Handle(handle) => cases.handle(self, &handle, ty),
            _ => unreachable!("nothing else performs"),
        }
    }

    /// The call as part of the extent, under this environment.
    pub fn call(&mut self, environment: &[Atom], call: &Call, states: &[Atom]) -> Block {
        let expr = Expr::Call(call.clone());
        if self.extent.performs(&expr) {
            return Expr::call(
                self.copy(call.function),
                [environment, &call.args, states].concat(),
            )
            .into();
        }
        let ty = self.program.functions[call.function].result;
        self.outcomes.go(self.program, expr, ty, states)
    }

    pub fn copy(&mut self, general: FnId) -> FnId {
        if let Some(&copy) = self.copies.get(&general) {
            return copy;
        }
        let states = self.outcomes.state_vars(self.program);
        let Function { name, params, result, .. } = &self.program.functions[general];
        let (name, params, result) =
            (name.clone(), [&self.environment[..], params, &states].concat(), *result);
        let result = self.outcomes.ty(self.program, result);
        let copy = self.program.declare(&name, params, result);
        self.copies.insert(general, copy);
        self.pending.push((general, copy));
        copy
    }
}
