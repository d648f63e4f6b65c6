//! Instances that are local, passed to functions, or chosen at run time.

use super::types::{Effect, Instances, Type};
use super::{Feature, Generator};

impl Generator<'_> {
    pub(super) fn wide_region(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let members = self.members(!0);
        let (first, effect, one) = self.choices.recent(members.clone())?;
        let (second, _, other) =
            members.into_iter().find(|member| member.1 == effect && member.2 != one)?;
        self.features.insert(Feature::WideRegion);
        let test = self.term(&Type::Bool, dirt, 0.1);
        let name = self.bind("either", Type::Instance(effect, one | other));
        let body = self.handled(one | other, ty, dirt);
        Some(format!("let {name} = if {test} then {first} else {second} in\n{body}"))
    }

    pub(super) fn local_instance(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::LocalNew);
        let effect = self.effect();
        let (name, bit) = self.instance(effect);
        let body = match effect {
            Effect::Cell if self.choices.one_in(2) => {
                let first = self.term(&Type::Int, dirt, 0.1);
                format!("with state {name} {first} handle {}", self.inside(ty, dirt | bit, 0.8))
            }
            _ => self.handled(bit, ty, dirt),
        };
        Some(format!("let {name} = new {} in\n{body}", effect.name()))
    }

    /// A function that handles the instance that it is given, applied to two instances.
    pub(super) fn instance_function(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::InstanceParameter);
        let members = self.members(!0);
        let (first, effect, _) = self.choices.recent(members)?;
        let (name, result) = (self.name("f"), self.data_type());
        let (parameter, body) = self.nest(0.6, |g| {
            let (parameter, bit) = g.instance(effect);
            (parameter, g.handled(bit, &result, dirt))
        });
        let wide = self.mutate(2);
        let suits = |ty: &Type| matches!(ty, Type::Instance(found, region) if *found == effect && (wide || region.count_ones() == 1));
        let calls = format!("({name} {first}, {name} {})", self.var(suits)?.0);
        let rest = self.then(calls, &Type::pair(result.clone(), result), ty, dirt);
        Some(format!("let {name} {parameter} = ({body}) in\n{rest}"))
    }

    /// Recursion that makes an instance at each level. In a mutant, one level may reach the next
    /// with its instance, from outside its own handler.
    pub(super) fn instance_recursion(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::LocalNew);
        self.features.insert(Feature::RecursionUnderHandler);
        let (name, callback) = (self.name("f"), Type::function(Type::Unit, Type::Int, dirt));
        let definition = self.nest(0.6, |g| {
            let (n, earlier) = (g.bind("n", Type::Int), g.bind("earlier", callback.clone()));
            let (instance, bit) = g.instance(Effect::Reader);
            let cases = g.cases(&Type::Int, bit, &Type::Int, dirt);
            let own = format!("{earlier} () + {}", g.inside(&Type::Int, dirt | bit, 0.5));
            let leak = format!("{name} ({n} - 1) (fun () -> {instance}#ask ())");
            let body = match (g.mutate(2), g.choices.one_in(2)) {
                (true, true) => format!("if {n} > 0 then {leak} else handle {own} with{cases}"),
                (true, false) => format!("handle (if {n} > 0 then {leak} else {own}) with{cases}"),
                _ => format!(
                    "handle {own} + (if {n} > 0 then {name} ({n} - 1) {earlier} else 0) with{cases}"
                ),
            };
            format!("let rec {name} {n} {earlier} = (let {instance} = new reader in\n{body})")
        });
        let call = format!("{name} 2 {}", self.term(&callback, dirt, 0.2));
        Some(format!("{definition} in\n{}", self.then(call, &Type::Int, ty, dirt)))
    }
}
