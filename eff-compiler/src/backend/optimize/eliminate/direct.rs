//! Handlers whose cases resume last or never. An operation becomes a call of its case, and the
//! states that the handler's result is applied to become parameters.

use super::region::{Region, dispatch};
use super::threading::{Cases, Outcomes, Threading};
use super::{Captured, Replacement};
use crate::backend::hash::Set;
use crate::backend::ir::*;
use crate::backend::optimize::simplify::Simplifier;
use crate::backend::resumption::{Applications, Ending, State, applications, rewrite_endings};

const MOST_STATES: usize = 8;
const NO_FAULT: Atom = Atom::Const(Const::NoFault);

/// For `let result = handle in stmts; tail`.
pub fn translate(
    simplifier: &mut Simplifier,
    region: &Region,
    handle: &Handle,
    result: Var,
    stmts: &[Stmt],
    tail: &Expr,
) -> Option<Replacement> {
    for count in 0..=MOST_STATES {
        let applied = applications(simplifier.program, result, stmts, tail, count)?;
        let types: Vec<_> = applied.states.iter().map(|state| state.value.ty()).collect();
        let saturated: Vec<_> = handle
            .cases
            .iter()
            .map(|case| saturate(simplifier, case.call.function, &types))
            .collect();
        let mut shape = Shape {
            faults: applied.states.iter().map(|state| state.fault != NO_FAULT).collect(),
            exits: false,
        };
        if saturated.iter().all(|&case| shape.admits(simplifier.program, case)) {
            let rest = applied.rest;
            return Some(Replacement {
                code: build(simplifier.program, region, handle, &saturated, &shape, applied),
                rest,
            });
        }
    }
    None
}

/// The case applied to states. After its own parameters it takes each state and that state's fault.
fn saturate(simplifier: &mut Simplifier, case: FnId, states: &[Ty]) -> FnId {
    if states.is_empty() {
        return case;
    }
    let program = &mut *simplifier.program;
    let Function { name, params, .. } = &program.functions[case];
    let (name, mut params) = (name.clone(), params.clone());
    let call = Call { function: case, args: atoms(&params) };
    let passed = program.vars(states.iter().flat_map(|&ty| [ty, Ty::Fault]));
    let states: Vec<_> =
        atoms(&passed).chunks(2).map(|pair| State { value: pair[0], fault: pair[1] }).collect();
    params.extend(passed);
    let (body, result) = apply_to_states(program, call, &states);
    let saturated = program.define(&name, params, result, body);
    let stages = stages(program, case, states.len());
    simplifier.simplify_through(saturated, stages);
    saturated
}

fn apply_to_states(program: &mut Program, call: Call, states: &[State]) -> (Block, Ty) {
    let (mut code, mut ty) = (Code::default(), program.functions[call.function].result);
    let mut expr = Expr::Call(call);
    for state in states {
        expr = Expr::Apply(code.bind(program, ty, expr), state.value);
        code.prim(program, Ty::UNIT, Prim::Raise, &[state.fault]);
        ty = program.signature(ty).result;
    }
    (code.finish(expr), ty)
}

/// The case, and the functions that it returns to take its states one by one.
fn stages(program: &Program, case: FnId, states: usize) -> Set<FnId> {
    let (mut stages, mut pending) = (Set::default(), vec![(case, states)]);
    while let Some((function, left)) = pending.pop() {
        if stages.insert(function) && left > 0 {
            program.functions[function].body.tails(&mut |tail| match *tail {
                Expr::Construct(data, tag, _) | Expr::Atom(Atom::Const(Const::Tag(data, tag))) => {
                    pending.extend(
                        program.data[data].variants[tag].function.map(|next| (next, left - 1)),
                    );
                }
                Expr::Call(ref call) => pending.push((call.function, left)),
                _ => {}
            });
        }
    }
    stages
}

/// What the cases need to be passed along.
struct Shape {
    /// For each state, whether computing it can overflow.
    faults: Vec<bool>,
    exits: bool,
}

impl Shape {
    /// Where a saturated case has its continuation.
    fn continuation(&self, params: &[Var]) -> usize {
        params.len() - 2 * self.faults.len() - 1
    }

    fn admits(&mut self, program: &mut Program, case: FnId) -> bool {
        let Function { params, body, .. } = program.functions[case].clone();
        let k = (params[self.continuation(&params)], self.faults.len());
        let rewritten = rewrite_endings(program, &body, k, &mut |_, ending| {
            match ending {
                Ending::Resume(_, states) => self
                    .faults
                    .iter_mut()
                    .zip(states)
                    .for_each(|(can, state)| *can |= state.fault != NO_FAULT),
                Ending::Exit(_) => self.exits = true,
            }
            Some(Block::default())
        });
        rewritten.is_some()
    }

    /// The atoms that are passed along for the states.
    fn pack(&self, states: &[State]) -> Vec<Atom> {
        states
            .iter()
            .zip(&self.faults)
            .flat_map(|(state, &can)| [Some(state.value), can.then_some(state.fault)])
            .flatten()
            .collect()
    }

    fn unpack(&self, atoms: &[Atom]) -> Vec<State> {
        let mut atoms = atoms.iter().copied();
        let mut next = || atoms.next().expect("the states were packed");
        self.faults
            .iter()
            .map(|&can| State { value: next(), fault: if can { next() } else { NO_FAULT } })
            .collect()
    }
}

fn build(
    program: &mut Program,
    region: &Region,
    handle: &Handle,
    saturated: &[FnId],
    shape: &Shape,
    applied: Applications,
) -> Block {
    let Captured { params, mut cases, mut bindings } = Captured::new(program, handle);
    let initial = shape.pack(&applied.states);
    let types = initial.iter().map(|atom| atom.ty()).collect();
    let exit = shape.exits.then(|| program.new_data("exit", DataKind::Outcome));
    let mut outcomes = Outcomes::new(types, exit);

    // What a case does last without resuming is done where the handler stood, with the stack unwound.
    let mut exits = Vec::new();
    for (case, &saturated) in cases.iter_mut().zip(saturated) {
        let Function { name, mut params, result: answer, body } =
            program.functions[saturated].clone();
        let (k, ty) = (params.remove(shape.continuation(&params)), program.ops[case.op].result);
        let body =
            rewrite_endings(program, &body, (k, shape.faults.len()), &mut |program, ending| {
                match ending {
                    Ending::Resume(value, states) => {
                        Some(outcomes.go(program, Expr::Atom(value), ty, &shape.pack(&states)))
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

    let mut threading = Threading::new(program, region, params, outcomes);
    let start =
        threading.call(&atoms(&threading.environment), &handle.body.with(&[Atom::UNIT]), &initial);
    let Threading { program, outcomes, .. } = &mut threading;
    let mut fields = outcomes.state_vars(program);
    fields.insert(0, program.var(program.functions[handle.body.function].result));
    let (value, _) = apply_to_states(
        program,
        handle.value.with(&[Atom::Var(fields[0])]),
        &shape.unpack(&atoms(&fields[1..])),
    );
    let whole = outcomes
        .then(program, start, (fields, value), |_, _, exit| Expr::Match(exit, exits).into());
    threading.finish(&Direct { cases, shape });
    bindings.0.extend(applied.hoisted.0);
    bindings.finish(whole)
}

struct Direct<'a> {
    /// Each awaits the parameter, and then each state and its fault.
    cases: Vec<Case>,
    shape: &'a Shape,
}

impl Cases for Direct<'_> {
    fn perform(&self, threading: &mut Threading, perform: &Perform, states: &[Atom]) -> Block {
        let Threading { program, outcomes, .. } = threading;
        let ty = program.ops[perform.op].result;
        let forward = outcomes.go(program, Expr::Perform(Box::new(perform.clone())), ty, states);
        let passed =
            self.shape.unpack(states).into_iter().flat_map(|state| [state.value, state.fault]);
        let args: Vec<_> = [perform.parameter].into_iter().chain(passed).collect();
        dispatch(program, perform, &self.cases, forward, &mut |_, place| {
            self.cases[place].call.with(&args).into()
        })
    }
}
