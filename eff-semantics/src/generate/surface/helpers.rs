//! Uses of polymorphic functions and handlers, from the prelude and from the library.

use super::types::{Effect, Instances, Type};
use super::{Feature, Generator};

impl Generator<'_> {
    pub(super) fn higher_order(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::Polymorphism);
        let (a, b) = (self.ty(dirt, 0.1), self.data_type());
        let arrow = |from: &Type, to: &Type| Type::function(from.clone(), to.clone(), dirt);
        let (name, parameters, result) = match self.choices.below(10) {
            0 => ("apply_to", vec![a.clone(), arrow(&a, &b)], b),
            1 => ("map", vec![arrow(&a, &b), a.list()], b.list()),
            2 => ("fold_left", vec![arrow(&b, &arrow(&a, &b)), b.clone(), a.list()], b),
            3 => ("fold_right", vec![arrow(&b, &arrow(&a, &a)), b.list(), a.clone()], a),
            4 => ("iter", vec![arrow(&b, &Type::Unit), b.list()], Type::Unit),
            5 => ("filter", vec![arrow(&b, &Type::Bool), b.list()], b.list()),
            6 => ("twice", vec![arrow(&a, &a)], arrow(&a, &a)),
            7 => ("repeat 3", vec![arrow(&a, &a), a.clone()], a),
            8 => ("compose", vec![arrow(&b, &b), arrow(&a, &b)], arrow(&a, &b)),
            _ => {
                self.features.insert(Feature::LocalNew);
                let (exit, (pattern, body)) =
                    (self.name("exit"), self.arm(&Type::Int, &b, dirt, 0.4));
                let (test, result) = (self.term(&Type::Bool, dirt, 0.2), self.term(&b, dirt, 0.2));
                let first = format!("if {test} then {exit} {result} else 1");
                let call = format!("escapable (fun {exit} -> let {pattern} = {first} in {body})");
                return Some(self.then(call, &b, ty, dirt));
            }
        };
        let call = parameters
            .iter()
            .fold(name.to_owned(), |call, ty| call + " " + &self.term(ty, dirt, 0.35));
        Some(self.then(call, &result, ty, dirt))
    }

    pub(super) fn library_handler(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let members = self.members(!0);
        let (instance, effect, bit) = self.choices.recent(members)?;
        if effect == Effect::Server {
            return None;
        }
        self.features.insert(Feature::Polymorphism);
        let inner = self.data_type();
        let body = self.inside(&inner, dirt | bit, 0.7);
        let (call, result) = match effect {
            Effect::Coin => {
                self.features.insert(Feature::ResumedTwice);
                (format!("with every {instance} handle {body}"), inner.list())
            }
            Effect::Reader => (
                format!(
                    "giving {instance} {} (fun () -> {body})",
                    self.term(&Type::Int, dirt, 0.1)
                ),
                inner,
            ),
            Effect::Cell => {
                self.features.insert(Feature::StatePassing);
                (
                    format!(
                        "with state {instance} {} handle {body}",
                        self.term(&Type::Int, dirt, 0.1)
                    ),
                    inner,
                )
            }
            Effect::Writer if self.choices.one_in(2) => {
                self.features.insert(Feature::Stored);
                let stream = format!("generate {instance} (fun () -> {body})");
                match self.choices.below(3) {
                    0 => (stream, Type::Stream(Type::Int.into(), dirt)),
                    _ => (format!("drain 3 ({stream})"), Type::Int.list()),
                }
            }
            Effect::Writer => (
                format!("with gather {instance} handle {body}"),
                Type::pair(inner, Type::Int.list()),
            ),
            _ => {
                (format!("with option_catch {instance} handle {body}"), Type::Option(inner.into()))
            }
        };
        Some(self.then(call, &result, ty, dirt))
    }
}
