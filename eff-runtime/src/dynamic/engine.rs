//! Runs hand-built computations on the machine, with their types erased.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;

use super::unhandled::Unhandled;
use crate::compiled::local::Shared;
use crate::compiled::machine::{self, Depth, Machine, Operation, Program};
use crate::compiled::{Pointer, fault, stack};

pub type Value = Box<dyn Any>;
pub type Captured = machine::Continuation<Engine>;

/// Closures sit behind [`Shared`], so that dropping a chain of them does not overflow the stack.
pub type Function = Shared<Box<dyn Fn(Value) -> Term>>;
pub type Case = Shared<Box<dyn Fn(Value, Captured) -> Term>>;

/// A computation. It is flat, so neither running nor dropping it recurses.
pub struct Term {
    pub start: Start,
    /// What surrounds the start, innermost first.
    pub around: Vec<Around>,
}

pub enum Start {
    Value(Value),
    Call { operation: Operation, parameter: Value, unhandled: Unhandled },
    Resume(Captured, Value),
}

pub enum Around {
    Then(Function),
    Handler(Rc<Table>),
}

pub struct Table {
    pub value_case: Function,
    pub cases: Vec<(Operation, Case)>,
}

impl Table {
    fn case(&self, operation: Operation) -> Option<&Case> {
        self.cases.iter().find(|(taken, _)| *taken == operation).map(|(_, case)| case)
    }
}

pub fn function<A: 'static>(body: impl Fn(A) -> Term + 'static) -> Function {
    Shared::new(Box::new(move |value| body(unbox(value))))
}

/// The public types see to it that a value is read at the type at which it was boxed.
pub fn unbox<T: 'static>(value: Value) -> T {
    *value.downcast().unwrap_or_else(|_| fault::impossible())
}

#[derive(Clone)]
pub enum Engine {}

#[derive(Clone)]
pub enum Frame {
    /// Receives a [`Term`], and evaluates it.
    Evaluate,
    Apply(Function),
    /// Receives the continuation of the pending call.
    Case(Case),
    Return,
}

#[derive(Default)]
pub struct Context {
    machine: Machine<Engine>,
    /// The parameter of the call whose continuation is being captured.
    parameter: Option<Value>,
    unhandled: Option<Unhandled>,
}

/// The handler with no cases that [`run`] installs first.
const TOP: Depth = 0;

pub fn run(term: Term) -> Result<Value, Unhandled> {
    stack::enter(|| {
        let mut context = Context::default();
        context.machine.install(None, Frame::Return, Frame::Evaluate, Box::new(term));
        let value = fault::present(machine::drive::<Engine>(&mut context));
        context.unhandled.map_or(Ok(value), Err)
    })
}

impl Context {
    /// Evaluates to a value, or until the machine is needed.
    fn evaluate(&mut self, mut term: Term) -> Option<Value> {
        // Outermost first. These become frames only if the machine is needed.
        let mut waiting = Vec::new();
        loop {
            match (term.around.pop(), term) {
                (Some(Around::Then(function)), inner) => {
                    waiting.push(function);
                    term = inner;
                }
                (Some(Around::Handler(table)), body) => {
                    let value_case = Frame::Apply(table.value_case.clone());
                    self.machine.install(Some(table), value_case, Frame::Evaluate, Box::new(body));
                    break;
                }
                (None, Term { start: Start::Value(value), .. }) => match waiting.pop() {
                    Some(function) => term = function(value),
                    None => return Some(value),
                },
                (None, Term { start: Start::Call { operation, parameter, unhandled }, .. }) => {
                    self.call(operation, parameter, unhandled);
                    break;
                }
                (None, Term { start: Start::Resume(continuation, value), .. }) => {
                    self.machine.resume(continuation, value);
                    break;
                }
            }
        }
        while let Some(function) = waiting.pop() {
            self.machine.save_frame(Frame::Apply(function));
        }
        None
    }

    fn call(&mut self, operation: Operation, parameter: Value, unhandled: Unhandled) {
        let found = self.machine.find(operation).and_then(|depth| {
            Some((depth, self.machine.handler(depth).as_ref()?.case(operation)?.clone()))
        });
        if let Some((depth, case)) = found {
            self.parameter = Some(parameter);
            self.machine.capture(depth, Frame::Case(case));
        } else {
            self.unhandled = Some(unhandled);
            self.machine.capture(TOP, Frame::Return);
        }
    }
}

impl Program for Engine {
    type Value = Value;
    type Frame = Frame;
    type Handler = Option<Rc<Table>>;
    type Pointer<T> = Shared<T>;
    type Context<'host> = Context;

    const PAUSES: bool = false;
    const FRAMES: usize = 0;

    fn machine(context: &mut Context) -> &mut Machine<Self> {
        &mut context.machine
    }

    fn takes(handler: &Self::Handler, operation: Operation) -> bool {
        handler.as_ref().is_some_and(|table| table.case(operation).is_some())
    }

    fn run(context: &mut Context, frame: Frame, value: Value) -> Option<Value> {
        let term = match frame {
            Frame::Evaluate => unbox(value),
            Frame::Apply(function) => function(value),
            Frame::Case(case) => {
                let parameter = context.parameter.take().unwrap_or_else(|| fault::impossible());
                case(parameter, unbox(value))
            }
            Frame::Return => return Some(value),
        };
        context.evaluate(term)
    }

    fn continuation(continuation: Captured) -> Value {
        Box::new(continuation)
    }
}
