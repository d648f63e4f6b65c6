//! Handlers that nest by recursion, so that none of them is the innermost.
//!
//! They are removed together, as a group. An operation whose cases all resume last becomes a call
//! of a closure that the copies pass down, and each handler makes a new one. An operation whose
//! cases never resume stops the copies until one of the handlers catches it. If a case is for a
//! local instance, the stop says which instance it is for, and each handler tests that.

use indexmap::IndexMap;

use super::dirt::{Dirt, Node, Operation, continuation};
use super::extent::{Extent, dispatch};
use super::threading::{Cases, Outcomes, Threading};
use crate::ir::*;
use crate::optimize::budget::Budget;
use crate::rewrite::resumption::resuming_body;

/// The closure for an operation that no handler of the group has a case for yet.
const OUTSIDE: Tag = 0;

#[derive(Clone, Copy)]
enum Route {
    /// Through this closure of the environment.
    Resumes(usize),
    /// With this variant of the exit, which holds the resource, the parameter and the site.
    Stops(Tag),
}

struct Group {
    /// One for each operation. Their calls are not used.
    operations: Vec<Case>,
    routes: Vec<Route>,
    /// Whether the outermost handler has a case for the operation.
    is_covered: Vec<bool>,
    exit: DataId,
    /// The operations that stop on any instance, with their variants of the exit. Those hold what
    /// the others do, and then the instance.
    tagged: IndexMap<OpId, Tag>,
    /// The body of each case without its continuation: up to the resumption, or all of it.
    bodies: IndexMap<FnId, FnId>,
}

pub fn translate(
    program: &mut Program,
    dirt: &Dirt,
    budget: &mut Budget,
    root: &Handle,
    ty: Ty,
) -> Option<Block> {
    let (extent, cases, size) = gather(program, dirt, root)?;
    let exit = program.new_data("exit", DataKind::Outcome);
    let mut group = Group {
        operations: Vec::new(),
        routes: Vec::new(),
        is_covered: Vec::new(),
        exit,
        tagged: IndexMap::new(),
        bodies: IndexMap::new(),
    };
    for case in cases.iter().filter(|case| case.instance.var().is_some()) {
        if !group.tagged.contains_key(&case.op) {
            let mut fields = stopped(program, case.op);
            fields.push(Ty::Instance);
            group.tagged.insert(case.op, program.add_variant(exit, "raised", fields));
        }
    }
    let (mut closures, mut resuming) = (Vec::new(), Vec::new());
    for case in &cases {
        let (body, resumes) = without_continuation(program, case)?;
        group.bodies.insert(case.call.function, body);
        resuming.extend(resumes.then_some(case.call.function));
        if group.tagged.contains_key(&case.op) {
            if resumes {
                return None;
            }
            continue;
        }
        if let Some(place) = group.place(case) {
            if matches!(group.routes[place], Route::Resumes(_)) != resumes {
                return None;
            }
            continue;
        }
        let is_covered =
            root.cases.iter().any(|own| (own.op, own.instance) == (case.op, case.instance));
        let route = if resumes {
            closures.push(case.op);
            Route::Resumes(closures.len() - 1)
        } else {
            // Outside the group a case could resume it, and by then the copies have stopped.
            if !is_covered && can_resume(program, dirt, case.op) {
                return None;
            }
            Route::Stops(program.add_variant(exit, "raised", stopped(program, case.op)))
        };
        group.operations.push(case.clone());
        group.routes.push(route);
        group.is_covered.push(is_covered);
    }
    // A case runs in place, where a stop would be caught by the handlers inside its own.
    let fixed = group.stops().map(|(case, _)| Operation::new(case.op, case.instance));
    let stops: Vec<_> = fixed.chain(group.tagged.keys().map(|&op| Operation::on_any(op))).collect();
    let mut called = resuming.iter().flat_map(|&case| dirt.of(Node::Function(case)));
    if called.any(|called| stops.iter().any(|stop| stop.may_be(*called))) || !budget.spend(size) {
        return None;
    }

    let mut outcomes = Outcomes::new(Vec::new(), (!stops.is_empty()).then_some(exit));
    let outside: Vec<_> =
        closures.into_iter().map(|op| outside(program, &mut outcomes, op)).collect();
    let environment = program.vars_like(&outside);
    let mut threading = Threading::new(program, &extent, environment, outcomes);
    let code = group.install(&mut threading, root, ty, Level::Root(&outside));
    threading.finish(&group);
    Some(code)
}

/// The operations and cases of the root and of every handler in its way, and the size of their code.
fn gather<'a>(
    program: &Program,
    dirt: &'a Dirt,
    root: &Handle,
) -> Option<(Extent<'a>, Vec<Case>, usize)> {
    let (mut cases, mut roots) = (root.cases.clone(), vec![root.body.function]);
    loop {
        let extent = Extent::new(dirt, &cases);
        let mut local = extent.operations.iter().filter(|operation| operation.instance.is_none());
        if local.any(|operation| can_resume(program, dirt, operation.op)) {
            return None;
        }
        let survey = extent.survey(program, &roots)?;
        let before = (cases.len(), roots.len());
        for handle in survey.handlers {
            for case in &handle.cases {
                if !cases.iter().any(|known| {
                    (known.call.function, known.instance) == (case.call.function, case.instance)
                }) {
                    cases.push(case.clone());
                }
            }
            Expr::Handle(Box::new(handle)).calls(&mut |call| {
                roots.extend((!roots.contains(&call.function)).then_some(call.function))
            });
        }
        if before == (cases.len(), roots.len()) {
            return Some((extent, cases, survey.size));
        }
    }
}

/// Whether anything may resume the operation: a case anywhere, a resource, or Rust.
fn can_resume(program: &Program, dirt: &Dirt, op: OpId) -> bool {
    let Op { result, answer, .. } = program.ops[op];
    let uses_continuation = |case: &Case| {
        program.functions[case.call.function].body.uses(continuation(program, case.call.function))
    };
    result != Ty::EMPTY
        && (!program.functions[answer].body.tail.diverges()
            || dirt.cases.iter().any(|case| case.op == op && uses_continuation(case)))
}

/// The types of the resource, the parameter and the site.
fn stopped(program: &Program, op: OpId) -> Vec<Ty> {
    program.functions[program.ops[op].answer].params.iter().map(|param| param.ty).collect()
}

/// Also returns whether the case always resumes last. If not, it never resumes.
fn without_continuation(program: &mut Program, case: &Case) -> Option<(FnId, bool)> {
    let k = continuation(program, case.call.function);
    let Function { name, mut params, result, body } = program.functions[case.call.function].clone();
    params.pop();
    if !body.uses(k) {
        return Some((program.define(&name, params, result, body), false));
    }
    let body = resuming_body(program, case.call.function)?;
    Some((program.define(&name, params, program.ops[case.op].result, body), true))
}

/// Makes the closure type for an operation, and returns its first value.
fn outside(program: &mut Program, outcomes: &mut Outcomes, op: OpId) -> Atom {
    let Op { parameter, result, .. } = program.ops[op];
    let result = outcomes.ty(program, result);
    let data = program.new_data("case", DataKind::Case(Signature { parameter, result }));
    let params = program.vars(&[parameter]);
    let never = program.declare("outside", params, result);
    Atom::tag(data, program.add_closure(data, never))
}

#[derive(Clone, Copy)]
enum Level<'a> {
    /// Its cases are not part of the extent. It starts from this environment.
    Root(&'a [Atom]),
    Inner,
}

impl Group {
    fn place(&self, case: &Case) -> Option<usize> {
        self.operations
            .iter()
            .position(|known| (known.op, known.instance) == (case.op, case.instance))
    }

    fn stops(&self) -> impl Iterator<Item = (&Case, Tag)> {
        self.operations.iter().zip(&self.routes).filter_map(|(case, route)| match route {
            Route::Stops(tag) => Some((case, *tag)),
            Route::Resumes(_) => None,
        })
    }

    fn install(&self, threading: &mut Threading, handle: &Handle, ty: Ty, level: Level) -> Block {
        let outer = match level {
            Level::Root(outside) => outside.to_vec(),
            Level::Inner => atoms(&threading.environment),
        };
        // A call of a case or of the value case, which awaits its last argument.
        let outside = |threading: &mut Threading, call: &Call, function: FnId| match level {
            Level::Root(_) => Call { function, args: call.args.clone() },
            Level::Inner => {
                Call { function: threading.copy(function), args: [&outer[..], &call.args].concat() }
            }
        };
        let (mut inner, mut code, mut caught) = (outer.clone(), Code::default(), Vec::new());
        for case in handle.cases.iter().rev() {
            let mut call = outside(threading, &case.call, self.bodies[&case.call.function]);
            let tagged = self.tagged.get(&case.op).map(|&tag| Route::Stops(tag));
            let route = tagged.or_else(|| Some(self.routes[self.place(case)?]));
            match route.expect("the group has every case") {
                Route::Stops(tag) => caught.push((tag, case.instance, call)),
                Route::Resumes(place) => {
                    let Threading { program, outcomes, .. } = threading;
                    if let Level::Root(_) = level {
                        let Op { parameter, result, .. } = program.ops[case.op];
                        let (parameter, outcome) =
                            (program.var(parameter), outcomes.ty(program, result));
                        let body = outcomes.go(
                            program,
                            Expr::Call(call.with(&[Atom::Var(parameter)])),
                            result,
                            &[],
                        );
                        call = program.outline("case", body, &[parameter], outcome);
                    }
                    let closure = program.closure(outer[place].ty().data(), call);
                    inner[place] = code.bind(program, outer[place].ty(), closure);
                }
            }
        }
        let body = code.finish(threading.call(&inner, &handle.body.with(&[Atom::UNIT]), &[]));
        let result =
            threading.program.var(threading.program.functions[handle.body.function].result);
        let value =
            outside(threading, &handle.value, handle.value.function).with(&[Atom::Var(result)]);
        threading.outcomes.then(
            threading.program,
            body,
            (vec![result], value.into()),
            |outcomes, program, exit| {
                let fixed = self.stops().map(|(case, tag)| (case.op, Some(case.instance), tag));
                let tagged = self.tagged.iter().map(|(&op, &tag)| (op, None, tag));
                let arms = fixed.chain(tagged).map(|(op, instance, tag)| {
                    let fields = program.field_vars(self.exit, tag);
                    let perform = raised(op, instance, &atoms(&fields));
                    let (instance, parameter) = (perform.instance, perform.parameter);
                    let mut body = match level {
                        Level::Inner => outcomes.stop(program, Expr::Atom(exit), ty),
                        Level::Root(_) => {
                            let (mut code, result) = (Code::default(), program.ops[op].result);
                            code.bind(program, result, Expr::Perform(Box::new(perform)));
                            code.finish(Expr::IMPOSSIBLE)
                        }
                    };
                    for (_, own, call) in caught.iter().filter(|caught| caught.0 == tag) {
                        body =
                            Block::if_equal(program, *own, instance, call.with(&[parameter]), body);
                    }
                    Arm::new(tag, fields, body)
                });
                Expr::Match(exit, arms.collect()).into()
            },
        )
    }
}

/// The call of an operation, from the fields of its exit.
fn raised(op: OpId, instance: Option<Atom>, fields: &[Atom]) -> Perform {
    let instance = instance.unwrap_or_else(|| fields[3]);
    Perform { op, instance, resource: fields[0], parameter: fields[1], site: fields[2] }
}

impl Cases for Group {
    fn perform(&self, threading: &mut Threading, perform: &Perform, _: &[Atom]) -> Block {
        let Threading { program, outcomes, environment, .. } = threading;
        let Perform { resource, parameter, site, op, instance } = *perform;
        let ty = program.ops[op].result;
        if let Some(&tag) = self.tagged.get(&op) {
            let exit = Expr::Construct(self.exit, tag, vec![resource, parameter, site, instance]);
            return outcomes.stop(program, exit, ty);
        }
        let forward = outcomes.go(program, Expr::Perform(Box::new(perform.clone())), ty, &[]);
        dispatch(program, perform, &self.operations, forward.clone(), &mut |program, place| {
            match self.routes[place] {
                Route::Stops(tag) => outcomes.stop(
                    program,
                    Expr::Construct(self.exit, tag, vec![resource, parameter, site]),
                    ty,
                ),
                Route::Resumes(slot) => {
                    let closure = Atom::Var(environment[slot]);
                    let apply = Expr::Apply(closure, parameter);
                    if self.is_covered[place] {
                        return apply.into();
                    }
                    Expr::Match(
                        closure,
                        vec![Arm::new(OUTSIDE, Vec::new(), forward.clone()), Arm::otherwise(apply)],
                    )
                    .into()
                }
            }
        })
    }

    fn handle(&self, threading: &mut Threading, handle: &Handle, ty: Ty) -> Block {
        self.install(threading, handle, ty, Level::Inner)
    }
}
