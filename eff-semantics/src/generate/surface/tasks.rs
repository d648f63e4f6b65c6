//! Clean-up and branches, around any other terms.

use super::types::{Instances, Type, WORLD};
use super::{Feature, Generator};

impl Generator<'_> {
    pub(super) fn cleaning(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::CleanUp);
        let mut clean_up = self.term(&Type::Unit, dirt, 0.3);
        if dirt & WORLD != 0 {
            clean_up = format!("noted \"<{}>\" {clean_up}", self.name(""));
        }
        let (scope, body) = (self.one_of(&["ensure", "on_failure"]), self.term(ty, dirt, 0.8));
        Some(format!("Task.{scope} (fun () -> {clean_up})\n(fun () -> {body})"))
    }

    pub(super) fn branching(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::Branches);
        let [before, after] = [(); 2].map(|()| self.term(&Type::Unit, dirt, 0.3));
        let (how, body) = (self.one_of(&["beside", "outrun"]), self.term(ty, dirt, 0.6));
        Some(format!("{how} (fun () -> {before})\n(fun () -> {after})\n(fun () -> {body})"))
    }
}
