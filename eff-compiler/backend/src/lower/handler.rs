//! Handlers, and the calls of operations.

use base::source::Span;
use base::typed::{self, Handler, OperationCase, OperationId, Term, TermKind};

use super::Lowerer;
use super::decision::Clause;
use super::types::Origin;
use crate::ir::*;

impl<'a> Lowerer<'a> {
    pub(super) fn op(&mut self, effect: DataId, operation: OperationId) -> OpId {
        if let Some(&op) = self.ops.get(&(effect, operation)) {
            return op;
        }
        let typed::Operation { name, parameter, result, .. } = &self.source.operations[operation];
        let (parameter, result) =
            (self.declared_ty(effect, parameter), self.declared_ty(effect, result));
        let params =
            self.program.vars(&[Ty::Data(self.resource_data(effect)), parameter, Ty::Site]);
        let answer = self.program.declare(name, params, result);
        let op = self.program.ops.push(Op { name: name.clone(), parameter, result, answer });
        self.ops.insert((effect, operation), op);
        if let Some(label) = self.source.unanswered(operation) {
            self.fill(result.data());
            let unanswered = Atom::tag(result.data(), self.source.labels[label].index);
            self.program.functions[answer].body = unanswered.into();
        }
        op
    }

    pub(super) fn perform(
        &mut self,
        instance: Atom,
        operation: OperationId,
        parameter: Atom,
        site: Atom,
    ) -> Expr {
        let op = self.op(instance.ty().data(), operation);
        let fields = self.unpack(instance);
        let resource = self.route(op, fields[0], fields[1]);
        self.perform_or_await(Perform { op, instance: fields[0], resource, parameter, site })
    }

    pub(super) fn generic_effect(
        &mut self,
        term: &Term,
        instance: &'a Term,
        operation: OperationId,
    ) -> Expr {
        let (instance, site, ty) =
            (self.atom(instance), self.site(term.span), self.ty(term.skeleton));
        let Signature { parameter, result } = self.program.signature(ty);
        let name = &self.source.operations[operation].name;
        let call = self.lift(
            name,
            &[],
            (&[instance.ty(), Ty::Site, parameter], result),
            &mut |this, args| this.perform(args[0], operation, args[2], args[1]),
        );
        self.partial(call.with(&[instance, site]))
    }

    pub(super) fn with(&mut self, handler: &'a Term, body: &'a Term) -> Expr {
        let handler = self.atom(handler);
        let (thunk, result) =
            (self.program.signature(handler.ty()).parameter, self.ty(body.skeleton));
        let captures = self.captures(vec![body]);
        let call =
            self.lift("body", &captures, (&[Ty::UNIT], result), &mut |this, _| this.expr(body));
        let closure = self.program.closure(thunk.data(), call);
        Expr::Apply(handler, self.bind(thunk, closure))
    }

    pub(super) fn handler(&mut self, term: &'a Term, handler: &'a Handler) -> Expr {
        let (mut ops, mut instances) = (Vec::new(), Vec::new());
        for case in &handler.cases {
            let instance = self.atom(&case.instance);
            ops.push(self.op(instance.ty().data(), case.operation));
            instances.push(self.unpack(instance)[0]);
        }
        let ty = self.ty(term.skeleton);
        let Signature { parameter: thunk, result } = self.program.signature(ty);
        let bodies = handler.value.iter().chain(&handler.finally).flat_map(typed::Arm::terms);
        let captures = self.captures(
            bodies.chain(handler.cases.iter().flat_map(|case| case.arm.terms())).collect(),
        );
        let mut params = vec![Ty::Instance; instances.len()];
        params.push(thunk);
        let call = self.lift("handler", &captures, (&params, result), &mut |this, args| {
            let (&thunk, instances) = args.split_last().expect("the thunk is an argument");
            let answer = this.ty(handler.answer);
            let handled = this.program.signature(thunk.ty()).result;
            let body =
                this.lift("force", &[], (&[thunk.ty(), Ty::UNIT], handled), &mut |_, args| {
                    Expr::Apply(args[0], args[1])
                });
            let captures =
                this.captures(handler.value.iter().flat_map(typed::Arm::terms).collect());
            let value = this.lift("value", &captures, (&[handled], answer), &mut |this, args| {
                this.arms_or_identity(args[0], &handler.value, answer, term.span)
            });
            let cases = this.cases(&handler.cases, &ops, instances, answer);
            let handle = Handle { body: body.with(&[thunk]), value, cases };
            let answer = this.bind(answer, Expr::Handle(Box::new(handle)));
            this.arms_or_identity(answer, &handler.finally, result, term.span)
        });
        self.program.closure(ty.data(), call.with(&instances))
    }

    fn arms_or_identity(
        &mut self,
        subject: Atom,
        arms: &'a [typed::Arm],
        ty: Ty,
        span: Span,
    ) -> Expr {
        if arms.is_empty() { Expr::Atom(subject) } else { self.match_arms(subject, arms, ty, span) }
    }

    /// A case whose pattern does not match passes the call to the later cases for the same instance
    /// and operation, so the functions are made from the last to the first.
    fn cases(
        &mut self,
        written: &'a [OperationCase],
        ops: &[OpId],
        instances: &[Atom],
        answer: Ty,
    ) -> Vec<Case> {
        let mut cases: Vec<(usize, Case)> = Vec::new();
        for (place, case) in written.iter().enumerate().rev() {
            let (op, instance) = (ops[place], instances[place]);
            let Op { name, parameter, result, .. } = &self.program.ops[op];
            let (name, parameter, result) = (name.clone(), *parameter, *result);
            let continuation = Ty::Data(self.data(Origin::Function(result, answer)));
            let awaited = self.program.vars(&[parameter, continuation]);
            let args = atoms(&awaited);
            let mut failure = self.match_failure(case.span);
            for (later, other) in cases.iter().filter(|(_, other)| other.op == op) {
                let next = other.call.with(&args);
                failure = if same_variable(&case.instance, &written[*later].instance) {
                    next.into()
                } else {
                    Block::if_equal(&mut self.program, instance, other.instance, next, failure)
                };
            }
            let body = self.block(|this| {
                let row = Clause::of_case(&case.arm);
                this.matching(&args, &[row], answer, failure, &mut |this, _| {
                    this.expr(&case.arm.body)
                })
            });
            let call = self.program.outline(&name, body, &awaited, answer);
            cases.retain(|(later, other)| {
                other.op != op || !same_variable(&case.instance, &written[*later].instance)
            });
            cases.push((place, Case { op, instance, call }));
        }
        cases.into_iter().rev().map(|(_, case)| case).collect()
    }
}

fn same_variable(a: &Term, b: &Term) -> bool {
    matches!((&a.bare().kind, &b.bare().kind), (TermKind::Var(a, _), TermKind::Var(b, _)) if a == b)
}
