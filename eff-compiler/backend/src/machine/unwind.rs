//! Lets functions unwind to the machine.
//!
//! A function that can leave a request returns either its result or the news that it has unwound.
//! What follows a call of one becomes a function of its own, which is called at once or saved as a
//! frame. All other functions stay as they are.

use base::table::Table;
use indexmap::IndexMap;

use super::types::{Types, machine};
use crate::graph::{reached, reversed};
use crate::ir::*;

const DONE: Tag = 0;
const UNWOUND: Tag = 1;

/// Returns the function that runs a frame on a value.
pub fn translate(program: &mut Program, types: &mut Types) -> FnId {
    let requests = |expr: &Expr| matches!(expr, Expr::Prim(prim, _) if prim.is_request());
    let seeds = program.functions.iter().filter(|(_, function)| function.body.any(&requests));
    let unwinds = reached(&reversed(&program.call_graph()), seeds.map(|(id, _)| id));
    let mut unwinder = Unwinder {
        program,
        types,
        unwinds,
        outcomes: IndexMap::new(),
        results: IndexMap::new(),
        name: String::new(),
    };
    for function in unwinder.unwinds.ids() {
        if unwinder.unwinds[function] {
            unwinder.function(function);
        }
    }
    for place in 0..unwinder.program.entries.len() {
        unwinder.program.entries[place] = unwinder.entry(unwinder.program.entries[place]);
    }
    unwinder.run()
}

struct Unwinder<'a> {
    program: &'a mut Program,
    types: &'a mut Types,
    unwinds: Table<FnId, bool>,
    outcomes: IndexMap<Ty, DataId>,
    /// What each function that unwinds returns when it does not.
    results: IndexMap<FnId, Ty>,
    /// Of the function being translated.
    name: String,
}

impl Unwinder<'_> {
    fn outcome(&mut self, ty: Ty) -> DataId {
        *self.outcomes.entry(ty).or_insert_with(|| {
            let data = self.program.new_data("outcome", DataKind::Outcome);
            self.program.add_variant(data, "done", vec![ty]);
            self.program.add_variant(data, "unwound", Vec::new());
            data
        })
    }

    fn can_unwind(&self, expr: &Expr) -> bool {
        expr.any(&|expr| match expr {
            Expr::Prim(prim, _) => prim.is_request(),
            Expr::Call(call) => self.unwinds[call.function],
            _ => false,
        })
    }

    fn function(&mut self, id: FnId) {
        let function = &mut self.program.functions[id];
        let (body, result) = (std::mem::take(&mut function.body), function.result);
        self.name.clone_from(&function.name);
        self.program.functions[id].body = self.block(body, result);
        self.program.functions[id].result = Ty::Data(self.outcome(result));
        self.results.insert(id, result);
    }

    fn block(&mut self, Block { mut stmts, tail }: Block, ty: Ty) -> Block {
        let mut rest = self.tail(tail, ty);
        while let Some((var, expr, after)) = split_at_last(&mut stmts, |expr| self.can_unwind(expr))
        {
            rest = self.then(var, expr, after.finish(rest), ty);
        }
        Code(stmts).finish(rest)
    }

    /// `let var = first in after`, where `after` is already translated.
    fn then(&mut self, var: Var, first: Expr, after: Block, ty: Ty) -> Block {
        let outcome = self.outcome(ty);
        let mut save = Code::default();
        let done = if let Some(Stmt::Let(_, Expr::Prim(Prim::Machine(MachinePrim::Unmask), args))) =
            after.stmts.first()
        {
            // The machine lifts a saved mask itself, and nothing else is left to do.
            save.bind(self.program, Ty::UNIT, machine(MachinePrim::SaveMask, &args[1..]));
            after
        } else {
            let rest = self.program.outline(&self.name, after, &[var], Ty::Data(outcome));
            self.results.insert(rest.function, ty);
            let frame = self.types.frame(self.program, &mut save, rest.clone());
            save.bind(self.program, Ty::UNIT, machine(MachinePrim::SaveFrame, &[frame]));
            rest.with(&[Atom::Var(var)]).into()
        };
        let (mut code, first, first_ty) =
            (Code::default(), self.tail(first, var.ty), self.outcome(var.ty));
        let first = code.splice(first);
        let first = code.bind(self.program, Ty::Data(first_ty), first);
        let unwound = save.finish(Atom::tag(outcome, UNWOUND));
        code.finish(Expr::Match(
            first,
            vec![Arm::new(DONE, vec![var], done), Arm::new(UNWOUND, Vec::new(), unwound)],
        ))
    }

    fn tail(&mut self, expr: Expr, ty: Ty) -> Block {
        let (outcome, mut code) = (self.outcome(ty), Code::default());
        match expr {
            Expr::Call(ref call) if self.unwinds[call.function] => expr.into(),
            Expr::Prim(prim, _) if prim.diverges() => expr.into(),
            Expr::Prim(prim, _) if prim.is_request() => {
                code.bind(self.program, Ty::UNIT, expr);
                code.finish(Atom::tag(outcome, UNWOUND))
            }
            Expr::Match(subject, arms) => {
                let arms =
                    arms.into_iter().map(|arm| Arm { body: self.block(arm.body, ty), ..arm });
                Expr::Match(subject, arms.collect()).into()
            }
            _ => {
                let value = code.bind(self.program, ty, expr);
                code.finish(Expr::Construct(outcome, DONE, vec![value]))
            }
        }
    }

    /// Calls a function that can unwind, and goes on with its result or without one.
    fn attempt(
        &mut self,
        call: Call,
        done: impl FnOnce(&mut Self, Atom) -> Block,
        unwound: Block,
    ) -> Block {
        let (mut code, result) = (Code::default(), self.program.var(self.results[&call.function]));
        let outcome = code.call(self.program, call);
        let done = done(self, Atom::Var(result));
        code.finish(Expr::Match(
            outcome,
            vec![Arm::new(DONE, vec![result], done), Arm::new(UNWOUND, Vec::new(), unwound)],
        ))
    }

    /// The entry with the machine behind it, so that Rust always gets a result.
    fn entry(&mut self, entry: FnId) -> FnId {
        let Some(&result) = self.results.get(&entry) else { return entry };
        let Function { name, params, .. } = &self.program.functions[entry];
        let (name, params, mut code) = (name.clone(), params.clone(), Code::default());
        let nothing = self.types.wrap(self.program, &mut code, Atom::UNIT);
        let drive = machine(MachinePrim::Drive, &[nothing]);
        let value = code.bind(self.program, Ty::Data(self.types.value), drive);
        let driven = match result {
            Ty::Data(data) if self.program.pausable.contains(&data) => {
                let (tag, ready) =
                    (self.types.value_tag(self.program, result), self.program.var(result));
                let paused = Arm::otherwise(Atom::tag(data, PAUSED));
                Expr::Match(value, vec![Arm::new(tag, vec![ready], Atom::Var(ready)), paused])
            }
            _ => Expr::Atom(self.types.unwrap(self.program, &mut code, value, result)),
        };
        let body = self.attempt(
            Call { function: entry, args: atoms(&params) },
            |_, value| value.into(),
            code.finish(driven),
        );
        self.program.define(&name, params, result, body)
    }

    fn run(&mut self) -> FnId {
        let (frames, values) = (self.types.frame, self.types.value);
        let params = self.program.vars(&[Ty::Data(frames), Ty::Data(values)]);
        let outcome = self.outcome(Ty::Data(values));
        let done = |this: &mut Self, result| {
            let mut code = Code::default();
            let value = this.types.wrap(this.program, &mut code, result);
            code.finish(Expr::Construct(outcome, DONE, vec![value]))
        };
        let mut arms = Vec::new();
        for tag in 0..self.program.data[frames].variants.len() {
            let function =
                self.program.data[frames].variants[tag].function.expect("a frame has a function");
            let awaited =
                self.program.functions[function].params.last().expect("it awaits a value").ty;
            let (mut code, fields) = (Code::default(), self.program.field_vars(frames, tag));
            let argument =
                self.types.unwrap(self.program, &mut code, Atom::Var(params[1]), awaited);
            let call = Call { function, args: atoms(&fields) }.with(&[argument]);
            let tail = if self.results.contains_key(&function) {
                self.attempt(call, done, Atom::tag(outcome, UNWOUND).into())
            } else {
                let result = code.call(self.program, call);
                done(self, result)
            };
            arms.push(Arm::new(tag, fields, code.finish(tail)));
        }
        let body = Expr::Match(Atom::Var(params[0]), arms);
        self.program.define("run", params, Ty::Data(outcome), body.into())
    }
}
