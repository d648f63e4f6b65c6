//! Bindings, calls, branches, loops, recursion and resources.

use super::types::{Effect, Instances, Type, WORLD};
use super::{Feature, Generator, atom};

impl Generator<'_> {
    pub(super) fn binding(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let bound = self.ty(dirt, 1.0);
        let first = self.term(&bound, dirt, 0.45);
        let (pattern, rest) = self.arm(&bound, ty, dirt, 0.75);
        Some(format!("let {pattern} = {first} in\n{rest}"))
    }

    /// A call of an operation that the dirt allows, and its result type.
    pub(super) fn operation(&mut self, dirt: Instances) -> Option<(String, Type)> {
        let allowed = if self.mutate(12) { !0 } else { dirt };
        let callable =
            |ty: &Type| matches!(ty, Type::Instance(_, region) if region & !allowed == 0);
        let Some((instance, Type::Instance(effect, region))) = self.var(callable) else {
            return None;
        };
        self.features.note(self.called & !region != 0, Feature::SeveralInstances);
        self.called |= region;
        let mut operations = effect.operations();
        let (name, parameter, result) =
            operations.swap_remove(self.choices.below(operations.len()));
        let argument = if parameter == Type::Unit {
            "()".to_owned()
        } else {
            self.term(&parameter, dirt, 0.25)
        };
        let call = match name {
            "lookup" if self.choices.one_in(2) => format!("!{instance}"),
            "update" if self.choices.one_in(2) => format!("{instance} := {argument}"),
            _ => format!("{instance}#{name} {argument}"),
        };
        Some((call, result))
    }

    /// Calls an operation. If the dirt allows none, it installs a handler instead.
    pub(super) fn call(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let Some((call, result)) = self.operation(dirt) else { return self.handling(ty, dirt) };
        Some(match result {
            Type::Bool => format!(
                "if {call} then {}\nelse {}",
                self.term(ty, dirt, 0.5),
                self.term(ty, dirt, 0.5)
            ),
            Type::Empty if !self.choices.one_in(4) => {
                let test = self.term(&Type::Bool, dirt, 0.1);
                format!("if {test} then absurd ({call})\nelse {}", self.term(ty, dirt, 0.75))
            }
            _ => self.then(call, &result, ty, dirt),
        })
    }

    /// Applies a function in scope, under a handler for what the dirt does not allow.
    pub(super) fn application(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let callable = |ty: &Type| matches!(ty, Type::Function(parameter, _, latent) if latent & !dirt & WORLD == 0 && **parameter != Type::Empty);
        let (function, Type::Function(parameter, result, latent)) = self.var(callable)? else {
            return None;
        };
        let mut call = format!("{function} {}", self.term(&parameter, dirt, 0.25));
        if latent & !dirt != 0 && !self.mutate(4) {
            call =
                format!("handle {call} with{}", self.cases(&result, latent & !dirt, &result, dirt));
        }
        Some(self.then(call, &result, ty, dirt))
    }

    pub(super) fn conditional(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let test = self.nest(0.25, |g| atom(g.construction(&Type::Bool, dirt)));
        Some(format!(
            "if {test} then {}\nelse {}",
            self.term(ty, dirt, 0.5),
            self.term(ty, dirt, 0.5)
        ))
    }

    pub(super) fn printing(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        (dirt & WORLD != 0).then(|| match self.var(Type::is_data) {
            Some((var, _)) if !self.choices.one_in(3) => {
                format!("print {var};\n{}", self.term(ty, dirt, 0.9))
            }
            _ => format!("noted \"<{}>\" {}", self.name(""), self.term(ty, dirt, 0.9)),
        })
    }

    pub(super) fn looping(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::Loop);
        let text = if dirt & WORLD != 0 && self.choices.one_in(3) {
            let count = self.name("count");
            let (test, body) =
                (self.term(&Type::Bool, dirt, 0.2), self.term(&Type::Unit, dirt, 0.5));
            let test = format!("!{count} < 3 && ({test} || !{count} = 0)");
            format!("let {count} = ref 0 in while {test} do\nincr {count}; {body} done")
        } else {
            let last = format!("2 + {} mod 2", self.term(&Type::Int, dirt, 0.1));
            let range = if self.choices.one_in(3) {
                format!("{last} downto 1")
            } else {
                format!("1 to {last}")
            };
            let (counter, body) = self.arm(&Type::Int, &Type::Unit, dirt, 0.5);
            format!("for {counter} = {range} do\n{body} done")
        };
        Some(self.then(text, &Type::Unit, ty, dirt))
    }

    pub(super) fn recursion(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let latent = if self.choices.one_in(2) { dirt | self.some_instances() } else { dirt };
        let (definition, function, function_type) =
            self.nest(0.6, |g| g.recursive_function(latent));
        self.scope.push((function, function_type));
        let rest = self.nest(0.7, |g| g.application(ty, dirt))?;
        Some(format!("{definition} in\n{rest}"))
    }

    /// `let rec f n x = ...`, which counts `n` down, and `f` applied to a count.
    pub(super) fn recursive_function(&mut self, dirt: Instances) -> (String, String, Type) {
        self.features.insert(Feature::Recursion);
        let (parameter, result) = (self.ty(dirt, 0.05), self.data_type());
        let ty = Type::function(parameter.clone(), result.clone(), dirt);
        let names: Vec<_> = (0..=self.choices.below(5) / 4).map(|_| self.name("f")).collect();
        let mut definitions = Vec::new();
        for (name, callee) in names.iter().zip(names.iter().rev()) {
            definitions.push(self.nest(0.8, |g| {
                let (n, x) = (g.bind("n", Type::Int), g.pattern(&parameter));
                let base = g.term(&result, dirt, 0.3);
                let callee = format!("{callee} ({n} - 1)");
                let step = g.recursive_step(&callee, &parameter, &result, dirt);
                format!("{name} {n} {x} =\nif {n} <= 0 then {base}\nelse ({step})")
            }));
        }
        let count = if self.opaque {
            self.one_of(&["(zero + 1)", "(zero + 3)"])
        } else {
            self.one_of(&["1", "2", "4"])
        };
        (format!("let rec {}", definitions.join("\nand ")), format!("{} {count}", names[0]), ty)
    }

    fn recursive_step(
        &mut self,
        callee: &str,
        parameter: &Type,
        result: &Type,
        dirt: Instances,
    ) -> String {
        let before = if self.choices.one_in(2) {
            self.term(&Type::Unit, dirt, 0.4) + ";\n"
        } else {
            String::new()
        };
        let call = format!("{callee} {}", self.term(parameter, dirt, 0.4));
        let step = match self.choices.weighted(&[3, 3, 3, 1]) {
            0 => call,
            1 => self.then(call, result, result, dirt),
            2 => {
                self.features.insert(Feature::RecursionUnderHandler);
                let intercepted = self.members(dirt);
                let handled = self.choices.recent(intercepted).map_or(0, |member| member.2);
                format!("handle {call} with{}", self.cases(result, handled, result, dirt))
            }
            _ => {
                let function = Type::function(parameter.clone(), result.clone(), dirt);
                self.scope.push((callee.to_owned(), function));
                self.then(call, result, result, dirt)
            }
        };
        before + &atom(step)
    }

    /// Reads or writes a `ref`, after making one if none is in scope.
    pub(super) fn reference(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        if dirt & WORLD == 0 {
            return None;
        }
        self.features.insert(Feature::Ref);
        let Some((cell, Type::Ref(held))) = self.var(|ty| matches!(ty, Type::Ref(_))) else {
            let held = self.ty(dirt, 0.2);
            let (first, cell) =
                (self.term(&held, dirt, 0.2), self.bind("r", Type::Ref(held.clone().into())));
            let rest = self.term(ty, dirt, 0.9);
            let last = if held.is_data() { format!("print !{cell}; ") } else { String::new() };
            return Some(format!(
                "let {cell} = ref {first} in\nlet result = {rest} in {last}result"
            ));
        };
        Some(match self.choices.weighted(&[2, 3, u32::from(held.is_data())]) {
            0 => self.then(format!("!{cell}"), &held, ty, dirt),
            1 => {
                let (old, new) = self.arm(&held, &held, dirt, 0.3);
                self.then(format!("let {old} = !{cell} in {cell} := {new}"), &Type::Unit, ty, dirt)
            }
            _ => format!(
                "with state {cell} {} handle {}",
                self.term(&held, dirt, 0.1),
                self.term(ty, dirt, 0.8)
            ),
        })
    }

    pub(super) fn resource(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        if dirt & WORLD == 0 {
            return None;
        }
        self.features.insert(Feature::Resource);
        let effect = self.one_of(&[Effect::Reader, Effect::Coin, Effect::Writer, Effect::Cell]);
        let mut text = format!("new {} @ {} with", effect.name(), self.term(&Type::Int, dirt, 0.1));
        for (name, parameter, result) in effect.operations() {
            text += &self.nest(0.1, |g| {
                let (x, state) = (g.pattern(&parameter), g.bind("s", Type::Int));
                let (answer, change) = (g.term(&result, 0, 1.0), g.term(&Type::Int, 0, 1.0));
                format!("\noperation {name} {x} @ {state} -> ({answer}, {state} + {change})")
            });
        }
        let (instance, bit) = self.instance(effect);
        Some(format!("let {instance} = {text} end in\n{}", self.term(ty, dirt | bit, 0.9)))
    }
}
