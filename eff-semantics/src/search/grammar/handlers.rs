//! The steps that make instances and handle them.

use super::scope::{Level, Origin};
use super::types::Type;
use super::{Generator, Step};
use crate::search::term::{Term, form, word};

impl Generator<'_> {
    /// A new bell, mostly with a handler and in a place that runs more than once.
    pub(super) fn local_bell(&mut self, goal: &Type) -> Step {
        self.spent.bells += 1;
        let may_repeat = self.scope.bindings.iter().any(|each| each.origin == Origin::Itself);
        choose!(self,
            if may_repeat { 4 } else { 12 } => {
                Step::unit(self.repeated(|this| this.handled_bell(&Type::Unit)))
            },
            if self.depth > 0 { 7 } else { 2 } => {
                let ty = self.inner_goal(goal);
                Step::new(self.handled_bell(&ty), &ty)
            },
            1 => Step { term: self.new_bell(), ty: Type::Bell, origin: Origin::Made },
        )
    }

    fn new_bell(&mut self) -> Term {
        choose!(self,
            12 => word("new bell"),
            2 => word("mint ()"),
            1 => form("ring_then $ mint", [self.value(&Type::Bell)]),
        )
    }

    fn handled_bell(&mut self, goal: &Type) -> Term {
        let (made, level) = (self.new_bell(), self.scope.bindings.len());
        let bell = self.scope.bind(Type::Bell, Origin::Made);
        let body = choose!(self,
            12 => self.under_handler(level, goal),
            1 => self.block(goal),
        );
        self.scope.bindings.truncate(level);
        form("let $ = % in %", [bell, made, body])
    }

    /// A block in which ringing a certain bell returns twice.
    pub(super) fn forking(&mut self) -> Step {
        let start = self.scope.bindings.len();
        let binder = self.scope.bind(Type::Bell, Origin::Computed);
        let parts = [self.scope.bindings[start].term.clone(), self.block_from(start, &Type::Unit)];
        let body = form("with echo $ handle %", parts);
        Step::unit(form("let $ = % in %", [binder, word("new bell"), body]))
    }

    /// A block under a handler for some bell in scope.
    pub(super) fn guarded(&mut self, goal: &Type) -> Step {
        let ty = self.inner_goal(goal);
        let level = self.variable(|ty| *ty == Type::Bell);
        Step::new(self.under_handler(level, &ty), &ty)
    }

    fn under_handler(&mut self, bell: Level, goal: &Type) -> Term {
        let handler = self.bell_handler(self.scope.bindings[bell].term.clone(), goal);
        form("with % handle %", [handler, self.block(goal)])
    }

    /// A handler for `bell` from `answer` to `answer`.
    pub(super) fn bell_handler(&mut self, bell: Term, answer: &Type) -> Term {
        choose!(self,
            12 => form("quiet $", [bell]),
            if *answer == Type::Unit { 2 } else { 0 } => form("echo $", [bell]),
            1 => form("handler $#ring () _ -> %", [bell, self.value(answer)]),
            2 => {
                let continuation = Type::function(Type::Unit, answer.clone());
                let ([k], case) = self.block_under([&continuation], Origin::Captured, answer);
                form("handler $#ring () $ -> %", [bell, k, case])
            },
        )
    }

    /// A new port, and a block that sends on it under a handler.
    pub(super) fn local_port(&mut self) -> Step {
        let sent = choose!(self, 6 => Type::Unit, 3 => self.message(), 1 => self.lent_type());
        let reply = choose!(self, 6 => self.message(), 3 => Type::Unit, 1 => self.parameter_type());
        let value = self.message_or_unit(3, 2);
        let answer = choose!(self,
            4 => Type::Step(reply.clone().into(), value.clone().into()),
            3 => value.clone(),
            2 => Type::function(reply.clone(), value.clone()),
            1 => self.result_type(1),
        );
        let start = self.scope.bindings.len();
        let ty = Type::Port(sent.clone().into(), reply.clone().into());
        let binder = self.scope.bind(ty, Origin::Made);
        let port = self.scope.bindings[start].term.clone();
        let body = self.block_from(start, &value);

        let ([result], returned) = self.block_under([&value], Origin::Computed, &answer);
        let x = self.scope.bind(sent, Origin::Computed);
        let k = self.scope.bind(Type::function(reply, answer.clone()), Origin::Captured);
        let case = self.block_from(start, &answer);
        let cases = form("val $ -> % | $#send $ $ -> %", [result, returned, port, x, k, case]);
        let handled = choose!(self,
            6 => form("handle % with %", [body, cases]),
            1 => form("with id (handler %) handle %", [cases, body]),
            1 => {
                let ([last], finally) = self.block_under([&answer], Origin::Computed, &answer);
                form("with id (handler finally $ -> % | %) handle %", [last, finally, cases, body])
            },
        );
        Step::new(form("let $ = % in %", [binder, word("new port"), handled]), &answer)
    }
}
