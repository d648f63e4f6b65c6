//! Turns a loop that gathers a list backwards, to be reversed at the end, into `x :: f rest`.
//!
//! That is a loop too, which goes over the list once, and is the form that can be fused.

use indexmap::IndexMap;

use super::{List, count_uses, try_arms, without};
use crate::graph::components;
use crate::ir::*;
use crate::optimize::simplify::Simplifier;
use crate::rewrite::prune::Live;

/// The most code that is copied into the arms of a match, so that each path adds its own items.
const MOST_COPIED: usize = 4;

/// Who reverses the list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reversal {
    ByLoop,
    ByCaller,
}

pub fn build_forwards(simplifier: &mut Simplifier, live: &Live) {
    let program = &*simplifier.program;
    let reversers = live.functions().filter_map(|id| Some((id, reverser(program, id)?))).collect();
    let mut pass =
        Pass { reversers, copies: IndexMap::new(), uses: IndexMap::new(), changed: false };
    // A copy of a loop has what has been made of the loops inside it.
    for function in components(&program.call_graph()).members.concat() {
        let body = &simplifier.program.functions[function].body;
        let is_empty = |arg: &Atom| pass.reversers.values().any(|list| list.empty() == *arg);
        if !body.any(&|expr| matches!(expr, Expr::Call(call) if call.args.iter().any(is_empty))) {
            continue;
        }
        let mut body = body.clone();
        (pass.uses, pass.changed) = (count_uses(&body), false);
        pass.block(simplifier.program, &mut body);
        if pass.changed {
            simplifier.replace_body(function, body);
        }
    }
}

/// Whether the function puts the items of its first parameter in front of its second, in reverse.
fn reverser(program: &Program, function: FnId) -> Option<List> {
    let Function { params, body, result, .. } = &program.functions[function];
    let (&[from, onto], list) = (&params[..], List::of(program, *result)?) else { return None };
    let (nil, cons) = list.arms(body, from).filter(|_| from.ty == *result)?;
    let (Expr::Atom(last), [Stmt::Let(longer, Expr::Construct(_, _, fields))], Expr::Call(again)) =
        (&nil.body.tail, &cons.body.stmts[..], &cons.body.tail)
    else {
        return None;
    };
    let (&rest, items) = cons.fields.split_last()?;
    let reverses = nil.body.stmts.is_empty()
        && last.var() == Some(onto)
        && *fields == atoms(&[items, &[onto]].concat())
        && (again.function, &again.args) == (function, &atoms(&[rest, *longer]));
    reverses.then_some(list)
}

struct Pass {
    reversers: IndexMap<FnId, List>,
    /// For a function and the place of the list that it gathers, its copy that has no need of that.
    copies: IndexMap<(FnId, usize, Reversal), Option<FnId>>,
    uses: IndexMap<Var, usize>,
    changed: bool,
}

impl Pass {
    fn block(&mut self, program: &mut Program, block: &mut Block) {
        // Where each variable that a call has given is bound.
        let mut calls = IndexMap::new();
        for place in 0..=block.stmts.len() {
            let Some((before, var, expr)) = block.split_at_mut(place) else { continue };
            expr.arms_mut().iter_mut().for_each(|arm| self.block(program, &mut arm.body));
            let Expr::Call(call) = expr else { continue };
            if let Some(list) = self.reversers.get(&call.function)
                && call.args[1] == list.empty()
                && let Some(gathered) = call.args[0].var().filter(|var| self.uses[var] == 1)
                && let Some(Stmt::Let(_, Expr::Call(gathers))) =
                    calls.get(&gathered).map(|&at| &mut before[at])
                && self.redirect(program, gathers, Reversal::ByCaller)
            {
                *expr = Expr::Atom(Atom::Var(gathered));
            } else if !self.redirect(program, call, Reversal::ByLoop) {
                calls.extend(var.map(|var| (var, place)));
            }
        }
        self.test_before_reversing(block);
    }

    /// A list is empty if its reverse is. Asking first shows which paths go on to use it up, as when
    /// a queue of two lists turns round.
    fn test_before_reversing(&mut self, block: &mut Block) {
        if let Some(&Stmt::Let(reversed, Expr::Call(ref call))) = block.stmts.last()
            && let Some(list) = self.reversers.get(&call.function)
            && call.args[1] == list.empty()
            && let Expr::Match(subject, arms) = &mut block.tail
            && subject.var() == Some(reversed)
            && let Some(place) = arms.iter().position(|arm| arm.tag != Some(list.cons))
            && arms.iter().any(|arm| arm.tag == Some(list.cons))
        {
            let (original, mut empty) = (call.args[0], arms.remove(place).body);
            empty.stmts.insert(0, Stmt::Let(reversed, Expr::Atom(original)));
            let opened = Expr::Match(*subject, std::mem::take(arms));
            let other = Code(Vec::from_iter(block.stmts.pop())).finish(opened);
            let arms = vec![Arm::new(list.nil, Vec::new(), empty), Arm::otherwise(other)];
            (block.tail, self.changed) = (Expr::Match(original, arms), true);
        }
    }

    /// If the call starts a loop on an empty list, calls a copy that builds forwards.
    fn redirect(&mut self, program: &mut Program, call: &mut Call, reversal: Reversal) -> bool {
        let Some(list) = List::of(program, program.functions[call.function].result) else {
            return false;
        };
        for place in (0..call.args.len()).filter(|&place| call.args[place] == list.empty()) {
            let (general, reversers) = (call.function, &self.reversers);
            let copy = self.copies.entry((general, place, reversal)).or_insert_with(|| {
                let copy = program.functions.next_id();
                let added = IndexMap::new();
                Loop { reversers, list, general, place, reversal, copy, added }.copy(program)
            });
            if let Some(function) = *copy {
                (*call, self.changed) = (Call { function, args: without(&call.args, place) }, true);
                return true;
            }
        }
        false
    }
}

struct Loop<'a> {
    reversers: &'a IndexMap<FnId, List>,
    list: List,
    general: FnId,
    /// Of the parameter in which it gathers.
    place: usize,
    reversal: Reversal,
    copy: FnId,
    /// For that parameter and each list that is built on it, the items that this turn has added.
    added: IndexMap<Var, Vec<Vec<Atom>>>,
}

impl Loop<'_> {
    fn copy(mut self, program: &mut Program) -> Option<FnId> {
        let Function { name, params, result, body } = program.functions[self.general].clone();
        self.added.insert(params[self.place], Vec::new());
        let body = self.block(program, &body.stmts, &body.tail)?;
        Some(program.define(&name, without(&params, self.place), result, body))
    }

    fn added(&self, list: Atom) -> Option<Vec<Vec<Atom>>> {
        self.added.get(&list.var()?).cloned()
    }

    fn mentions(&self, atoms: &[Atom]) -> bool {
        atoms.iter().any(|&atom| self.added(atom).is_some())
    }

    fn block(&mut self, program: &mut Program, stmts: &[Stmt], tail: &Expr) -> Option<Block> {
        let mut code = Code::default();
        for (place, stmt) in stmts.iter().enumerate() {
            if !self.added.keys().any(|&var| stmt.uses(var)) {
                if let Stmt::Let(var, _) = stmt {
                    self.added.swap_remove(var);
                }
                code.0.push(stmt.clone());
                continue;
            }
            let Stmt::Let(var, expr) = stmt else { return None };
            let added = match expr {
                Expr::Atom(list) => self.added(*list)?,
                Expr::Construct(data, _, fields) if *data == self.list.data => {
                    let (&rest, items) = fields.split_last()?;
                    [self.added(rest)?, vec![items.to_vec()]].concat()
                }
                Expr::Match(subject, arms) if stmts.len() - place <= MOST_COPIED => {
                    let rest = Block { stmts: stmts[place + 1..].to_vec(), tail: tail.clone() };
                    if rest.size() > MOST_COPIED {
                        return None;
                    }
                    let arms = try_arms(arms, |arm| {
                        let bound = [Stmt::Let(*var, arm.tail.clone())];
                        let stmts = [&arm.stmts[..], &bound, &rest.stmts].concat();
                        if arm.tail.diverges() {
                            self.block(program, &arm.stmts, &arm.tail)
                        } else {
                            self.block(program, &stmts, tail)
                        }
                    })?;
                    return (!self.mentions(&[*subject]))
                        .then(|| code.finish(Expr::Match(*subject, arms)));
                }
                _ => return None,
            };
            self.added.insert(*var, added);
        }
        Some(code.finish(self.tail(program, tail)?))
    }

    fn tail(&mut self, program: &mut Program, tail: &Expr) -> Option<Block> {
        let (ty, mut code) = (Ty::Data(self.list.data), Code::default());
        let (mut added, mut rest) = match (tail, self.reversal) {
            (Expr::Match(subject, arms), _) if !self.mentions(&[*subject]) => {
                let arms = try_arms(arms, |arm| self.block(program, &arm.stmts, &arm.tail))?;
                return Some(Expr::Match(*subject, arms).into());
            }
            (Expr::Prim(prim, _), _) if prim.diverges() => return Some(tail.clone().into()),
            (Expr::Call(call), _) if call.function == self.general => {
                let args = without(&call.args, self.place);
                // Recursion under two constructors is no loop.
                let added = self.added(call.args[self.place]).filter(|added| added.len() <= 1)?;
                (added, (!self.mentions(&args)).then(|| Expr::call(self.copy, args))?)
            }
            (Expr::Call(Call { function, args }), Reversal::ByLoop)
                if self.reversers.contains_key(function) && !self.mentions(&args[1..]) =>
            {
                (self.added(args[0])?, Expr::Atom(args[1]))
            }
            (Expr::Atom(list), Reversal::ByCaller) => {
                (self.added(*list)?, Expr::Atom(self.list.empty()))
            }
            _ => return None,
        };
        while let Some(items) = added.pop() {
            rest = self.list.prepend(&items, code.bind(program, ty, rest));
        }
        Some(code.finish(rest))
    }
}
