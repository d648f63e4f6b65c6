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
//! A state-passing handler that none of them can remove may still get cheaper ([`cell`]).

mod captured;
mod cell;
mod covered;
mod cps;
mod direct;
mod dirt;
mod extent;
mod flow;
mod nested;
mod sites;
mod states;
mod threading;

use self::dirt::Dirt;
use self::extent::Extent;
use self::sites::Site;
pub use self::sites::Sites;
use super::budget::Budget;
use super::simplify::Simplifier;
use crate::ir::*;
use crate::rewrite::prune::Live;
use crate::rewrite::resumption::{Applications, Passing, applications};

/// How many applications of a handler's result are tried as states.
const MOST_STATES: usize = 8;

/// Removes the handlers that have no other in their way. Returns whether there were any.
pub(super) fn round(
    simplifier: &mut Simplifier,
    live: &Live,
    budget: &mut Budget,
    sites: &mut Sites,
) -> bool {
    let handles = |function: &FnId| simplifier.program.functions[*function].body.has_handler();
    let functions: Vec<_> = live.functions().filter(handles).collect();
    if functions.is_empty() {
        return false;
    }
    let dirt = Dirt::new(simplifier.program, live);
    [Tactic::Known, Tactic::Innermost, Tactic::Nested, Tactic::Cell].iter().any(|&tactic| {
        let mut round = Round { simplifier, dirt: &dirt, budget, sites, tactic, changed: false };
        // Bodies are replaced last, since `dirt` describes them as they are.
        let bodies: Vec<_> = functions
            .iter()
            .filter_map(|&function| Some((function, round.function(function)?)))
            .collect();
        let changed = !bodies.is_empty();
        for (function, body) in bodies {
            simplifier.replace_body(function, body);
        }
        changed
    })
}

/// A round takes the first of these that gets anywhere.
#[derive(Clone, Copy)]
enum Tactic {
    /// Only calls earlier translations. That changes the flow, so nothing else is done with it.
    Known,
    Innermost,
    Nested,
    Cell,
}

struct Round<'a, 'p> {
    simplifier: &'a mut Simplifier<'p>,
    dirt: &'a Dirt,
    budget: &'a mut Budget,
    sites: &'a mut Sites,
    tactic: Tactic,
    changed: bool,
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
                for arm in arms.iter_mut() {
                    arm.body = self.block(std::mem::take(&mut arm.body), var.ty);
                }
            } else if let Expr::Handle(handle) = &expr
                && let Some((applied, call)) = self.handle(handle, var, stmts.as_slice(), &tail)
            {
                let (result, consumed) = applied.rest.expect("the tail is an atom");
                stmts.by_ref().take(consumed).for_each(drop);
                code.0.extend(applied.hoisted.0);
                (var, expr, self.changed) = (result, Expr::Call(call), true);
            }
            if var == last {
                return code.finish(expr);
            }
            code.0.push(Stmt::Let(var, expr));
        }
        unreachable!("the last statement ends the block")
    }

    /// For `let result = handle in stmts; tail`: the applications of its result that are replaced
    /// along with it, and the call that replaces them.
    fn handle(
        &mut self,
        handle: &Handle,
        result: Var,
        stmts: &[Stmt],
        tail: &Expr,
    ) -> Option<(Applications, Call)> {
        let program = &mut *self.simplifier.program;
        // The ways to take its result, from the cheapest.
        let mut applied = Vec::new();
        for (is_delayed, least) in [(false, 0), (true, 1)] {
            applied.extend((least..=MOST_STATES).map_while(|count| {
                applications(program, result, stmts, tail, Passing { count, is_delayed })
            }));
        }
        let sites: Vec<_> =
            applied.iter().map(|applied| Site::new(handle, &applied.states)).collect();
        let known =
            sites.iter().enumerate().find_map(|(way, site)| Some((way, self.sites.find(site)?)));
        let (way, function) = known.or_else(|| {
            let (way, body) = self.translate(handle, result.ty, &applied)?;
            let ty = applied[way].rest.map_or(result.ty, |(result, _)| result.ty);
            let function =
                self.simplifier.program.define("handled", sites[way].vars.clone(), ty, body);
            Some((way, function))
        })?;
        let call = self.sites.record(&sites[way], function);
        Some((applied.into_iter().nth(way)?, call))
    }

    /// Also returns the place of the applications that the translation takes.
    fn translate(
        &mut self,
        handle: &Handle,
        ty: Ty,
        applied: &[Applications],
    ) -> Option<(usize, Block)> {
        match self.tactic {
            Tactic::Known => None,
            Tactic::Innermost => self.innermost(handle, ty, applied),
            Tactic::Nested => Some((
                0,
                nested::translate(self.simplifier.program, self.dirt, self.budget, handle, ty)?,
            )),
            Tactic::Cell => {
                applied.iter().enumerate().find_map(|(way, Applications { states, .. })| {
                    Some((way, cell::translate(self.simplifier, self.dirt, handle, states)?))
                })
            }
        }
    }

    fn innermost(
        &mut self,
        handle: &Handle,
        ty: Ty,
        applied: &[Applications],
    ) -> Option<(usize, Block)> {
        let extent = Extent::new(self.dirt, &handle.cases);
        let survey = extent.survey(self.simplifier.program, &[handle.body.function])?;
        if !survey.handlers.is_empty() || !self.budget.spend(survey.size) {
            return None;
        }
        let direct = applied.iter().enumerate().find_map(|(way, Applications { states, .. })| {
            Some((way, direct::translate(self.simplifier, &extent, handle, states)?))
        });
        // Continuation passing cuts each function into several, and so costs more.
        direct.or_else(|| {
            self.budget
                .spend(survey.size)
                .then(|| (0, cps::translate(self.simplifier.program, &extent, handle, ty)))
        })
    }
}
