//! Handlers whose cases resume last or never. An operation becomes a call of its case, and the
//! states that the handler's result is applied to become parameters.

use super::captured::Captured;
use super::extent::{Extent, dispatch};
use super::states::{Carried, analyze, apply_to_states};
use super::threading::{Cases, Outcomes, Threading};
use crate::ir::*;
use crate::optimize::simplify::Simplifier;
use crate::rewrite::resumption::{Ending, State, rewrite_endings};

/// For the handler with its result applied to the states.
pub fn translate(
    simplifier: &mut Simplifier,
    extent: &Extent,
    handle: &Handle,
    states: &[State],
) -> Option<Block> {
    let (saturated, carried) = analyze(simplifier, handle, states)?;
    Some(build(simplifier.program, extent, handle, &saturated, &carried, states))
}

fn build(
    program: &mut Program,
    extent: &Extent,
    handle: &Handle,
    saturated: &[FnId],
    carried: &Carried,
    states: &[State],
) -> Block {
    let Captured { params, mut cases, bindings } = Captured::new(program, handle);
    let initial = carried.pack(states);
    let types: Vec<_> = initial.iter().map(|atom| atom.ty()).collect();
    let exit = carried.exits.then(|| program.new_data("exit", DataKind::Outcome));
    let mut outcomes = Outcomes::new(types, exit);

    // What a case does last without resuming is done where the handler stood, with the stack unwound.
    let mut exits = Vec::new();
    for (case, &saturated) in cases.iter_mut().zip(saturated) {
        let Function { name, mut params, result: answer, body } =
            program.functions[saturated].clone();
        let (k, ty) = (params.remove(carried.continuation(&params)), program.ops[case.op].result);
        let body =
            rewrite_endings(program, &body, (k, carried.states()), &mut |program, ending| {
                match ending {
                    Ending::Resume(value, states) => {
                        Some(outcomes.go(program, Expr::Atom(value), ty, &carried.pack(&states)))
                    }
                    Ending::Exit(last) => {
                        let Call { function, args } =
                            program.outline(&name, last.into(), &[], answer);
                        let tag = program.add_variant(
                            exit?,
                            &name,
                            args.iter().map(|arg| arg.ty()).collect(),
                        );
                        let fields = program.vars_like(&args);
                        exits.push(Arm::new(
                            tag,
                            fields.clone(),
                            Expr::call(function, atoms(&fields)),
                        ));
                        Some(outcomes.stop(program, Expr::construct(exit?, tag, args), ty))
                    }
                }
            });
        let result = outcomes.ty(program, ty);
        case.call.function =
            program.define(&name, params, result, body.expect("the case was admitted"));
    }

    let mut threading = Threading::new(program, extent, params, outcomes);
    let start =
        threading.call(&atoms(&threading.environment), &handle.body.with(&[Atom::UNIT]), &initial);
    let Threading { program, outcomes, .. } = &mut threading;
    let mut fields = outcomes.state_vars(program);
    fields.insert(0, program.var(program.functions[handle.body.function].result));
    let (value, _) = apply_to_states(
        program,
        handle.value.with(&[Atom::Var(fields[0])]),
        &carried.unpack(&atoms(&fields[1..])),
    );
    let whole = outcomes
        .then(program, start, (fields, value), |_, _, exit| Expr::Match(exit, exits).into());
    threading.finish(&Direct { cases, carried });
    bindings.finish(whole)
}

struct Direct<'a> {
    /// Each awaits the parameter, and then each state and its fault.
    cases: Vec<Case>,
    carried: &'a Carried,
}

impl Cases for Direct<'_> {
    fn perform(&self, threading: &mut Threading, perform: &Perform, states: &[Atom]) -> Block {
        let Threading { program, outcomes, .. } = threading;
        let ty = program.ops[perform.op].result;
        let forward = outcomes.go(program, Expr::Perform(Box::new(perform.clone())), ty, states);
        let passed =
            self.carried.unpack(states).into_iter().flat_map(|state| [state.value, state.fault]);
        let mut args = vec![perform.parameter];
        args.extend(passed);
        dispatch(program, perform, &self.cases, forward, &mut |_, place| {
            self.cases[place].call.with(&args).into()
        })
    }
}
