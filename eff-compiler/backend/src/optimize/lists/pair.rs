//! One loop for a function that builds a list and one that goes through it.
//!
//! It is the producer, with the consumer's turn wherever that would add an item. In the program as
//! written the producer finishes first. So unless it is total, a consumer that is about to panic or
//! return first *drains* it: runs the rest of it for its faults and effects alone.

use super::conduct::{Conduct, Conducts};
use super::{List, count_uses, try_arms, without};
use crate::ir::*;
use crate::optimize::budget::Budget;

/// The largest loop that is made.
const MOST_SIZE: usize = 600;
/// How deeply the consumer's callees are inlined, to get at their faults.
const MOST_DEPTH: usize = 4;

pub struct Pair<'a> {
    program: &'a mut Program,
    conducts: &'a Conducts,
    producer: FnId,
    consumer: FnId,
    /// Of the list among the consumer's parameters.
    place: usize,
    fused: FnId,
    /// Unless the producer is total.
    drain: Option<FnId>,
    /// How much more code may be copied.
    room: usize,
}

/// How a path through the producer ends.
enum Step<'a> {
    /// With these items in front of a call of itself.
    Yield(&'a [Atom], &'a Call),
    Skip(&'a Call),
    /// With the whole of the rest.
    Last(&'a Expr),
}

impl<'a> Pair<'a> {
    /// Returns the new functions, the fused one last. That takes the producer's arguments, and then
    /// the consumer's other than the list.
    pub fn fuse(
        program: &'a mut Program,
        conducts: &'a Conducts,
        budget: &mut Budget,
        producer: FnId,
        (consumer, place): (FnId, usize),
    ) -> Option<Vec<FnId>> {
        let [first, second] = [producer, consumer].map(|each| &program.functions[each]);
        let list = List::of(program, first.result)?;
        list.arms(&second.body, second.params[place])?;
        let size = first.body.size();
        if producer == consumer || size > MOST_SIZE || second.body.size() > MOST_SIZE {
            return None;
        }
        let (first, second) = (first.clone(), second.clone());
        let (nil, cons) = list.arms(&second.body, second.params[place])?;
        let (&rest, items) = cons.fields.split_last()?;
        if !only_passes_on(&second, consumer, place, rest) {
            return None;
        }

        let is_total = conducts.of_function(producer) == Conduct::Total;
        let drain = (!is_total).then(|| program.declare("drain", first.params.clone(), Ty::UNIT));
        let others = without(&second.params, place);
        let fused =
            program.declare(&second.name, [&first.params[..], &others].concat(), second.result);
        let room = MOST_SIZE - size;
        let mut pair = Self { program, conducts, producer, consumer, place, fused, drain, room };
        let mut yields = false;
        let body = pair.steps(&first.body, &mut |pair, step| match step {
            Step::Yield(values, next) => {
                yields = true;
                pair.spend(&cons.body)?;
                Some(binding(items, values).finish(pair.turn(&cons.body, &next.args)?))
            }
            Step::Skip(next) => Some(Expr::call(fused, next.with(&atoms(&others)).args).into()),
            Step::Last(Expr::Atom(last)) if *last == list.empty() => {
                pair.spend(&nil.body).map(|()| nil.body.clone())
            }
            Step::Last(last) => {
                let list = Stmt::Let(second.params[place], last.clone());
                Some(Code(vec![list]).finish(Expr::call(consumer, atoms(&second.params))))
            }
        })?;
        if !yields || !budget.spend(MOST_SIZE - pair.room) {
            return None;
        }
        pair.program.functions[fused].body = body;
        if let Some(drain) = drain {
            pair.program.functions[drain].body = pair.drained(&first, drain)?;
        }
        Some(drain.into_iter().chain([fused]).collect())
    }

    fn spend(&mut self, copied: &Block) -> Option<()> {
        self.room.checked_sub(copied.size()).map(|room| self.room = room)
    }

    /// The producer's body with the end of each path replaced.
    fn steps(
        &mut self,
        block: &Block,
        replace: &mut dyn FnMut(&mut Self, Step) -> Option<Block>,
    ) -> Option<Block> {
        let (stmts, step) = match (&block.stmts[..], &block.tail) {
            (_, tail) if tail.diverges() => return Some(block.clone()),
            (stmts, Expr::Match(subject, arms)) => {
                let arms = try_arms(arms, |arm| self.steps(arm, replace))?;
                return Some(Code(stmts.to_vec()).finish(Expr::Match(*subject, arms)));
            }
            ([stmts @ .., Stmt::Let(_, Expr::Call(next))], Expr::Construct(_, _, fields))
                if block.builds_around(self.producer).is_some() =>
            {
                (stmts, Step::Yield(&fields[..fields.len() - 1], next))
            }
            (stmts, Expr::Call(next)) if next.function == self.producer => {
                (stmts, Step::Skip(next))
            }
            (stmts, tail) => (stmts, Step::Last(tail)),
        };
        Some(Code(stmts.to_vec()).finish(replace(self, step)?))
    }

    fn drained(&mut self, producer: &Function, drain: FnId) -> Option<Block> {
        self.steps(&producer.body, &mut |pair, step| match step {
            Step::Yield(_, next) | Step::Skip(next) => {
                Some(Expr::call(drain, next.args.clone()).into())
            }
            Step::Last(last) => {
                let mut code = Code::default();
                code.bind(pair.program, producer.result, last.clone());
                Some(code.finish(Atom::UNIT))
            }
        })
    }

    /// The consumer's code for an item, when the producer would go on with these arguments.
    fn turn(&mut self, body: &Block, next: &[Atom]) -> Option<Block> {
        let mut body = body.clone();
        if let Some(function) = self.drain {
            self.drain_before_leaving(&mut body, &Call { function, args: next.to_vec() })?;
        }
        body.exprs_mut(&mut |expr| match expr {
            Expr::Call(call) if call.function == self.consumer => {
                *call = Call {
                    function: self.fused,
                    args: [next, &without(&call.args, self.place)].concat(),
                };
            }
            _ => {}
        });
        Some(body)
    }

    /// For code whose result is the consumer's. Each path takes one more turn or drains.
    fn drain_before_leaving(&mut self, block: &mut Block, drain: &Call) -> Option<()> {
        let builds = block.builds_around(self.consumer).is_some();
        let before = block.stmts.len() - usize::from(builds);
        self.guard_all(&mut block.stmts[..before], drain, 0)?;
        match &mut block.tail {
            Expr::Match(_, arms) => {
                arms.iter_mut().try_for_each(|arm| self.drain_before_leaving(&mut arm.body, drain))
            }
            Expr::Call(call) if call.function == self.consumer => Some(()),
            _ if builds => Some(()),
            _ => {
                block.stmts.push(Stmt::Let(self.program.var(Ty::UNIT), Expr::Call(drain.clone())));
                Some(())
            }
        }
    }

    fn guard_all(&mut self, stmts: &mut [Stmt], drain: &Call, depth: usize) -> Option<()> {
        stmts.iter_mut().try_for_each(|stmt| match stmt {
            Stmt::Let(_, expr) => self.guard(expr, drain, depth),
            Stmt::Unpack(..) => Some(()),
        })
    }

    fn guard_block(&mut self, block: &mut Block, drain: &Call, depth: usize) -> Option<()> {
        self.guard_all(&mut block.stmts, drain, depth)?;
        self.guard(&mut block.tail, drain, depth)
    }

    /// Makes the expression drain before it panics.
    fn guard(&mut self, expr: &mut Expr, drain: &Call, depth: usize) -> Option<()> {
        let (conduct, mut code) = (self.conducts.of(expr), Code::default());
        let guarded = match expr {
            Expr::Match(_, arms) => {
                return arms
                    .iter_mut()
                    .try_for_each(|arm| self.guard_block(&mut arm.body, drain, depth));
            }
            Expr::Call(call) if call.function == self.consumer => return None,
            _ if conduct == Conduct::Total => return Some(()),
            Expr::Call(call) if depth < MOST_DEPTH => {
                let Function { params, mut body, .. } =
                    self.program.functions[call.function].clone();
                self.spend(&body).filter(|()| call.function != self.producer)?;
                self.guard_block(&mut body, drain, depth + 1)?;
                binding(&params, &call.args).finish(body)
            }
            Expr::Prim(Prim::Checked(operator), args) => {
                let (operator, operands, mut fault) =
                    (*operator, args[..2].to_vec(), Code::default());
                fault.call(self.program, drain.clone());
                fault.bind(self.program, operands[0].ty(), expr.clone());
                let overflows =
                    code.prim(self.program, Ty::BOOL, Prim::Overflows(operator), &operands);
                let fits = Expr::Prim(Prim::Wrapping(operator), operands);
                code.finish(Expr::branch(overflows, fault.finish(Expr::IMPOSSIBLE), fits))
            }
            Expr::Prim(Prim::Panic, _) => {
                code.call(self.program, drain.clone());
                code.finish(expr.clone())
            }
            Expr::Prim(..) if conduct == Conduct::Stateful => return Some(()),
            _ => return None,
        };
        *expr = guarded.into_expr();
        Some(())
    }
}

/// Whether the consumer only matches on its list, and only passes the rest of that to itself.
fn only_passes_on(function: &Function, consumer: FnId, place: usize, rest: Var) -> bool {
    let (uses, mut passed, mut calls) = (count_uses(&function.body), 0, 0);
    function.body.exprs(&mut |expr| match expr {
        Expr::Call(call) if call.function == consumer => {
            calls += 1;
            passed += usize::from(call.args[place].var() == Some(rest));
        }
        _ => {}
    });
    uses[&function.params[place]] == 1
        && passed == calls
        && passed == uses.get(&rest).map_or(0, |&uses| uses)
}

fn binding(vars: &[Var], values: &[Atom]) -> Code {
    Code(vars.iter().zip(values).map(|(&var, &value)| Stmt::Let(var, Expr::Atom(value))).collect())
}
