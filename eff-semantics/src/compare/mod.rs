//! Tests on generated programs: the paper's theorems, the compiler's inference, and its output.
//!
//! Each seed is one program. A run stops at the first disagreement and shrinks it.

mod breach;
mod compiled;
mod crates;
mod programs;
mod seeds;
mod tally;
mod theorems;
mod trees;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use breach::{Breach, Disagreement};
pub use compiled::{Plan, through_rustc};
pub use crates::Workshop;
pub use programs::{Behaviour, agreed_behaviour};
pub use tally::{Tally, Verdict};

use self::breach::Tested;
use self::seeds::{choices, core, surface};
use self::trees::{Answers, Tree};
use crate::evaluate::machine::Machine;
use crate::generate::{self, Choices, Features, shrink};
use crate::search::{self, Ending, Judgement};
use crate::terms::Notation;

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
