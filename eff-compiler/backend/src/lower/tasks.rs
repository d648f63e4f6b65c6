//! Operations that Rust answers, in a module with concurrency or clean-up.
//!
//! Such a call does not go to a resource, which could only pause the whole program. It asks Rust
//! where it stands, and without an answer calls the prelude's `await_answer`, which lets other
//! branches run. No handler is passed over: by now each has its cases for a twin of the operation.

use base::typed::{Skeleton, TypeKind, VarId};

use super::Lowerer;
use crate::interface::{DriverMethod, Tasks};
use crate::ir::*;

impl Lowerer<'_> {
    /// Has Rust answer the prelude's `host`. It gives the resource that does, if the variable is that.
    pub(super) fn driver(&mut self, var: VarId) -> Option<Atom> {
        let source = self.source;
        if self.listed.operations.is_empty() || source.prelude_variable("host") != Some(var) {
            return None;
        }
        let Skeleton::Named(id, _) = source.skeletons[source.vars[var].skeleton] else {
            return None;
        };
        let TypeKind::Effect(operations) = &source.types[id].kind else { return None };
        let effect = self.ty(source.vars[var].skeleton).data();
        let resources = self.resource_data(effect);
        let tag = self.program.add_variant(resources, "driver", Vec::new());
        let mut tasks = Tasks { methods: Vec::new(), waker: Ty::UNIT, replies: Vec::new() };
        for &operation in operations {
            let (op, name) = (self.op(effect, operation), &source.operations[operation].name);
            let Op { parameter, result, .. } = self.program.ops[op];
            let params = self.spread(parameter);
            let host = self.host(&params, result);
            self.program.hosts[host].is_hot = true;
            let case = self.lift(name, &[], (&[parameter, Ty::Site], result), &mut |this, args| {
                let args = this.spread_value(args[0]);
                let answer = this.prim(result, Prim::Host(host), &args);
                if name == "pause" { pause() } else { Expr::Atom(answer) }
            });
            self.answers.entry(op).or_default().push((tag, case.function));
            if name == "woken" {
                tasks.waker = result;
            }
            tasks.methods.push(DriverMethod { name: name.clone(), host, arity: params.len() });
        }
        for place in 0..self.interface.operations.len() {
            let answer = Ty::Data(self.interface.operations[place].answer);
            tasks.replies.push(self.host(&[], answer));
        }
        self.interface.tasks = Some(tasks);
        Some(Atom::tag(resources, tag))
    }

    /// The call, unless its resource says that it is for Rust.
    pub(super) fn perform_or_await(&mut self, perform: Perform) -> Expr {
        let mut arms = Vec::new();
        for place in 0..self.interface.tasks.as_ref().map_or(0, |tasks| tasks.replies.len()) {
            if let Some(tag) = self.listed.operations[place].tag_for(perform.op) {
                let body = self.block(|this| this.await_answer(place, &perform));
                arms.push(Arm::new(tag, Vec::new(), body));
            }
        }
        let (resource, perform) = (perform.resource, Expr::Perform(Box::new(perform)));
        if arms.is_empty() {
            return perform;
        }
        arms.push(Arm::otherwise(perform));
        Expr::Match(resource, arms)
    }

    fn await_answer(&mut self, place: usize, perform: &Perform) -> Expr {
        let (operation, result) =
            (&self.interface.operations[place], self.program.ops[perform.op].result);
        let (host, answer) = (operation.host, Ty::Data(operation.answer));
        let collect = self.interface.tasks.as_ref().expect("the module has tasks").replies[place];
        let ready_or = |this: &mut Self, answer: Atom, otherwise: Block| {
            let ready = this.program.var(result);
            let ready = Arm::new(READY, vec![ready], Atom::Var(ready));
            Expr::Match(answer, vec![ready, Arm::new(PAUSED, Vec::new(), otherwise)])
        };
        let args = self.spread_value(perform.parameter);
        let at_once = self.prim(answer, Prim::Host(host), &args);
        let later = self.block(|this| {
            let var = this.source.prelude_variable("await_answer").expect("tasks reach it");
            let call = this.instantiate_at(var, &[], this.source.vars[var].span);
            let mut call = call.expect("it is a function");
            // All that it captures is the place of its caller.
            call.args.fill(perform.site);
            let call = call.with(&[Atom::bool(result == Ty::EMPTY)]);
            let was_in_flight = this.call(call.function, call.args);
            let collected = this.block(|this| {
                let collected = this.prim(answer, Prim::Host(collect), &[]);
                ready_or(this, collected, Expr::IMPOSSIBLE.into())
            });
            Expr::branch(was_in_flight, collected, pause())
        });
        ready_or(self, at_once, later)
    }

    /// The entry that goes on with a call whose driver has paused it.
    pub(super) fn resume_entry(&mut self, outcome: DataId) -> Option<usize> {
        self.interface.tasks.as_ref()?;
        let proceed = Prim::Machine(MachinePrim::Proceed);
        Some(self.entry(&[], Ty::Data(outcome), |_, _| Expr::Prim(proceed, vec![Atom::UNIT])))
    }
}

fn pause() -> Expr {
    Expr::Prim(Prim::Machine(MachinePrim::Pause), vec![Atom::UNIT])
}
