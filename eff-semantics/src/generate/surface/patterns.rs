//! Guards and or-patterns.

use super::types::{Instances, Type};
use super::{Feature, Generator, atom};

impl Generator<'_> {
    /// ` when ...`, which may call operations.
    pub(super) fn guard(&mut self, dirt: Instances) -> String {
        self.features.insert(Feature::Guard);
        let test = self.nest(0.3, |g| match g.choices.one_in(2) {
            true => g.call(&Type::Bool, dirt).unwrap_or_else(|| g.leaf(&Type::Bool, dirt)),
            false => g.construction(&Type::Bool, dirt),
        });
        format!(" when {}", atom(test))
    }

    /// A variable of any type that an or-pattern binds to one of two values.
    pub(super) fn either(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::OrPattern);
        let bound = self.ty(dirt, 1.0);
        let parts = [&Type::Bool, &bound, &bound].map(|ty| self.term(ty, dirt, 0.2)).join(", ");
        let x = self.bind("x", bound);
        let rest = self.term(ty, dirt, 0.75);
        Some(format!("let (true, {x}, _) | (_, _, {x}) = ({parts}) in\n{rest}"))
    }

    /// A match whose arms overlap, have alternatives at any depth, and may have guards.
    pub(super) fn choosing(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let maybe = Type::Option(Type::Int.into());
        let matched = Type::pair(Type::pair(Type::Int, Type::Shape), Type::pair(maybe, Type::Int));
        let subject = self.nest(0.3, |g| atom(g.construction(&matched, dirt)));
        let mut text = format!("match {subject} with");
        for _ in 0..2 + self.choices.below(4) {
            text += &self.nest(0.25, |g| {
                let var = g.bind("x", Type::Int);
                let pattern = g.refutable(&matched, Some(&var), 3);
                let guard = if g.choices.one_in(3) { g.guard(dirt) } else { String::new() };
                format!("\n| {pattern}{guard} -> {}", atom(g.then(var, &Type::Int, ty, dirt)))
            });
        }
        Some(format!("{text}\n| _ -> {}", self.term(ty, dirt, 0.2)))
    }

    /// A pattern that binds just `var`, an integer, with at most so many `|` around any part.
    fn refutable(&mut self, ty: &Type, var: Option<&str>, choices: usize) -> String {
        if choices > 0 && self.choices.one_in(4) {
            self.features.insert(Feature::OrPattern);
            let [first, second] = [(); 2].map(|()| self.refutable(ty, var, choices - 1));
            return format!("({first} | {second})");
        }
        match (ty, var) {
            (_, None) if !self.choices.one_in(2) => "_".into(),
            (Type::Int, Some(var)) => var.into(),
            (Type::Int, None) => self.one_of(&["0", "1", "(0 | 2 | 3)", "(1 | 5 | 7 | 10)"]).into(),
            (Type::Option(_), None) if self.choices.one_in(2) => "None".into(),
            (Type::Option(item), _) => format!("(Some {})", self.refutable(item, var, choices)),
            (Type::Pair(first, second), _) => {
                let (left, right) = if self.choices.one_in(2) { (None, var) } else { (var, None) };
                let left = self.refutable(first, left, choices);
                format!("({left}, {})", self.refutable(second, right, choices))
            }
            (_, None) => self.one_of(&["Dot", "(Tag _)", "(Ring (_, Dot))"]).into(),
            _ => format!("(Ring ({}, _))", self.refutable(&Type::Int, var, choices)),
        }
    }
}
