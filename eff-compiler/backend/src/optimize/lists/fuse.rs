//! Finds the lists that one call builds only for the next to go through, and fuses the two.

use indexmap::IndexMap;

use super::conduct::{Conduct, Conducts};
use super::pair::Pair;
use super::{List, count_uses, without};
use crate::facts::Holders;
use crate::graph::components;
use crate::ir::*;
use crate::optimize::budget::Budget;
use crate::optimize::simplify::Simplifier;

pub fn fuse(simplifier: &mut Simplifier) {
    let (budget, program) = (Budget::for_program(simplifier.program), &*simplifier.program);
    let (conducts, holders) = (Conducts::new(program), Holders::new(program));
    let callees_first = components(&program.call_graph()).members.concat();
    let (fused, uses) = Default::default();
    let mut pass = Pass { simplifier, budget, conducts, holders, fused, uses, changed: false };
    for function in callees_first {
        let program = &*pass.simplifier.program;
        pass.conducts.add(program, function);
        let gives_list = |expr: &Expr| matches!(expr, Expr::Call(call) if call.function != function && List::of(program, program.functions[call.function].result).is_some());
        if !program.functions[function].body.any(&gives_list) {
            continue;
        }
        let mut body = program.functions[function].body.clone();
        (pass.uses, pass.changed) = (count_uses(&body), false);
        pass.block(&mut body);
        if pass.changed {
            pass.simplifier.replace_body(function, body);
        }
    }
}

struct Pass<'a, 'p> {
    simplifier: &'a mut Simplifier<'p>,
    budget: Budget,
    conducts: Conducts,
    holders: Option<Holders>,
    /// By the producer, the consumer, and the place of the list among the consumer's parameters.
    fused: IndexMap<(FnId, FnId, usize), Option<FnId>>,
    uses: IndexMap<Var, usize>,
    changed: bool,
}

impl Pass<'_, '_> {
    fn block(&mut self, block: &mut Block) {
        // The calls that can still be put off, by their results, which are used once.
        let mut producers = IndexMap::<Var, usize>::new();
        for place in 0..=block.stmts.len() {
            let Some((before, var, expr)) = block.split_at_mut(place) else { continue };
            expr.arms_mut().iter_mut().for_each(|arm| self.block(&mut arm.body));
            if let Expr::Call(consumer) = expr {
                for argument in 0..consumer.args.len() {
                    if let Some(&at) =
                        consumer.args[argument].var().and_then(|var| producers.get(&var))
                        && let Stmt::Let(list, Expr::Call(producer)) = &before[at]
                        && let Some(function) =
                            self.fused(producer.function, consumer.function, argument)
                    {
                        let args =
                            [producer.args.clone(), without(&consumer.args, argument)].concat();
                        *consumer = Call { function, args };
                        before[at] =
                            Stmt::Let(Var { ty: Ty::UNIT, ..*list }, Expr::Atom(Atom::UNIT));
                        self.changed = true;
                        break;
                    }
                }
            }
            if !producers.is_empty() && expr.any(&|expr| self.conducts.of(expr) != Conduct::Total) {
                producers.retain(|_, at| matches!(&before[*at], Stmt::Let(_, call) if self.conducts.of(call) == Conduct::Total));
            }
            if let (Some(var), Expr::Call(_)) = (var, expr)
                && self.uses.get(&var) == Some(&1)
                && List::of(self.simplifier.program, var.ty).is_some()
            {
                producers.insert(var, place);
            }
        }
    }

    fn fused(&mut self, producer: FnId, consumer: FnId, place: usize) -> Option<FnId> {
        if let Some(&known) = self.fused.get(&(producer, consumer, place)) {
            return known;
        }
        let fused = self.make(producer, consumer, place);
        self.fused.insert((producer, consumer, place), fused);
        fused
    }

    fn make(&mut self, producer: FnId, consumer: FnId, place: usize) -> Option<FnId> {
        let program = &mut *self.simplifier.program;
        // Fusing would change when their destructors run.
        let holds_rust = |function: FnId| {
            let mut types = program.functions[function].params.iter().map(|param| param.ty);
            self.holders.as_ref().is_some_and(|holders| types.any(|ty| holders.contains(ty)))
        };
        let [first, second] = [producer, consumer].map(|each| self.conducts.of_function(each));
        if !first.interleaves_with(second) || holds_rust(producer) || holds_rust(consumer) {
            return None;
        }
        let made =
            Pair::fuse(program, &self.conducts, &mut self.budget, producer, (consumer, place))?;
        for &function in &made {
            self.simplifier.simplify(function);
            self.conducts.add(self.simplifier.program, function);
        }
        made.last().copied()
    }
}
