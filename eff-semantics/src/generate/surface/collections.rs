//! Terms that use collections, text, floats and bits.

use eff_compiler::typed::Collection;

use super::types::{Instances, Type, WORLD};
use super::{Feature, Generator};

/// A term, in which each `_` stands for one of the next type.
type Template = (String, Vec<Type>);

fn template<const N: usize>(text: impl Into<String>, holes: [&Type; N]) -> Template {
    (text.into(), holes.map(Type::clone).into())
}

impl Generator<'_> {
    fn fill(&mut self, (text, holes): Template, dirt: Instances) -> String {
        let mut pieces = text.split(" _");
        let first = pieces.next().unwrap_or_default().to_owned();
        holes.iter().zip(pieces).fold(first, |text, (hole, piece)| {
            format!("{text} {}{piece}", self.term(hole, dirt, 0.4))
        })
    }

    fn fill_one(&mut self, mut templates: Vec<Template>, dirt: Instances) -> String {
        let chosen = templates.swap_remove(self.choices.below(templates.len()));
        self.fill(chosen, dirt)
    }

    /// A collection of such items. The keys of a map are data.
    pub(super) fn collection_of(&mut self, item: Type) -> Type {
        self.features.insert(Feature::Collection);
        let (kind, parts) = match self.choices.below(3 + usize::from(item.is_data())) {
            0 => (Collection::Array, vec![item]),
            1 => (Collection::Queue, vec![item]),
            2 => (Collection::Map, vec![self.simple_type(), item]),
            _ => (Collection::Set, vec![item]),
        };
        Type::Collection(kind, parts.into())
    }

    pub(super) fn collection(&mut self, ty: &Type, dirt: Instances) -> String {
        let Type::Collection(kind, parts) = ty else { unreachable!("it is a collection") };
        let (module, first, item) = (kind.module(), &parts[0], &parts[parts.len() - 1]);
        let entry =
            if parts.len() == 2 { Type::pair(first.clone(), item.clone()) } else { item.clone() };
        let mapping = Type::function(item.clone(), item.clone(), dirt);
        let mut templates = vec![
            template(format!("{module}.of_list [ _; _]"), [&entry, &entry]),
            template(format!("{module}.map _ _"), [&mapping, ty]),
        ];
        templates.extend(match kind {
            Collection::Array if dirt & WORLD != 0 => vec![
                template("Array.set (Array.push _ _) 0 _", [ty, item, item]),
                template("Array.update (Array.make 2 _) 1 _", [item, &mapping]),
            ],
            Collection::Map => vec![
                template("Map.add _ _ _", [first, item, ty]),
                template("Map.remove _ _", [first, ty]),
            ],
            Collection::Set => {
                vec![template("Set.add _ _", [item, ty]), template("Set.difference _ _", [ty, ty])]
            }
            Collection::Queue => vec![template("Queue.push _ _", [item, ty])],
            _ => vec![template("Array.reverse (Array.push _ _)", [ty, item])],
        });
        self.fill_one(templates, dirt)
    }

    /// Takes something out of a collection, and goes on with it.
    pub(super) fn collection_use(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let in_scope = self.var(|found| matches!(found, Type::Collection(..)));
        let whole = in_scope.map(|(_, whole)| whole).unwrap_or_else(|| {
            let item = self.ty(dirt, 0.1);
            self.collection_of(item)
        });
        let Type::Collection(kind, parts) = &whole else { return None };
        let (module, first, item) = (kind.module(), &parts[0], &parts[parts.len() - 1]);
        let option = |ty: &Type| Type::Option(ty.clone().into());
        let with_rest = option(&Type::pair(item.clone(), whole.clone()));
        let (used, found) = match (kind, self.choices.below(3)) {
            (Collection::Map, 0) => (template("Map.values _", [&whole]), item.list()),
            (Collection::Map, _) => (template("Map.find _ _", [first, &whole]), option(item)),
            (_, 0) => (template(format!("{module}.to_list _"), [&whole]), item.list()),
            (Collection::Set, _) => (template("Set.mem _ _", [item, &whole]), Type::Bool),
            (Collection::Array, 1) if dirt & WORLD != 0 => {
                (template("Array.get (Array.push _ _) 0", [&whole, item]), item.clone())
            }
            _ => (template(format!("{module}.pop _"), [&whole]), with_rest),
        };
        let used = self.fill(used, dirt);
        Some(self.then(used, &found, ty, dirt))
    }

    /// No string is more than a few characters longer than its longest part, or a loop could double it.
    pub(super) fn text(&mut self, dirt: Instances) -> String {
        let (text, int) = (&Type::String, &Type::Int);
        self.features.insert(Feature::Text);
        let templates = vec![
            template("string_push _ _", [text, &Type::Char]),
            template("substring _ _ _", [text, int, int]),
            template("(^) _ (to_string _)", [text, &Type::Float]),
            template("(^) \"語, and more than fits in a word \" _", [text]),
            template("substring (join \"+\" (split _ _)) 0 60", [text, text]),
            template("substring (replace _ \"é\" _) 0 60", [text, text]),
            template("implode (words (uppercase _))", [text]),
            template("trim _", [text]),
            template("to_string (string_find _ _, starts_with _ _)", [text; 4]),
            template("to_string (Bytes.length (Bytes.of_string _))", [text]),
        ];
        self.fill_one(templates, dirt)
    }

    /// Only functions that are exact, since rustc may work out the others with another library.
    pub(super) fn float(&mut self, dirt: Instances) -> String {
        let float = &Type::Float;
        self.features.insert(Feature::Float);
        let templates = vec![
            template(
                self.one_of(&["(+.) _ _", "(-.) _ _", "( *. ) _ _", "(/.) _ _", "min _ _"]),
                [float; 2],
            ),
            template(self.one_of(&["sqrt _", "floor _", "round _", "abs_float _"]), [float]),
            template("float _", [&Type::Int]),
        ];
        self.fill_one(templates, dirt)
    }

    pub(super) fn bits(&mut self, dirt: Instances) -> String {
        let int = &Type::Int;
        let templates = vec![
            template(self.one_of(&["bit_and _ _", "bit_xor _ _", "wrapping_mul _ _"]), [int; 2]),
            template(self.one_of(&["shift_left _ 2", "shift_right _ 1", "count_ones _"]), [int]),
            template("Char.code _", [&Type::Char]),
            template("int_of_float _ mod 1000", [&Type::Float]),
        ];
        self.fill_one(templates, dirt)
    }
}
