//! Finds out whether a handler's cases pass states, and what has to be carried along for them.

use indexmap::IndexSet;

use crate::ir::*;
use crate::optimize::simplify::Simplifier;
use crate::rewrite::resumption::{Ending, Passing, State, rewrite_endings};

const NO_FAULT: Atom = Atom::Const(Const::NoFault);

/// Each case applied to such states, if they all resume last or never.
pub fn analyze(
    simplifier: &mut Simplifier,
    handle: &Handle,
    states: &[State],
) -> Option<(Vec<FnId>, Carried)> {
    let types: Vec<_> = states.iter().map(|state| state.value.ty()).collect();
    let cases: Vec<_> =
        handle.cases.iter().map(|case| saturate(simplifier, case.call.function, &types)).collect();
    let saturated = cases;
    let mut carried = Carried {
        faults: states.iter().map(|state| state.fault != NO_FAULT).collect(),
        is_delayed: states.iter().any(|state| is_delayed(simplifier.program, state)),
        exits: false,
    };
    saturated
        .iter()
        .all(|&case| carried.admits(simplifier.program, case))
        .then_some((saturated, carried))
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
    let passed = program.vars(&states.iter().flat_map(|&ty| [ty, Ty::Fault]).collect::<Vec<_>>());
    let states: Vec<_> =
        atoms(&passed).chunks(2).map(|pair| State { value: pair[0], fault: pair[1] }).collect();
    params.extend(passed);
    let (body, result) = apply_to_states(program, call, &states);
    let saturated = program.define(&name, params, result, body);
    let stages = stages(program, case, states.len());
    simplifier.simplify_through(saturated, stages);
    saturated
}

/// The call with its result applied to each state, whose fault is raised first, and the type of that.
pub fn apply_to_states(program: &mut Program, call: Call, states: &[State]) -> (Block, Ty) {
    let (mut code, mut ty) = (Code::default(), program.functions[call.function].result);
    let mut expr = Expr::Call(call);
    for state in states {
        let (function, mut value) = (code.bind(program, ty, expr), state.value);
        code.prim(program, Ty::UNIT, Prim::Raise, &[state.fault]);
        if is_delayed(program, state) {
            value =
                code.bind(program, program.signature(ty).parameter, Expr::Apply(value, Atom::UNIT));
        }
        expr = Expr::Apply(function, value);
        ty = program.signature(ty).result;
    }
    (code.finish(expr), ty)
}

fn is_delayed(program: &Program, state: &State) -> bool {
    matches!(program.kind(state.value.ty()), Some(DataKind::Delayed(_)))
}

/// The case, and the functions that it returns to take its states one by one.
fn stages(program: &Program, case: FnId, states: usize) -> IndexSet<FnId> {
    let (mut stages, mut pending) = (IndexSet::new(), vec![(case, states)]);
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
pub struct Carried {
    /// For each state, whether computing it can overflow.
    faults: Vec<bool>,
    is_delayed: bool,
    /// Whether some path through a case ends without resuming.
    pub exits: bool,
}

impl Carried {
    pub fn states(&self) -> Passing {
        Passing { count: self.faults.len(), is_delayed: self.is_delayed }
    }

    /// Where a saturated case has its continuation.
    pub fn continuation(&self, params: &[Var]) -> usize {
        params.len() - 2 * self.faults.len() - 1
    }

    fn admits(&mut self, program: &mut Program, case: FnId) -> bool {
        let Function { params, body, .. } = program.functions[case].clone();
        let k = (params[self.continuation(&params)], self.states());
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
    pub fn pack(&self, states: &[State]) -> Vec<Atom> {
        states
            .iter()
            .zip(&self.faults)
            .flat_map(|(state, &can)| [Some(state.value), can.then_some(state.fault)])
            .flatten()
            .collect()
    }

    pub fn unpack(&self, atoms: &[Atom]) -> Vec<State> {
        let mut atoms = atoms.iter().copied();
        let mut next = || atoms.next().expect("the states were packed");
        self.faults
            .iter()
            .map(|&can| State { value: next(), fault: if can { next() } else { NO_FAULT } })
            .collect()
    }
}
