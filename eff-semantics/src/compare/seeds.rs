//! From a seed to a program and its text.

use crate::generate::{self, Choices};
use crate::terms::Notation;

/// The name under which a generated program is checked.
pub const FILE: &str = "generated.eff";

pub fn core(choices: &mut Choices) -> (generate::core::Core, String) {
    let core = generate::core::generate(choices);
    let source = core.source(Notation::Annotated);
    (core, source)
}

pub fn surface(choices: &mut Choices) -> (generate::surface::Surface, String) {
    let surface = generate::surface::generate(choices);
    let source = surface.source.clone();
    (surface, source)
}

/// The choices for a seed. Small programs and large ones find different faults.
pub fn choices(seed: u64) -> Choices {
    Choices::random(seed, [3.0, 4.0, 5.5, 7.5, 11.0][(seed % 5) as usize])
}
