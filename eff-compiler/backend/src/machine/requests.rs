//! Turns handling, operations and resumption into requests to the machine.

use indexmap::IndexMap;

use super::types::{Types, machine};
use crate::graph::{reached, reversed};
use crate::ir::*;
use crate::rewrite::prune::prune;
use crate::rewrite::resumption::resuming_body;

/// A [`Handle`] as a variant of the machine's handler type.
struct Installed {
    tag: Tag,
    environment: Vec<Var>,
    cases: Vec<Case>,
}

/// Returns the function that tells whether a handler takes an operation, if the machine is needed.
pub fn translate(program: &mut Program, types: &mut Types) -> Option<FnId> {
    let live = prune(program);
    let mut requests = Requests { types, handlers: Vec::new(), resumers: IndexMap::new() };
    let mut pauses = false;
    for function in live.functions() {
        program.edit(function, &mut |program, expr| match expr {
            Expr::Handle(handle) => *expr = requests.install(program, handle),
            Expr::Prim(Prim::Machine(MachinePrim::Proceed), args) => {
                let mut code = Code::default();
                let value = requests.types.wrap(program, &mut code, args[0]);
                *expr = code.finish(machine(MachinePrim::Proceed, &[value])).into_expr();
                pauses = true;
            }
            Expr::Prim(Prim::Machine(MachinePrim::Pause), _) => pauses = true,
            _ => {}
        });
    }
    if !requests.handlers.is_empty() {
        hide_handlers_from_resources(program);
    }
    let mut instances: IndexMap<OpId, Vec<Atom>> = IndexMap::new();
    for case in requests.handlers.iter().flat_map(|handler| &handler.cases) {
        instances.entry(case.op).or_default().push(case.instance);
    }
    let dispatchers: IndexMap<_, _> =
        instances.keys().map(|&op| (op, requests.dispatcher(program, op))).collect();
    for function in program.functions.ids() {
        program.edit(function, &mut |program, expr| {
            let Expr::Perform(perform) = expr else { return };
            let Perform { op, instance, resource, parameter, site } = **perform;
            let mut handled = instances.get(&op).into_iter().flatten();
            *expr = if handled.any(|handled| handled.same_instance(instance) != Some(false)) {
                Expr::call(dispatchers[&op], vec![instance, resource, parameter, site])
            } else {
                perform.answer(program)
            };
        });
    }
    (pauses || !requests.handlers.is_empty()).then(|| requests.takes(program))
}

struct Requests<'a> {
    types: &'a mut Types,
    handlers: Vec<Installed>,
    /// For each closure type, its variant for a captured continuation.
    resumers: IndexMap<DataId, Tag>,
}

impl Requests<'_> {
    fn install(&mut self, program: &mut Program, handle: &Handle) -> Expr {
        let environment = handle.environment();
        let tag = program.add_variant(
            self.types.handler,
            "handler",
            environment.iter().map(|var| var.ty).collect(),
        );
        let mut code = Code::default();
        let args = [
            code.construct(program, self.types.handler, tag, atoms(&environment)),
            self.types.frame(program, &mut code, handle.value.clone()),
            self.types.frame(program, &mut code, handle.body.clone()),
            self.types.wrap(program, &mut code, Atom::UNIT),
        ];
        self.handlers.push(Installed { tag, environment, cases: handle.cases.clone() });
        code.finish(machine(MachinePrim::Install, &args)).into_expr()
    }

    /// A function of an instance, its resource, the parameter and the site, which performs the operation.
    fn dispatcher(&mut self, program: &mut Program, op: OpId) -> FnId {
        let Op { name, answer, result, .. } = &program.ops[op];
        let (name, answer, result) = (name.clone(), *answer, *result);
        let mut params = program.vars_like(&atoms(&program.functions[answer].params));
        params.insert(0, program.var(Ty::Instance));
        let args = atoms(&params);
        let mut code = Code::default();
        let depth =
            code.bind(program, Ty::Depth, machine(MachinePrim::Find, &[symbol(op), args[0]]));
        let found = code.bind(program, Ty::BOOL, machine(MachinePrim::Found, &[depth]));

        let mut arms = Vec::new();
        for place in 0..self.handlers.len() {
            let Installed { tag, environment, cases } = &self.handlers[place];
            let (tag, environment) = (*tag, environment.clone());
            let cases: Vec<_> = cases.iter().filter(|case| case.op == op).cloned().collect();
            let body = cases.iter().rev().fold(None, |later: Option<Block>, case| {
                let run = in_place(program, case, depth, args[2])
                    .unwrap_or_else(|| self.capture(program, case, depth, args[2]));
                Some(match later {
                    Some(later) => Block::if_equal(program, args[0], case.instance, run, later),
                    None => run,
                })
            });
            arms.extend(body.map(|body| Arm::new(tag, environment, body)));
        }
        let mut handled = Code::default();
        let handler = handled.bind(
            program,
            Ty::Data(self.types.handler),
            machine(MachinePrim::Handler, &[depth]),
        );
        let handled = handled.finish(Expr::Match(handler, arms));
        let body =
            code.finish(Expr::branch(found, handled, Expr::call(answer, args[1..].to_vec())));
        program.define(&name, params, result, body)
    }

    fn capture(
        &mut self,
        program: &mut Program,
        case: &Case,
        depth: Atom,
        parameter: Atom,
    ) -> Block {
        let Function { params, result, .. } = &program.functions[case.call.function];
        let (closure, answer) = (params[params.len() - 1].ty.data(), *result);
        let (captured, tag) = (program.var(Ty::Continuation), self.resumer(program, closure));
        let mut code = Code::default();
        let k = code.construct(program, closure, tag, vec![Atom::Var(captured)]);
        let run = program.outline(
            "case",
            code.finish(case.call.with(&[parameter, k])),
            &[captured],
            answer,
        );
        let mut code = Code::default();
        let frame = self.types.frame(program, &mut code, run);
        code.finish(machine(MachinePrim::Capture, &[depth, frame]))
    }

    fn resumer(&mut self, program: &mut Program, closure: DataId) -> Tag {
        *self.resumers.entry(closure).or_insert_with(|| {
            let Signature { parameter, result } = program.signature(Ty::Data(closure));
            let params = program.vars(&[Ty::Continuation, parameter]);
            let mut code = Code::default();
            let value = self.types.wrap(program, &mut code, Atom::Var(params[1]));
            let body = code.finish(machine(MachinePrim::Resume, &[Atom::Var(params[0]), value]));
            let resume = program.define("resume", params, result, body);
            program.add_closure(closure, resume)
        })
    }

    fn takes(&self, program: &mut Program) -> FnId {
        let params = program.vars(&[Ty::Data(self.types.handler), Ty::INT, Ty::Instance]);
        let args = atoms(&params);
        let arms: Vec<_> = self
            .handlers
            .iter()
            .map(|handler| {
                let body =
                    handler.cases.iter().rfold(Atom::bool(false).into(), |later: Block, case| {
                        let mut code = Code::default();
                        let [op, instance] = [[args[1], symbol(case.op)], [args[2], case.instance]]
                            .map(|pair| {
                                code.prim(program, Ty::BOOL, Prim::Test(Relation::Equal), &pair)
                            });
                        let both = code.bind(program, Ty::BOOL, Expr::branch(op, instance, op));
                        code.finish(Expr::branch(both, both, later))
                    });
                Arm::new(handler.tag, handler.environment.clone(), body)
            })
            .collect();
        let body = Expr::Match(args[0], arms);
        program.define("takes", params, Ty::BOOL, body.into())
    }
}

fn symbol(op: OpId) -> Atom {
    Atom::int(op.0.into())
}

/// Runs a case that always resumes as its last act where the operation was called.
fn in_place(program: &mut Program, case: &Case, depth: Atom, parameter: Atom) -> Option<Block> {
    let body = resuming_body(program, case.call.function)?;
    let Function { name, mut params, .. } = program.functions[case.call.function].clone();
    params.pop();
    let function = program.define(&name, params, program.ops[case.op].result, body);
    Some(masked(program, depth, Call { function, args: case.call.with(&[parameter]).args }))
}

/// A resource answers outside all handlers, so those around the call must not take the operations
/// of its case.
fn hide_handlers_from_resources(program: &mut Program) {
    let may_perform = |expr: &Expr| {
        matches!(
            expr,
            Expr::Perform(_) | Expr::Apply(..) | Expr::Prim(Prim::Machine(MachinePrim::Install), _)
        )
    };
    let seeds = program.functions.iter().filter(|(_, function)| function.body.any(&may_perform));
    let performs = reached(&reversed(&program.call_graph()), seeds.map(|(id, _)| id));
    for op in program.ops.ids() {
        let answer = program.ops[op].answer;
        if performs[answer] {
            let Function { name, params, result, body } = program.functions[answer].clone();
            let args = atoms(&params);
            let function = program.define(&name, params, result, body);
            let all = Atom::Const(Const::Outermost);
            program.functions[answer].body = masked(program, all, Call { function, args });
        }
    }
}

/// Makes the call with the handlers from `depth` inward hidden.
fn masked(program: &mut Program, depth: Atom, call: Call) -> Block {
    let mut code = Code::default();
    let outer = code.bind(program, Ty::Depth, machine(MachinePrim::Mask, &[depth]));
    let result = code.call(program, call);
    code.bind(program, Ty::UNIT, machine(MachinePrim::Unmask, &[outer, depth]));
    code.finish(result)
}
