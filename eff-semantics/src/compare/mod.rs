//! Tests on generated programs: the paper's theorems, the compiler's inference, and its output.
//!
//! Each seed is one program. A run stops at the first disagreement and shrinks it.

mod compiled;
mod crates;
mod programs;
mod tally;
mod theorems;
mod trees;

use std::fmt;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use compiled::{Plan, through_rustc};
pub use crates::Workshop;
pub use programs::{Behaviour, agreed_behaviour};
pub use tally::{Tally, Verdict};

use self::trees::{Answers, Tree};
use crate::evaluate::machine::Machine;
use crate::generate::{self, Choices, Features, shrink};
use crate::search::{self, Ending, Judgement};
use crate::terms::Notation;

/// A claim that does not hold of a program, and what was seen.
#[derive(Clone, Debug)]
pub struct Breach {
    pub claim: &'static str,
    pub evidence: String,
}

fn ensure(
    holds: bool,
    claim: &'static str,
    evidence: impl FnOnce() -> String,
) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(Breach { claim, evidence: evidence() }) }
}

/// What a program contains and how it fared.
type Tested = Result<(Features, Verdict), Breach>;

/// A breach, with the smallest program found that shows it.
#[derive(Clone, Debug)]
pub struct Disagreement {
    pub seed: u64,
    pub source: String,
    pub breach: Breach,
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, source, breach: Breach { claim, evidence } } = self;
        write!(f, "seed {seed} breaks the claim that {claim}\n\n{source}\n{evidence}")
    }
}

impl std::error::Error for Disagreement {}

/// Seven seeds in eight give a term of core Eff, and the eighth a program in the whole language.
/// The tallies are in that order.
pub fn through_semantics(seeds: Range<u64>) -> Result<[Tally; 2], Disagreement> {
    let mut tallies = [Tally::default(), Tally::default()];
    for seed in seeds {
        if is_whole_language(seed) {
            let (features, verdict) = try_seed(seed, surface, programs::test)?;
            tallies[1].count(features, verdict);
        } else {
            let (features, verdict) = try_seed(seed, core, theorems::test)?;
            tallies[0].count(features, verdict);
        }
    }
    Ok(tallies)
}

fn is_whole_language(seed: u64) -> bool {
    seed % 8 == 7
}

fn core(choices: &mut Choices) -> (generate::core::Core, String) {
    let core = generate::core::generate(choices);
    let source = core.source(Notation::Annotated);
    (core, source)
}

fn surface(choices: &mut Choices) -> (generate::surface::Surface, String) {
    let surface = generate::surface::generate(choices);
    let source = surface.source.clone();
    (surface, source)
}

/// The choices for a seed. Small programs and large ones find different faults.
fn choices(seed: u64) -> Choices {
    Choices::random(seed, [3.0, 4.0, 5.5, 7.5, 11.0][(seed % 5) as usize])
}

/// The program in the whole language that a seed gives.
pub fn source_of(seed: u64) -> String {
    surface(&mut choices(seed)).1
}

/// The program that [`through_semantics`] gives to inference for a seed: a term of core Eff has its
/// annotations erased.
pub fn erased_source_of(seed: u64) -> String {
    if is_whole_language(seed) {
        return source_of(seed);
    }
    generate::core::generate(&mut choices(seed)).source(Notation::Source)
}

/// The verdict on [`erased_source_of`] a seed. A term of core Eff escapes if it calls an operation
/// outside its stated dirt.
pub fn verdict_of(seed: u64) -> search::Verdict {
    if is_whole_language(seed) {
        return search::Verdict::of(&source_of(seed));
    }
    let core = generate::core::generate(&mut choices(seed));
    let calls = Tree::of::<Machine>(&core.term, &Answers::new(&core.signature), &core.signature);
    search::Verdict {
        judgement: Judgement::of(&core.source(Notation::Source)),
        ending: if calls.escapes(&core.ty.dirt) { Ending::Escapes } else { Ending::Safe },
    }
}

/// Tests the program of one seed, and shrinks it if it breaks a claim. A panic counts as a breach.
fn try_seed<P>(
    seed: u64,
    generate: fn(&mut Choices) -> (P, String),
    test: fn(&P, &str) -> Tested,
) -> Result<(Features, Verdict), Disagreement> {
    let test = |(program, source): &(P, String)| {
        catch_unwind(AssertUnwindSafe(|| test(program, source)))
            .unwrap_or_else(|_| Err(Breach { claim: "nothing panics", evidence: String::new() }))
    };
    let mut choices = choices(seed);
    test(&generate(&mut choices)).map_err(|mut breach| {
        let with_source = |choices: &mut Choices| {
            let (program, source) = generate(choices);
            ((program, source.clone()), source)
        };
        let (_, source) = shrink(choices.finish(), 1, with_source, |candidates| {
            breach = test(&candidates[0]).err().filter(|found| found.claim == breach.claim)?;
            Some(0)
        });
        Disagreement { seed, source, breach }
    })
}
