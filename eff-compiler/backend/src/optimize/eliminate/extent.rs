//! The code that a handler's operations can come from, which is what has to be copied.
//!
//! An extent here is a part of the program, and not the paper's set of instances.

use indexmap::IndexSet;

use super::dirt::{Dirt, Node, Operation};
use super::flow::Closure;
use crate::ir::*;

/// How many closures that do not perform may get an arm of their own at an application.
const MOST_OTHER_ARMS: usize = 8;

pub struct Extent<'a> {
    dirt: &'a Dirt,
    pub operations: Vec<Operation>,
}

#[derive(Default)]
pub struct Survey {
    pub size: usize,
    /// The other handlers that the operations would pass through or come out of.
    pub handlers: Vec<Handle>,
}

impl<'a> Extent<'a> {
    pub fn new(dirt: &'a Dirt, cases: &[Case]) -> Self {
        Self {
            dirt,
            operations: cases.iter().map(|case| Operation::new(case.op, case.instance)).collect(),
        }
    }

    fn may_take(&self, operation: Operation) -> bool {
        self.operations.iter().any(|own| own.may_be(operation))
    }

    fn reaches(&self, node: Node) -> bool {
        self.dirt.of(node).iter().any(|&operation| self.may_take(operation))
    }

    /// Whether the expression, its arms included, may call one of the operations.
    pub fn performs(&self, expr: &Expr) -> bool {
        expr.any(&|expr| match expr {
            Expr::Perform(perform) => self.may_take(Operation::new(perform.op, perform.instance)),
            Expr::Call(call) => self.reaches(Node::Function(call.function)),
            Expr::Apply(closure, _) => self.performers(*closure).next().is_some(),
            Expr::Handle(handle) => {
                self.dirt.of_handle(handle).any(|operation| self.may_take(operation))
            }
            _ => false,
        })
    }

    /// The closures that the atom may hold and that may perform.
    fn performers(&self, closure: Atom) -> impl Iterator<Item = Closure> {
        self.dirt.flow.closures(closure).filter(|&closure| self.reaches(closure.into()))
    }

    /// For an application, an arm that calls each closure that may perform, and whether it may
    /// have other closures. A few others get arms too, so that the uncopied code can go.
    pub fn closure_arms(
        &self,
        program: &mut Program,
        closure: Atom,
        argument: Atom,
    ) -> (Vec<Arm>, bool) {
        let all: Vec<_> = self.dirt.flow.closures(closure).collect();
        let performers: Vec<_> = self.performers(closure).collect();
        let has_others = all.len() > performers.len() + MOST_OTHER_ARMS
            || all.iter().any(|closure| matches!(closure, Closure::Continuation(..)));
        let arms =
            if has_others { performers } else { all }.into_iter().map(|listed| match listed {
                Closure::Built(tag, _) => program.closure_arm(closure.ty().data(), tag, argument),
                Closure::Continuation(..) => {
                    unreachable!("the survey found no continuation that performs")
                }
            });
        (arms.collect(), has_others)
    }

    /// `None` if it may resume a continuation that performs, whose code does not exist yet.
    pub fn survey(&self, program: &Program, roots: &[FnId]) -> Option<Survey> {
        let (mut survey, mut seen, mut pending) =
            (Survey::default(), IndexSet::new(), roots.to_vec());
        let mut resumes = false;
        while let Some(function) = pending.pop() {
            if !self.reaches(Node::Function(function)) || !seen.insert(function) {
                continue;
            }
            program.functions[function].body.exprs(&mut |expr| {
                survey.size += 1;
                match expr {
                    Expr::Call(call) => pending.push(call.function),
                    Expr::Apply(closure, _) if !self.dirt.is_own_continuation(*closure) => {
                        for performer in self.performers(*closure) {
                            survey.size += 1;
                            match performer {
                                Closure::Built(_, function) => pending.push(function),
                                Closure::Continuation(..) => resumes = true,
                            }
                        }
                    }
                    Expr::Handle(handle) if self.performs(expr) => {
                        survey.handlers.push(Handle::clone(handle))
                    }
                    _ => {}
                }
            });
        }
        (!resumes).then_some(survey)
    }
}

/// Chooses the first of the cases that is for the operation, and otherwise `forward`.
///
/// `run` is given the place of a case among them.
pub fn dispatch(
    program: &mut Program,
    perform: &Perform,
    cases: &[Case],
    forward: Block,
    run: &mut dyn FnMut(&mut Program, usize) -> Block,
) -> Block {
    let candidates = cases.iter().enumerate().filter(|(_, case)| case.op == perform.op);
    candidates.rfold(forward, |later, (place, case)| {
        match case.instance.same_instance(perform.instance) {
            Some(false) => later,
            Some(true) => run(program, place),
            None => {
                let this = run(program, place);
                Block::if_equal(program, case.instance, perform.instance, this, later)
            }
        }
    })
}
