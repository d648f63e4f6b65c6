//! Recognises the operation cases that need no continuation: on each path they either resume as
//! their last act or do not resume at all.
//!
//! A case that passes state resumes as `k y s1 .. sn`. By then the program has evaluated `k y`, which
//! runs up to the next operation, and only afterwards `s1`. To run the case in place the states must
//! be computed first, so they have to be harmless. Arithmetic is made harmless by keeping its
//! overflow as a fault, which is raised when the state's turn would have come. Failing that,
//! the state is *delayed*: it is passed as a closure, which is applied when its turn comes.

use crate::ir::*;

/// How a path through a case ends.
pub enum Ending {
    Resume(Atom, Vec<State>),
    /// With this result for the whole handler.
    Exit(Expr),
}

#[derive(Clone, Copy)]
pub struct State {
    pub value: Atom,
    pub fault: Atom,
}

/// How many states are passed, and whether they are delayed.
#[derive(Clone, Copy, Default)]
pub struct Passing {
    pub count: usize,
    pub is_delayed: bool,
}

/// The body with each ending replaced, if `k` is used only to resume last, with such states.
pub fn rewrite_endings(
    program: &mut Program,
    body: &Block,
    (k, states): (Var, Passing),
    replace: &mut dyn FnMut(&mut Program, Ending) -> Option<Block>,
) -> Option<Block> {
    let first_use = body.stmts.iter().position(|stmt| stmt.uses(k));
    let (before, after) = body.stmts.split_at(first_use.unwrap_or(body.stmts.len()));
    let mut code = Code(before.to_vec());
    let resumes =
        |function: &Atom, value: &Atom| function.var() == Some(k) && value.var() != Some(k);
    let ending = match (after, &body.tail) {
        ([], tail) if !tail.uses(k) && tail.diverges() => return Some(body.clone()),
        ([], tail) if !tail.uses(k) => Ending::Exit(tail.clone()),
        ([], Expr::Apply(function, value)) if states.count == 0 && resumes(function, value) => {
            Ending::Resume(*value, Vec::new())
        }
        ([], Expr::Match(subject, arms)) if subject.var() != Some(k) => {
            let mut rewritten = Vec::new();
            for arm in arms {
                let body = rewrite_endings(program, &arm.body, (k, states), replace)?;
                rewritten.push(Arm { tag: arm.tag, fields: arm.fields.clone(), body });
            }
            return Some(code.finish(Expr::Match(*subject, rewritten)));
        }
        ([Stmt::Let(resumed, Expr::Apply(function, value)), rest @ ..], tail)
            if resumes(function, value) =>
        {
            let applied = applications(program, *resumed, rest, tail, states)?;
            if applied.rest.is_some() || rest.iter().any(|stmt| stmt.uses(k)) || tail.uses(k) {
                return None;
            }
            code.0.extend(applied.hoisted.0);
            Ending::Resume(*value, applied.states)
        }
        _ => return None,
    };
    Some(code.finish(replace(program, ending)?))
}

/// If the case always resumes last, its body up to there, which returns what it resumes with.
pub fn resuming_body(program: &mut Program, case: FnId) -> Option<Block> {
    let Function { params, body, .. } = program.functions[case].clone();
    rewrite_endings(program, &body, (*params.last()?, Passing::default()), &mut |_, ending| {
        match ending {
            Ending::Resume(value, _) => Some(value.into()),
            Ending::Exit(_) => None,
        }
    })
}

/// A function that is applied at once to some states.
pub struct Applications {
    /// Computes the states, harmlessly.
    pub hoisted: Code,
    pub states: Vec<State>,
    /// The variable for the result and how many statements lead up to it, unless it is the tail.
    pub rest: Option<(Var, usize)>,
}

/// Whether the code starts by applying `function` to such states, and uses it for nothing else.
pub fn applications(
    program: &mut Program,
    function: Var,
    stmts: &[Stmt],
    tail: &Expr,
    passing: Passing,
) -> Option<Applications> {
    let mut found =
        Applications { hoisted: Code::default(), states: Vec::new(), rest: Some((function, 0)) };
    for _ in 0..passing.count {
        let (function, start) = found.rest?;
        let Ty::Data(data) = function.ty else { return None };
        program.data[data].signature()?;
        let place = stmts[start..]
            .iter()
            .position(|stmt| stmt.uses(function))
            .map_or(stmts.len(), |place| start + place);
        let application = match stmts.get(place) {
            Some(Stmt::Let(result, application)) => {
                if stmts[place + 1..].iter().any(|stmt| stmt.uses(function)) || tail.uses(function)
                {
                    return None;
                }
                found.rest = Some((*result, place + 1));
                application
            }
            Some(Stmt::Unpack(..)) => return None,
            None => {
                found.rest = None;
                tail
            }
        };
        let &Expr::Apply(Atom::Var(applied), value) = application else { return None };
        if applied != function || value.var() == Some(function) {
            return None;
        }
        let mut fault = Atom::Const(Const::NoFault);
        let value = if passing.is_delayed {
            let (own, later) = (&stmts[start..place], &stmts[stmts.len().min(place + 1)..]);
            let is_needed = |var| {
                later.iter().any(|stmt| stmt.uses(var)) || place < stmts.len() && tail.uses(var)
            };
            if own.iter().flat_map(Stmt::bound).any(|&var| is_needed(var)) {
                return None;
            }
            delay(program, own, value, &mut found.hoisted)
        } else {
            hoist(program, &stmts[start..place], &mut found.hoisted, &mut fault)?;
            value
        };
        found.states.push(State { value, fault });
    }
    Some(found)
}

/// A closure that runs the statements and gives the value. What is harmless is computed at once.
fn delay(program: &mut Program, mut stmts: &[Stmt], value: Atom, code: &mut Code) -> Atom {
    let data = program.delayed(value.ty());
    let is_ready = |stmt: &Stmt| match stmt {
        Stmt::Let(_, expr) => is_harmless(program, expr, None, CALL_DEPTH),
        Stmt::Unpack(..) => true,
    };
    if stmts.iter().all(is_ready) {
        code.0.extend_from_slice(std::mem::take(&mut stmts));
    }
    let unit = program.var(Ty::UNIT);
    let call = program.outline("state", Code(stmts.to_vec()).finish(value), &[unit], value.ty());
    let closure = program.closure(data, call);
    code.bind(program, Ty::Data(data), closure)
}

/// Adds the statements in a form that cannot fail, and updates the first fault.
fn hoist(program: &mut Program, stmts: &[Stmt], code: &mut Code, fault: &mut Atom) -> Option<()> {
    for stmt in stmts {
        let stmt = match stmt {
            Stmt::Let(var, expr) => {
                Stmt::Let(*var, hoist_expr(program, expr, var.ty, code, fault)?)
            }
            Stmt::Unpack(..) => stmt.clone(),
        };
        code.0.push(stmt);
    }
    Some(())
}

fn hoist_expr(
    program: &mut Program,
    expr: &Expr,
    ty: Ty,
    code: &mut Code,
    fault: &mut Atom,
) -> Option<Expr> {
    match expr {
        _ if is_harmless(program, expr, None, CALL_DEPTH) => Some(expr.clone()),
        Expr::Prim(Prim::Checked(operator), args) => {
            *fault = code.prim(
                program,
                Ty::Fault,
                Prim::Overflow(*operator),
                &[args[0], args[1], args[2], *fault],
            );
            Some(Expr::Prim(Prim::Wrapping(*operator), args[..2].to_vec()))
        }
        Expr::Match(subject, arms) => {
            let pair = program.tuple(vec![ty, Ty::Fault]);
            let mut hoisted = Vec::new();
            for arm in arms {
                let (mut code, mut fault) = (Code::default(), *fault);
                hoist(program, &arm.body.stmts, &mut code, &mut fault)?;
                let value = hoist_expr(program, &arm.body.tail, ty, &mut code, &mut fault)?;
                let fields = vec![code.bind(program, ty, value), fault];
                hoisted.push(Arm {
                    tag: arm.tag,
                    fields: arm.fields.clone(),
                    body: code.finish(Expr::Construct(pair, 0, fields)),
                });
            }
            let pair = code.bind(program, Ty::Data(pair), Expr::Match(*subject, hoisted));
            let fields = code.unpack(program, pair, 0);
            *fault = fields[1];
            Some(Expr::Atom(fields[0]))
        }
        _ => None,
    }
}

/// How far [`is_harmless`] follows calls.
const CALL_DEPTH: usize = 2;

/// Whether it surely returns and nothing shows that it ran, given that calls of `inside` return.
fn is_harmless(program: &Program, expr: &Expr, inside: Option<FnId>, depth: usize) -> bool {
    !expr.any(&|expr| match expr {
        Expr::Atom(_) | Expr::Construct(..) | Expr::Match(..) => false,
        Expr::Prim(prim, _) => !prim.is_pure(),
        Expr::Call(call) if Some(call.function) == inside => false,
        Expr::Call(call) if depth > 0 => {
            let harms = |expr: &Expr| {
                expr.arms().is_empty()
                    && !is_harmless(program, expr, Some(call.function), depth - 1)
            };
            program.functions[call.function].body.any(&harms) || !descends(program, call.function)
        }
        _ => true,
    })
}

/// Whether each call of the function to itself passes a part of the same parameter in its place.
fn descends(program: &Program, function: FnId) -> bool {
    let Function { params, body, .. } = &program.functions[function];
    params.iter().enumerate().any(|(place, &param)| {
        let mut parts = Vec::new();
        body.exprs(&mut |expr| match expr {
            Expr::Match(subject, arms) if subject.var() == Some(param) => {
                parts.extend(arms.iter().flat_map(|arm| atoms(&arm.fields)));
            }
            _ => {}
        });
        !body.any(&|expr| matches!(expr, Expr::Call(call) if call.function == function && !parts.contains(&call.args[place])))
    })
}
