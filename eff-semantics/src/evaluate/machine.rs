//! An abstract machine, for running whole programs.
//!
//! Its stack is on the heap and cut at each handler, so depth costs no native stack, tail calls
//! cost no memory, and an operation takes time only for the handlers that it passes.

use super::environment::{Environment, Globals};
use super::pattern::select;
use super::primitive::primitive;
use super::semantics::{Evaluated, Outcome, Semantics};
use super::world::{Stop, World, find_case};
use crate::data::{Data, Value, View};
use crate::shared::{Shared, deep};
use crate::terms::{
    Abstraction, Computation, Expression, Handler, OperationId, Place, Recursive, Term, VarId,
};

/// A value of the machine.
#[derive(Clone)]
pub enum Object<'t> {
    Data(Data<Object<'t>>),
    Closure(&'t Abstraction, Locals<'t>),
    /// The function at this index of a `let rec`, in the environment outside the group.
    Recursive(u32, &'t Shared<[Recursive]>, Locals<'t>),
    Generic(OperationId, Shared<Object<'t>>),
    Continuation(Shared<Stack<'t>>),
    Handler(Shared<Handling<'t>>),
}

type Locals<'t> = Environment<Object<'t>>;

/// A handler with the instances of its cases.
pub struct Handling<'t> {
    handler: &'t Handler,
    instances: Vec<Object<'t>>,
    locals: Locals<'t>,
}

/// The `let`s that wait for a value, innermost first.
type Frames<'t> = Option<Shared<Frame<'t>>>;

struct Frame<'t> {
    rest: &'t Abstraction,
    locals: Locals<'t>,
    place: Place,
    outer: Frames<'t>,
}

/// An evaluation context.
#[derive(Default)]
pub struct Stack<'t> {
    /// Outermost first, each with the frames between it and the one before.
    handlers: Vec<(Frames<'t>, Shared<Handling<'t>>)>,
    /// The frames inside the last handler.
    frames: Frames<'t>,
}

enum State<'t> {
    Evaluate(&'t Computation, Locals<'t>),
    Apply(Object<'t>, Object<'t>),
    Return(Object<'t>),
    Done(Outcome<Object<'t>, Stack<'t>>),
}

#[derive(Default)]
pub struct Machine<'t> {
    globals: Globals<Object<'t>>,
}

impl<'t> Machine<'t> {
    fn run(
        &self,
        mut state: State<'t>,
        mut stack: Stack<'t>,
        world: &mut World,
    ) -> Evaluated<'t, Self> {
        loop {
            let next = match state {
                State::Evaluate(c, locals) => self.computation(c, locals, &mut stack, world),
                State::Apply(function, argument) => stack.apply(function, argument, world),
                State::Return(value) => Ok(stack.give(value, world)),
                State::Done(outcome) => return Ok(outcome),
            };
            state = next.map_err(|stop| match stop {
                Stop::Fault { message, place } => {
                    Stop::Fault { message, place: place.or(world.place) }
                }
                other => other,
            })?;
        }
    }

    /// Goes on until the computation returns or applies something.
    fn computation(
        &self,
        mut c: &'t Computation,
        mut locals: Locals<'t>,
        stack: &mut Stack<'t>,
        world: &mut World,
    ) -> Result<State<'t>, Stop> {
        loop {
            let value = |e| self.expression(e, &locals);
            c = match c {
                Computation::Val(e) => return Ok(State::Return(value(e))),
                Computation::Apply(e1, e2, place) => {
                    world.place = place.or(world.place);
                    return Ok(State::Apply(value(e1), value(e2)));
                }
                Computation::Call(call) => {
                    stack.push(&call.continuation, locals.clone(), world);
                    return stack.call(
                        value(&call.instance),
                        call.operation,
                        value(&call.parameter),
                    );
                }
                Computation::Primitive(..) | Computation::New(_) => {
                    return self.immediate(c, &locals, world).map(State::Return);
                }
                Computation::Let(c1, rest) => match **c1 {
                    Computation::Val(_) | Computation::Primitive(..) => {
                        let value = self.immediate(c1, &locals, world)?;
                        locals = locals.bind(rest.var, value);
                        &rest.body
                    }
                    _ => {
                        stack.push(rest, locals.clone(), world);
                        c1
                    }
                },
                Computation::LetRec(group, body) => {
                    locals = bind_group(group, locals);
                    body
                }
                Computation::If(e, c1, c2) => match value(e) {
                    Object::Data(Data::Bool(truth)) => {
                        if truth {
                            c1
                        } else {
                            c2
                        }
                    }
                    _ => return Err(Stop::Stuck("the test of an `if` is no boolean")),
                },
                Computation::Match(e, arms, place) => {
                    let subject = value(e);
                    let (pattern, body) = select(arms, &subject, *place)?;
                    locals = locals.bind_pattern(pattern, &subject);
                    body
                }
                Computation::With(e, body) => {
                    let Object::Handler(handling) = value(e) else {
                        return Err(Stop::Stuck("what handles is no handler"));
                    };
                    if let Some(finally) = &handling.handler.finally {
                        stack.push(finally, handling.locals.clone(), world);
                    }
                    stack.handlers.push((stack.frames.take(), handling));
                    body
                }
                Computation::Absurd(..) => return Err(Stop::Stuck("`empty` has a value")),
            };
        }
    }

    /// The value of a computation that needs no stack.
    fn immediate(
        &self,
        c: &'t Computation,
        locals: &Locals<'t>,
        world: &mut World,
    ) -> Result<Object<'t>, Stop> {
        let value = |e| self.expression(e, locals);
        match c {
            Computation::Val(e) => Ok(value(e)),
            Computation::Primitive(p, es, place) => match &es[..] {
                [e1, e2] => primitive(*p, &[value(e1), value(e2)], *place, world),
                _ => primitive(*p, &es.iter().map(value).collect::<Vec<_>>(), *place, world),
            },
            Computation::New(new) => {
                world.fresh_instance(new, new.resource.as_ref().map(|resource| resource.map(value)))
            }
            _ => unreachable!("the computation needs a stack"),
        }
    }

    fn expression(&self, e: &'t Expression, locals: &Locals<'t>) -> Object<'t> {
        let value = |e| deep(|| self.expression(e, locals));
        match e {
            Expression::Var(var) => locals.get(*var, &self.globals).clone(),
            Expression::Data(data) | Expression::Closed(data) => data.map(value).into(),
            Expression::Succ(e) => match value(e) {
                Object::Data(Data::Nat(n)) => Data::Nat(n.saturating_add(1)).into(),
                ill_typed => ill_typed,
            },
            Expression::Function(function) => {
                Object::Closure(&function.abstraction, locals.clone())
            }
            Expression::Generic(e, operation) => Object::Generic(*operation, Shared::new(value(e))),
            Expression::Handler(handler) => {
                let instances = handler.cases.iter().map(|case| value(&case.instance)).collect();
                Object::Handler(Shared::new(Handling {
                    handler,
                    instances,
                    locals: locals.clone(),
                }))
            }
        }
    }
}

fn bind_group<'t>(group: &'t Shared<[Recursive]>, outside: Locals<'t>) -> Locals<'t> {
    (0..).zip(group.iter()).fold(outside.clone(), |locals, (index, function)| {
        locals.bind(Some(function.name), Object::Recursive(index, group, outside.clone()))
    })
}

fn enter<'t>(abstraction: &'t Abstraction, locals: Locals<'t>, value: Object<'t>) -> State<'t> {
    State::Evaluate(&abstraction.body, locals.bind(abstraction.var, value))
}

impl<'t> Stack<'t> {
    fn push(&mut self, rest: &'t Abstraction, locals: Locals<'t>, world: &World) {
        let outer = self.frames.take();
        self.frames = Some(Shared::new(Frame { rest, locals, place: world.place, outer }));
    }

    /// Returns `value` to the innermost frame or handler.
    fn give(&mut self, value: Object<'t>, world: &mut World) -> State<'t> {
        if let Some(frame) = self.frames.take() {
            self.frames = frame.outer.clone();
            world.place = frame.place;
            enter(frame.rest, frame.locals.clone(), value)
        } else if let Some((frames, handling)) = self.handlers.pop() {
            self.frames = frames;
            enter(&handling.handler.value, handling.locals.clone(), value)
        } else {
            State::Done(Outcome::Value(value))
        }
    }

    fn apply(
        &mut self,
        function: Object<'t>,
        argument: Object<'t>,
        world: &mut World,
    ) -> Result<State<'t>, Stop> {
        world.burn()?;
        match function {
            Object::Closure(abstraction, locals) => Ok(enter(abstraction, locals, argument)),
            Object::Recursive(index, group, outside) => {
                let abstraction = &group[index as usize].abstraction;
                Ok(enter(abstraction, bind_group(group, outside), argument))
            }
            Object::Generic(operation, instance) => {
                self.call((*instance).clone(), operation, argument)
            }
            Object::Continuation(captured) => {
                // A captured stack starts with its handler, and has no frames outside it.
                let start = self.handlers.len();
                self.handlers.extend_from_slice(&captured.handlers);
                self.handlers[start].0 =
                    std::mem::replace(&mut self.frames, captured.frames.clone());
                Ok(State::Return(argument))
            }
            Object::Data(_) | Object::Handler(_) => {
                Err(Stop::Stuck("what is applied is no function"))
            }
        }
    }

    /// Cuts the stack at the innermost handler with a case for the call, and enters that case.
    fn call(
        &mut self,
        instance: Object<'t>,
        operation: OperationId,
        parameter: Object<'t>,
    ) -> Result<State<'t>, Stop> {
        for (index, (_, handling)) in self.handlers.iter().enumerate().rev() {
            let cases = handling.handler.cases.iter().zip(&handling.instances);
            if let Some(case) = find_case(cases, (&instance, operation, &parameter))? {
                let locals = handling.locals.clone().bind_pattern(&case.parameter, &parameter);
                let mut handlers: Vec<_> = self.handlers.drain(index..).collect();
                let frames = std::mem::replace(&mut self.frames, handlers[0].0.take());
                let k = Object::Continuation(Shared::new(Stack { handlers, frames }));
                return Ok(State::Evaluate(&case.body, locals.bind(case.continuation, k)));
            }
        }
        let continuation = std::mem::take(self);
        Ok(State::Done(Outcome::Call { instance, operation, parameter, continuation }))
    }
}

impl<'t> Semantics<'t> for Machine<'t> {
    type Value = Object<'t>;
    type Continuation = Stack<'t>;

    fn define(&mut self, var: VarId, value: Object<'t>) {
        let value = match value {
            // Its group is global from now on, and need not be bound again at each call.
            Object::Recursive(index, group, outside) if group[index as usize].name == var => {
                Object::Closure(&group[index as usize].abstraction, outside)
            }
            other => other,
        };
        self.globals.define(var, value);
    }

    fn evaluate(&self, term: &'t Term, world: &mut World) -> Evaluated<'t, Self> {
        self.run(State::Evaluate(term, Locals::EMPTY), Stack::default(), world)
    }

    fn apply(
        &self,
        f: &Object<'t>,
        argument: Object<'t>,
        world: &mut World,
    ) -> Evaluated<'t, Self> {
        self.run(State::Apply(f.clone(), argument), Stack::default(), world)
    }

    fn resume(&self, k: &Stack<'t>, answer: Object<'t>, world: &mut World) -> Evaluated<'t, Self> {
        let stack = Stack { handlers: k.handlers.clone(), frames: k.frames.clone() };
        self.run(State::Return(answer), stack, world)
    }
}

impl From<Data<Self>> for Object<'_> {
    fn from(data: Data<Self>) -> Self {
        Self::Data(data)
    }
}

impl Value for Object<'_> {
    fn view(&self) -> View<'_, Self> {
        match self {
            Self::Data(data) => View::Data(data),
            Self::Handler(_) => View::Handler,
            _ => View::Function,
        }
    }
}
