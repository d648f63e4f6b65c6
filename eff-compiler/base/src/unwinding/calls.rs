//! An operation that may not return becomes three.
//!
//! Its call first *asks* the handlers. A case that may resume is a case for that, and so can reply
//! with an answer or with an order to unwind. A handler that never resumes replies that the call is
//! to unwind as far as itself, and then *takes* it. The operation as written is left to the resource.

use indexmap::IndexSet;

use super::build::{binding, prepend, take, wildcard};
use super::{Rewriter, owed, walk};
use crate::source::Span;
use crate::typed::{
    CaseArm, Ground, Handler, OperationCase, OperationId, Program, Skeleton, SkeletonId, Statement,
    Term, TermKind, TypeForm,
};

#[derive(Clone, Copy)]
pub struct Twins {
    asked: OperationId,
    taken: OperationId,
}

/// Whether the operation cannot return.
pub fn is_exception(program: &Program, operation: OperationId) -> bool {
    let result = program.operations[operation].result.skeleton;
    program.skeletons[result] == Skeleton::Ground(Ground::Empty)
}

impl Rewriter {
    /// An operation that Rust answers has twins too if any handler takes it, since its call may wait
    /// only if none does.
    pub(super) fn declare_twins(&mut self, source: &Program, listed: &IndexSet<OperationId>) {
        let mut operations: IndexSet<_> =
            source.operations.ids().filter(|&id| is_exception(source, id)).collect();
        for term in walk::terms(source) {
            walk::each(term, &mut |term| {
                let TermKind::Handler(handler) = &term.kind else { return };
                let cases = handler.cases.iter().filter(|it| !source.is_scheduling(it.operation));
                let cases =
                    cases.filter(|it| listed.contains(&it.operation) || owed::may_leave(&it.arm));
                operations.extend(cases.map(|case| case.operation));
            });
        }
        for id in operations {
            let mut operation = source.operations[id].clone();
            let taken = self.program.operations.push(operation.clone());
            operation.result.skeleton = self.reply(operation.result.skeleton);
            operation.result.form = TypeForm::Leaf;
            let asked = self.program.operations.push(operation);
            self.twins.insert(id, Twins { asked, taken });
        }
    }

    /// The skeleton `answer reply`.
    fn reply(&mut self, answer: SkeletonId) -> SkeletonId {
        let (asked, _) =
            self.arrow_parts(self.program.vars[self.helpers["call_handler"].0].skeleton);
        let Skeleton::Named(reply, _) = self.program.skeletons[self.arrow_parts(asked).1] else {
            unreachable!("what is asked gives a reply")
        };
        self.program.skeletons.intern(Skeleton::Named(reply, vec![answer]))
    }

    /// `apart` has the places of the calls whose branches cannot interfere.
    pub(super) fn term(&mut self, term: &mut Term, apart: &IndexSet<Span>) {
        // A call is rewritten whole, rather than as the application of a function that makes it.
        if let TermKind::Apply(function, arguments) = &mut term.kind
            && let TermKind::Operation(instance, operation) = &mut function.kind
            && self.twins.contains_key(operation)
        {
            self.term(instance, apart);
            arguments.iter_mut().for_each(|argument| self.term(argument, apart));
            let mut before = Vec::new();
            **function = self.ask(take(function), Some(arguments.remove(0)), &mut before);
            if arguments.is_empty() {
                term.kind = take(function).kind;
            }
            return prepend(before, term);
        }
        walk::children_mut(term).into_iter().for_each(|child| self.term(child, apart));
        let mut before = Vec::new();
        match &mut term.kind {
            TermKind::Operation(_, operation) if self.twins.contains_key(operation) => {
                *term = self.ask(take(term), None, &mut before);
            }
            TermKind::Handler(handler) => self.handler(handler, &mut before),
            TermKind::Apply(..) if apart.contains(&term.span) => {
                self.delay_into("apart", Vec::new(), term);
            }
            _ => {}
        }
        prepend(before, term);
    }

    /// The call of a generic effect on the argument, or without one a function that makes the call.
    fn ask(&mut self, effect: Term, argument: Option<Term>, before: &mut Vec<Statement>) -> Term {
        let Term { span, skeleton, kind: TermKind::Operation(mut instance, given) } = effect else {
            unreachable!("the caller has matched it")
        };
        self.name(&mut instance, before);
        let (Twins { asked, taken }, (parameter, result)) =
            (self.twins[&given], self.arrow_parts(skeleton));
        let reply = self.reply(result);
        let effects = [(asked, self.arrow(parameter, reply)), (taken, skeleton), (given, skeleton)];
        let mut arguments = Vec::from(effects.map(|(operation, skeleton)| Term {
            span,
            skeleton,
            kind: TermKind::Operation(instance.clone(), operation),
        }));
        let helper =
            if is_exception(&self.program, given) { "call_exception" } else { "call_handler" };
        if let Some(argument) = argument {
            arguments.push(argument);
            return self.call(helper, arguments, result, span);
        }
        let (pattern, argument) = self.variable(parameter, span);
        arguments.push(argument);
        let call = self.call(helper, arguments, result, span);
        self.function(pattern, call)
    }

    fn handler(&mut self, handler: &mut Handler, before: &mut Vec<Statement>) {
        if !handler.cases.iter().any(|case| self.twins.contains_key(&case.operation)) {
            return;
        }
        let resumes = |case: &&OperationCase| {
            !is_exception(&self.program, case.operation) && owed::mentions_continuation(&case.arm)
        };
        let resumed: IndexSet<_> =
            handler.cases.iter().filter(resumes).map(|case| case.operation).collect();
        let mut notices = Vec::new();
        for case in &mut handler.cases {
            self.name(&mut case.instance, before);
            let Some(&Twins { asked, taken }) = self.twins.get(&case.operation) else { continue };
            let span = case.span;
            let (result, answer) = self.arrow_parts(case.arm.second.skeleton);
            let reply = self.reply(result);
            let continuation = self.arrow(reply, answer);
            let (second, replying) = self.variable(continuation, span);
            if resumed.contains(&case.operation) {
                self.settle_owed(&mut case.arm, &replying);
                let (pattern, value) = self.variable(result, span);
                let resume = self.call("answer_with", vec![replying, value], answer, span);
                let resume = self.function(pattern, resume);
                let resume = binding(std::mem::replace(&mut case.arm.second, second), resume);
                self.bind_continuation(resume, &mut case.arm);
                case.operation = asked;
            } else {
                let parameter = wildcard(case.arm.parameter.skeleton, span);
                let body = self.call("unwind_first", vec![replying], answer, span);
                let (instance, arm) =
                    (case.instance.clone(), CaseArm { parameter, second, guard: None, body });
                notices.push(OperationCase { span, instance, operation: asked, arm });
                case.operation = taken;
            }
        }
        handler.cases.append(&mut notices);
    }

    /// Defines the continuation as it was written, in both the guard and the body.
    fn bind_continuation(&mut self, definition: Statement, arm: &mut CaseArm) {
        if let Some(guard) = &mut arm.guard {
            prepend(vec![definition.clone()], guard);
        }
        prepend(vec![definition], &mut arm.body);
    }
}
