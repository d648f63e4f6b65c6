//! A state-passing handler that has to stay keeps its states in a cell, so that its cases can run
//! in place and capture nothing.
//!
//! A cell is not restored when a continuation is resumed a second time. So this is right only if no
//! continuation can hold the handler.

use indexmap::IndexSet;

use super::dirt::{Dirt, Node, Operation, continuation};
use super::states::{Carried, analyze, apply_to_states};
use crate::ir::*;
use crate::optimize::simplify::Simplifier;
use crate::rewrite::resumption::{Ending, State, resuming_body, rewrite_endings};

/// For the handler with its result applied to the states.
pub fn translate(
    simplifier: &mut Simplifier,
    dirt: &Dirt,
    handle: &Handle,
    states: &[State],
) -> Option<Block> {
    if states.is_empty() || can_be_captured(simplifier.program, dirt, handle) {
        return None;
    }
    let (saturated, carried) = analyze(simplifier, handle, states)?;
    let (program, mut code) = (&mut *simplifier.program, Code::default());
    let initial = carried.pack(states);
    let tuple = program.tuple(initial.iter().map(|atom| atom.ty()).collect());
    let data = program.new_data("cell", DataKind::Cell);
    program.add_variant(data, "of", vec![Ty::Data(tuple)]);
    let initial = code.construct(program, tuple, 0, initial);
    let cell = Cell {
        tuple,
        carried,
        cell: code.prim(program, Ty::Data(data), Prim::NewCell, &[initial]),
    };

    let (mut read, handled) =
        (Code::default(), program.var(program.functions[handle.body.function].result));
    let last = cell.read(program, &mut read);
    let (value, answer) = apply_to_states(program, handle.value.with(&[Atom::Var(handled)]), &last);
    let value = program.outline("value", read.finish(value), &[handled], answer);
    let cases = handle
        .cases
        .iter()
        .zip(saturated)
        .map(|(case, saturated)| cell.case(program, case, saturated));
    let handle = Handle { body: handle.body.clone(), value, cases: cases.collect() };
    Some(code.finish(Expr::Handle(Box::new(handle))))
}

struct Cell {
    cell: Atom,
    tuple: DataId,
    carried: Carried,
}

impl Cell {
    fn read(&self, program: &mut Program, code: &mut Code) -> Vec<State> {
        let packed = code.prim(program, Ty::Data(self.tuple), Prim::ReadCell, &[self.cell]);
        self.carried.unpack(&code.unpack(program, packed, 0))
    }

    fn case(&self, program: &mut Program, case: &Case, saturated: FnId) -> Case {
        let Function { name, params, result, body } = program.functions[saturated].clone();
        let place = self.carried.continuation(&params);
        let signature = Signature { parameter: program.ops[case.op].result, result };
        let closure = program.new_data("function", DataKind::Closure(signature));
        let k = program.var(Ty::Data(closure));
        let body = rewrite_endings(
            program,
            &body,
            (params[place], self.carried.states()),
            &mut |program, ending| match ending {
                Ending::Exit(last) => Some(last.into()),
                Ending::Resume(value, states) => {
                    let mut code = Code::default();
                    let packed = code.construct(program, self.tuple, 0, self.carried.pack(&states));
                    code.prim(program, Ty::UNIT, Prim::WriteCell, &[self.cell, packed]);
                    Some(code.finish(Expr::Apply(Atom::Var(k), value)))
                }
            },
        );
        let mut code = Code::default();
        let states =
            self.read(program, &mut code).into_iter().flat_map(|state| [state.value, state.fault]);
        let bound = params
            .iter()
            .zip(case.call.args.iter().copied())
            .chain(params[place + 1..].iter().zip(states));
        code.0.extend(bound.map(|(&param, value)| Stmt::Let(param, Expr::Atom(value))));
        let body = code.finish(body.expect("the case was admitted"));
        Case { call: program.outline(&name, body, &[params[place - 1], k], result), ..case.clone() }
    }
}

/// Whether an operation that leaves the handler may meet a case that keeps its continuation, or Rust.
fn can_be_captured(program: &mut Program, dirt: &Dirt, handle: &Handle) -> bool {
    let (mut pending, mut seen): (Vec<_>, _) = (dirt.of_handle(handle).collect(), IndexSet::new());
    while let Some(operation) = pending.pop() {
        if !seen.insert(operation) {
            continue;
        }
        if can_pause(program, program.ops[operation.op].answer) {
            return true;
        }
        for case in dirt
            .cases
            .iter()
            .filter(|case| Operation::new(case.op, case.instance).may_be(operation))
        {
            let function = case.call.function;
            if resuming_body(program, function).is_some() {
                pending.extend(dirt.of(Node::Function(function)));
            } else if program.functions[function].body.uses(continuation(program, function)) {
                return true;
            }
        }
    }
    false
}

fn can_pause(program: &Program, answer: FnId) -> bool {
    let (mut pending, mut seen, mut pauses) = (vec![answer], IndexSet::new(), false);
    while let Some(function) = pending.pop() {
        program.functions[function].body.exprs(&mut |expr| match expr {
            Expr::Prim(prim, _) => pauses |= prim.is_request(),
            Expr::Call(call) if seen.insert(call.function) => pending.push(call.function),
            _ => {}
        });
    }
    pauses
}
