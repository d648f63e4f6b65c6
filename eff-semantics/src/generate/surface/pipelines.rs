//! Lists that go through several stages, and states that are computed from themselves. The
//! optimiser reorders the first and updates the second in place, where no fault or effect can tell.

use super::types::{Instances, Type, WORLD};
use super::{Feature, Generator};

impl Generator<'_> {
    pub(super) fn pipeline(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::Pipeline);
        let mut text = match self.choices.below(4) {
            0 => self.term(&Type::Int.list(), dirt, 0.1),
            _ => format!("range {} (zero + 4)", self.one_of(&["0", "1", "4"])),
        };
        for _ in 0..self.choices.below(4) {
            let step = self.stage(dirt);
            text += &match self.choices.weighted(&[5, 3, 1, 1, 1]) {
                0 => format!("\n|> map {step}"),
                1 => format!("\n|> filter (compose even {step})"),
                2 => format!("\n|> mapi (fun i -> compose ((+) i) {step})"),
                3 => format!("\n|> filter_map (compose (nth [5; 2; 8]) {step})"),
                _ => format!("\n|> sort_by (fun a b -> {step} a - b)"),
            };
        }
        let step = self.stage(dirt);
        let (last, found) = match self.choices.weighted(&[3, 2, 1, 2 * (dirt & WORLD) as u32]) {
            0 => (format!("fold_left (fun sum x -> sum + {step} x) 0"), Type::Int),
            1 => (format!("exists (compose odd {step})"), Type::Bool),
            2 => (format!("map {step}"), Type::Int.list()),
            _ => {
                let add = format!("fun x -> total := !total + {step} x");
                (format!("(let total = ref 0 in fun xs -> iter ({add}) xs; !total)"), Type::Int)
            }
        };
        Some(self.then(format!("{text}\n|> {last}"), &found, ty, dirt))
    }

    /// A function on integers, which is often pure and now and then overflows on a later item.
    fn stage(&mut self, dirt: Instances) -> String {
        if self.choices.one_in(5) {
            return format!("(fun n -> max_int - {} + n - max_int)", 1 + self.choices.below(6));
        }
        let dirt = if self.choices.one_in(3) { dirt } else { 0 };
        let share = self.one_of(&[0.02, 0.15]);
        self.nest(share, |g| {
            let n = g.bind("n", Type::Int);
            format!("(fun {n} -> {n} + {})", g.term(&Type::Int, dirt, 1.0))
        })
    }

    /// Appends to a string in a reference, with any code between the read and the write.
    pub(super) fn appending(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        if dirt & WORLD == 0 {
            return None;
        }
        self.features.insert(Feature::Ref);
        let cell = self.bind("r", Type::Ref(Type::String.into()));
        let mut update = format!("{cell} := !{cell} ^ {}", self.term(&Type::String, dirt, 0.3));
        if self.choices.one_in(2) {
            update = format!("for turn = 0 to zero + 1 do {update} done");
        }
        if self.choices.one_in(2) {
            let handled = self.some_instances() & dirt;
            update = format!(
                "(handle {update} with{})",
                self.cases(&Type::Unit, handled, &Type::Unit, dirt)
            );
        }
        let rest = self.term(ty, dirt, 0.6);
        Some(format!(
            "let {cell} = ref (string_repeat \"ab\" 9) in\n{update};\nprint !{cell}; {rest}"
        ))
    }
}
