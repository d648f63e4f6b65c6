//! Removes a handler by copying the functions that it handles, with its cases built in.
//!
//! | The cases | The copies |
//! | --- | --- |
//! | resume last or never, perhaps passing state | take and return the state, and return early ([`direct`]) |
//! | do anything else with their continuation | take a closure for the rest of the computation ([`cps`]) |
//! | resume last or never, and the handler nests by recursion | take the innermost cases as closures ([`nested`]) |
//!
//! Each translation gives ordinary code, which the next handler out can translate in its turn. So
//! handlers go from the inside out, and an operation in a case needs no care to skip those inside.

mod cps;
mod direct;
mod dirt;
mod nested;
mod region;
mod threading;

use self::dirt::Dirt;
use self::region::Region;
use super::Budget;
use super::simplify::Simplifier;
use crate::backend::ir::*;
use crate::backend::prune::Live;

/// Removes the handlers that have no other in their way. Returns whether there were any.
pub(super) fn round(simplifier: &mut Simplifier, live: &Live, budget: &mut Budget) -> bool {
    let handles = |function: &FnId| {
        simplifier.program.functions[*function].body.any(&|expr| matches!(expr, Expr::Handle(_)))
    };
    let functions: Vec<_> = live.functions().filter(handles).collect();
    if functions.is_empty() {
        return false;
    }
    let dirt = Dirt::new(simplifier.program, live);
    [false, true].into_iter().any(|is_nested| {
        let mut round = Round { simplifier, dirt: &dirt, budget, is_nested, changed: false };
        // Bodies are replaced last, since `dirt` describes them as they are.
        let bodies: Vec<_> = functions
            .iter()
            .filter_map(|&function| Some((function, round.function(function)?)))
            .collect();
        let changed = !bodies.is_empty();
        bodies.into_iter().for_each(|(function, body)| simplifier.replace_body(function, body));
        changed
    })
}

struct Round<'a, 'p> {
    simplifier: &'a mut Simplifier<'p>,
    dirt: &'a Dirt,
    budget: &'a mut Budget,
    is_nested: bool,
    changed: bool,
}

/// The code that stands for a handler, and for the applications of its result to states.
struct Replacement {
    code: Block,
    /// As in [`crate::backend::resumption::Applications`].
    rest: Option<(Var, usize)>,
}

impl Round<'_, '_> {
    fn function(&mut self, function: FnId) -> Option<Block> {
        let Function { body, result, .. } = self.simplifier.program.functions[function].clone();
        self.changed = false;
        let body = self.block(body, result);
        self.changed.then_some(body)
    }

    fn block(&mut self, Block { mut stmts, tail }: Block, ty: Ty) -> Block {
        let last = self.simplifier.program.var(ty);
        stmts.push(Stmt::Let(last, tail));
        let (mut code, mut stmts, tail) =
            (Code::default(), stmts.into_iter(), Expr::Atom(Atom::Var(last)));
        while let Some(stmt) = stmts.next() {
            let Stmt::Let(mut var, mut expr) = stmt else {
                code.0.push(stmt);
                continue;
            };
            if let Expr::Match(_, arms) = &mut expr {
                arms.iter_mut()
                    .for_each(|arm| arm.body = self.block(std::mem::take(&mut arm.body), var.ty));
            } else if let Expr::Handle(handle) = &expr
                && let Some(replacement) = self.handle(handle, var, stmts.as_slice(), &tail)
            {
                let (result, consumed) = replacement.rest.expect("the tail is an atom");
                stmts.by_ref().take(consumed).for_each(drop);
                (var, expr, self.changed) = (result, code.splice(replacement.code), true);
            }
            if var == last {
                return code.finish(expr);
            }
            code.0.push(Stmt::Let(var, expr));
        }
        unreachable!("the last statement ends the block")
    }

    /// For `let result = handle in stmts; tail`.
    fn handle(
        &mut self,
        handle: &Handle,
        result: Var,
        stmts: &[Stmt],
        tail: &Expr,
    ) -> Option<Replacement> {
        let alone = |code| Replacement { code, rest: Some((result, 0)) };
        if self.is_nested {
            return nested::translate(
                self.simplifier.program,
                self.dirt,
                self.budget,
                handle,
                result.ty,
            )
            .map(alone);
        }
        let region = Region::new(self.dirt, &handle.cases);
        let survey = region.survey(self.simplifier.program, &[handle.body.function])?;
        if !survey.handlers.is_empty() || !self.budget.spend(survey.size) {
            return None;
        }
        let direct = direct::translate(self.simplifier, &region, handle, result, stmts, tail);
        direct.or_else(|| {
            // Continuation passing cuts each function into several.
            let affordable = self.budget.spend(survey.size);
            affordable
                .then(|| alone(cps::translate(self.simplifier.program, &region, handle, result.ty)))
        })
    }
}

/// The cases of a handler as the copies see them: over parameters for what they capture.
struct Captured {
    params: Vec<Var>,
    cases: Vec<Case>,
    /// Binds the parameters where the handler stood.
    bindings: Code,
}

impl Captured {
    fn new(program: &mut Program, handle: &Handle) -> Self {
        let environment = atoms(&handle.environment());
        let params = program.vars_like(&environment);
        let mut cases = handle.cases.clone();
        for atom in
            cases.iter_mut().flat_map(|case| case.call.args.iter_mut().chain([&mut case.instance]))
        {
            if let Some(place) = environment.iter().position(|captured| captured == atom) {
                *atom = Atom::Var(params[place]);
            }
        }
        let bindings = params
            .iter()
            .zip(environment)
            .map(|(&param, value)| Stmt::Let(param, Expr::Atom(value)));
        Self { bindings: Code(bindings.collect()), params, cases }
    }
}
