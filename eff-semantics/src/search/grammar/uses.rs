//! The steps that use a variable: one way or a few for each type.

use super::scope::{Level, Origin};
use super::types::Type;
use super::{Generator, Step};
use crate::search::term::{Term, form, word};

impl Generator<'_> {
    pub(super) fn use_of(&mut self, level: Level) -> Step {
        let (subject, ty) = (self.scope.take(level), self.scope.bindings[level].ty.clone());
        match &ty {
            Type::Unit => Step::unit(subject),
            Type::Bell => Step::unit(form("$#ring ()", [subject])),
            Type::Purse => Step::new(form("$.held", [subject]), &Type::Bell),
            Type::Box(item) => Step::new(form("$.item", [subject]), item),
            Type::Handler => {
                Step::unit(form("with % handle %", [subject, self.block(&Type::Unit)]))
            }
            Type::Ref(content) => self.access(subject, content),
            Type::Function(from, to) => {
                self.idioms.enter_call(&self.scope.bindings[level], self.scope.own_bell());
                let argument = self.value(from);
                self.idioms.leave_call();
                let call = form("% $", [subject, argument]);
                let is_again = self.scope.bindings[level].uses > 1;
                choose!(self,
                    8 => Step::new(call, to),
                    if **to == Type::Unit { 0 } else if is_again { 12 } else { 1 } => {
                        Step::unit(form("ignore $", [call]))
                    },
                )
            }
            Type::Port(sent, reply) => {
                let call = form("$#send $", [subject, self.value(sent)]);
                Step { origin: Origin::Received, ..Step::new(call, reply) }
            }
            Type::Option(item) => {
                let ([x], body) = self.arm([item]);
                Step::unit(form("match % with None -> () | Some $ -> %", [subject, x, body]))
            }
            Type::List(item) => {
                let ([x], body) = self.arm([item]);
                Step::unit(form("iter (fun $ -> %) $", [x, body, subject]))
            }
            Type::Pair(first, second) => {
                let ([x, y], body) = self.arm([first, second]);
                Step::unit(form("match % with ($, $) -> %", [subject, x, y, body]))
            }
            Type::Later => {
                let (next, body) = self.resumption(Type::function(Type::Unit, Type::Later));
                Step::unit(form("match % with Never -> () | Later $ -> %", [subject, next, body]))
            }
            Type::Step(input, output) => {
                let ([x], done) = self.arm([output]);
                let (k, paused) = self.resumption(Type::Function(input.clone(), ty.clone().into()));
                let parts = [subject, x, done, k, paused];
                Step::unit(form("match % with Done $ -> % | Paused $ -> %", parts))
            }
        }
    }

    fn access(&mut self, reference: Term, content: &Type) -> Step {
        choose!(self,
            8 => Step::new(form("swap $ $", [reference, self.value(content)]), content),
            2 => {
                let old = self.scope.fresh(content.stem());
                let write = form("$ := $", [reference.clone(), self.value(content)]);
                let parts = [Term::Binder(old), reference, form("%; %", [write, Term::Var(old)])];
                Step::new(form("let $ = !$ in %", parts), content)
            },
            1 => Step::unit(form("$ := $", [reference, self.value(content)])),
            1 => Step::new(form("! $", [reference]), content),
        )
    }

    fn arm<const N: usize>(&mut self, types: [&Type; N]) -> ([Term; N], Term) {
        self.block_under(types, Origin::Computed, &Type::Unit)
    }

    /// An arm that binds the function in a recursive variant. Using that gives another such
    /// variant, so an arm inside one of its own kind is mostly empty.
    fn resumption(&mut self, function: Type) -> (Term, Term) {
        let is_nested = self.scope.has(|ty| *ty == function);
        choose!(self,
            if is_nested { 4 } else { 0 } => (word("_"), word("()")),
            1 => {
                let ([binder], body) = self.arm([&function]);
                (binder, body)
            },
        )
    }
}
