//! Decides which calls the simplifier replaces by the body of their function.

use super::simplify::{Current, Simplifier};
use crate::ir::*;
use crate::rewrite::prune::Live;

/// The largest body that is inlined: whatever the budget, at any call, and at a call that passes or
/// returns a closure or an instance.
const TINY: usize = 3;
const SMALL: usize = 6;
const PROMISING: usize = 16;
/// How much a function grows by those that only it calls.
const MOST_ABSORBED: usize = 400;
const MOST_INLINED_AT_ONCE: usize = 24;

impl Current {
    /// Whether what filled the function has folded away, now that it has this size.
    pub(super) fn has_room_again(&self, size: usize) -> bool {
        self.is_full && size * 10 < self.absorbed
    }
}

impl Simplifier<'_> {
    /// Counts references, and reopens the functions that can absorb a callee.
    pub(super) fn find_only_calls(&mut self, live: &Live) {
        let (program, mut calls) = (&*self.program, Vec::new());
        let mut referred: Vec<_> = program.roots().collect();
        for caller in live.functions() {
            program.functions[caller].body.exprs(&mut |expr| {
                expr.calls(&mut |call| referred.push(call.function));
                match expr {
                    Expr::Call(call) => calls.push((caller, call.function)),
                    Expr::Construct(data, tag, _) => {
                        referred.extend(program.data[*data].variants[*tag].function)
                    }
                    _ => {}
                }
                expr.atoms(&mut |atom| {
                    if let Atom::Const(Const::Tag(data, tag)) = *atom {
                        referred.extend(program.data[data].variants[tag].function);
                    }
                });
            });
        }
        for function in referred {
            *self.references.entry(function).or_default() += 1;
        }
        for (caller, callee) in calls {
            let size = |function| {
                self.summaries.get(&function).copied().flatten().map_or(0, |summary| summary.size)
            };
            if self.references[&callee] == 1 && size(caller) + size(callee) <= MOST_ABSORBED {
                self.summaries.swap_remove(&caller);
            }
        }
    }

    /// The size of a function that is simplified and does not call itself.
    fn inlinable(&self, function: FnId) -> Option<usize> {
        let summary = self.summaries.get(&function).copied()??;
        (!summary.is_recursive && self.may_copy(function)).then_some(summary.size)
    }

    pub(super) fn may_copy(&self, function: FnId) -> bool {
        let has_handler = || match self.summaries.get(&function) {
            Some(Some(summary)) => summary.has_handler,
            _ => self.program.functions[function].body.has_handler(),
        };
        self.copies_handlers || self.eager.contains(&function) || !has_handler()
    }

    fn should_inline(&mut self, call: &Call) -> bool {
        let function = call.function;
        self.simplify(function);
        let Some(size) = self.inlinable(function) else { return false };
        let is_code = |ty| matches!(ty, Ty::Data(data) if matches!(self.program.data[data].kind, DataKind::Closure(_) | DataKind::Instance));
        let is_promising = is_code(self.program.functions[function].result)
            || call.args.iter().any(|&arg| is_code(arg.ty()) && self.known(arg).is_some());
        let most = if is_promising { PROMISING } else { SMALL };

        self.current.inlining.len() < MOST_INLINED_AT_ONCE
            && !self.current.inlining.contains(&function)
            && (size <= TINY && self.current.inlining.len() < TINY
                || (size <= most || self.eager.contains(&function)) && self.budget.spend(size))
    }

    /// Whether to move the function here from its only call, without simplifying it on its own first.
    fn absorbs(&mut self, function: FnId) -> bool {
        let is_open = self.summaries.get(&function).is_some_and(Option::is_none);
        if is_open
            || !self.current.inlining.is_empty()
            || self.references.get(&function) != Some(&1)
        {
            return false;
        }
        let size = self.current.absorbed + self.program.functions[function].body.size();
        self.current.is_full |= size > MOST_ABSORBED;
        let absorbs = size <= MOST_ABSORBED && self.absorbed.insert(function);
        if absorbs {
            self.current.absorbed = size;
        }
        absorbs
    }

    pub(super) fn call(&mut self, mut call: Call, code: &mut Code) -> Expr {
        if self.absorbs(call.function) {
            return self.inline(call, code);
        }
        if !self.should_inline(&call) {
            let general = call.function;
            self.specialize(&mut call);
            if call.function == general || !self.should_inline(&call) {
                return Expr::Call(call);
            }
        }
        self.current.inlining.push(call.function);
        let tail = self.inline(call, code);
        self.current.inlining.pop();
        tail
    }

    fn inline(&mut self, call: Call, code: &mut Code) -> Expr {
        let Function { params, result, body, .. } = &self.program.functions[call.function];
        let (mut renaming, result, body) =
            (params.iter().copied().zip(call.args).collect(), *result, body.clone());
        self.block(body, result, &mut renaming, code)
    }
}
