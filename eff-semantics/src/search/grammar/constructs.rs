//! The steps that start something new: references, functions, data and loops.

use super::scope::Origin;
use super::types::Type;
use super::{Generator, Step};
use crate::search::term::{Term, form, word};

impl Generator<'_> {
    pub(super) fn construct(&mut self, goal: &Type) -> Step {
        let has_ref = self.scope.has(|ty| matches!(ty, Type::Ref(_)));
        let has_bell = self.scope.has(|ty| *ty == Type::Bell);

        choose!(self,
            if has_ref { 2 } else { 4 } => self.reference(),
            15 => self.service(3, Self::function),
            8 => self.service(1, Self::recursive_function),
            4 => self.helper(),
            6 => self.service(3, Self::local_port),
            2 => self.forking(),
            if has_bell { 4 } else { 0 } => self.guarded(goal),
            2 => Step::unit(self.repeated(|this| this.block(&Type::Unit))),
            2 => self.datum(),
            1 => self.branch(goal),
        )
    }

    /// Starts `construct`, which with the odds `weight` to 2 leaves the bells to its users.
    fn service(&mut self, weight: u32, construct: fn(&mut Self) -> Step) -> Step {
        let outer = self.is_in_service;
        self.is_in_service = outer || choose!(self, weight => true, 2 => false);
        let step = construct(self);
        self.is_in_service = outer;
        step
    }

    pub(super) fn reference(&mut self) -> Step {
        let content = choose!(self, 15 => self.message(), 1 => self.function_type());
        Step::new(form("ref $", [self.value(&content)]), &Type::Ref(content.into()))
    }

    /// Some data, or a port with a resource.
    fn datum(&mut self) -> Step {
        let ty = choose!(self, 1 => self.carrier(2), 1 => self.port_type());
        Step::new(self.built(&ty), &ty)
    }

    /// Only one branch gives the value, but the checker merges the types of both.
    fn branch(&mut self, goal: &Type) -> Step {
        let ty = self.inner_goal(goal);
        let text = choose!(self,
            2 => "if true then $ else $",
            2 => "if false then $ else $",
            1 => "(match (false, $, $) with (true, it, _) | (_, _, it) -> it)",
            1 => "(match () with () when (ignore $; false) -> failwith \"never\" | () -> $)",
        );
        Step::new(form(text, [self.block(&ty), self.block(&ty)]), &ty)
    }

    /// Runs a computation of `unit` twice.
    pub(super) fn repeated(&mut self, body: impl FnOnce(&mut Self) -> Term) -> Term {
        let text = choose!(self,
            6 => "for _ = 1 to 2 do % done",
            1 => "twice (fun () -> %) ()",
            1 => "iter (fun () -> %) [(); ()]",
        );
        form(text, [body(self)])
    }

    fn function_type(&mut self) -> Type {
        Type::function(self.parameter_type(), self.result_type(2))
    }

    fn function(&mut self) -> Step {
        let (from, to) = (self.parameter_type(), self.result_type(2));
        let function = self.lambda(&from, &to);
        Step::new(self.alias(function), &Type::function(from, to))
    }

    /// A function as it is, which `let` generalises, or as the result of a computation.
    fn alias(&mut self, function: Term) -> Term {
        choose!(self,
            6 => form("id $", [function]),
            3 => function,
            1 => form("apply $", [function]),
        )
    }

    /// A function that calls itself, by `let rec` or through `fix`. A list counts the levels.
    fn recursive_function(&mut self) -> Step {
        let (from, to) = (self.parameter_type(), self.result_type(2));
        let ty = Type::function(from.clone(), to.clone());
        let [function, counter, rest] = ['f', 'n', 'n'].map(|stem| self.scope.fresh(stem));
        let base = self.value(&to);
        let start = self.scope.bindings.len();
        let again = form("% $", [Term::Var(function), Term::Var(rest)]);
        self.scope.assume(again, ty.clone(), Origin::Itself);
        let parameter = self.scope.bind(from, Origin::Received);
        let parts = [Term::Var(counter), base, Term::Binder(rest), self.block_from(start, &to)];
        let body = form("match % with [] -> % | _ :: $ -> %", parts);
        let curried =
            form("fun $ -> %", [Term::Binder(counter), form("fun $ -> %", [parameter, body])]);
        let started = |function| form("% [(); ()]", [function]);
        let term = choose!(self,
            6 => {
                let started = started(Term::Var(function));
                form("let rec $ = % in %", [Term::Binder(function), curried, started])
            },
            1 => started(form("fix (fun $ -> %)", [Term::Binder(function), curried])),
        );
        Step::new(term, &ty)
    }

    /// A polymorphic function of the library, which is to be used at one skeleton.
    fn helper(&mut self) -> Step {
        let (a, b) = (self.message(), self.result_type(1));
        let callback = Type::function(a.clone(), b.clone());
        let consumer = Type::function(a.clone(), Type::Unit);
        let (name, from, to) = choose!(self,
            5 => {
                self.spent.bells += 1;
                ("with_bell", Type::function(Type::Bell, b.clone()), b)
            },
            3 => {
                self.spent.bells += 1;
                let producer = Type::function(consumer.clone(), Type::Unit);
                ("each", producer, Type::function(consumer, Type::Unit))
            },
            1 => ("twice", callback.clone(), callback),
            1 => ("swap", Type::Ref(a.clone().into()), Type::function(a.clone(), a)),
            1 => ("mint", Type::Unit, Type::Bell),
        );
        Step::new(self.alias(word(name)), &Type::function(from, to))
    }
}
