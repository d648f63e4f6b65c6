//! Compiled programs against the reference.

use std::io;

use super::breach::{Breach, Disagreement};
use super::crates::{Build, Run, Workshop};
use super::programs::expectation;
use super::seeds::{choices, surface};
use super::tally::{Tally, Verdict};
use crate::generate::{Choices, shrink};

/// How many programs go into one crate.
const BATCH: usize = 50;

/// How many candidates go into one crate while a program shrinks.
const CANDIDATES: usize = 24;

/// What to send through rustc.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The first seed. Those whose programs are refused or run out of fuel are passed over.
    pub seed: u64,
    pub count: usize,
    /// Whether to compile each program without the optimiser as well as with it.
    pub plain: bool,
    /// How many crates may be built to shrink a disagreement.
    pub shrinks: usize,
}

impl Plan {
    pub const SHRINKS: usize = 40;
}

/// Compiles and runs programs, and compares what they print and how they end with the reference.
///
/// # Errors
/// The outer one if no crate can be built at all.
pub fn through_rustc(plan: Plan, workshop: &Workshop) -> io::Result<Result<Tally, Disagreement>> {
    let optimize: &[bool] = if plan.plain { &[false, true] } else { &[true] };
    let generated = (plan.seed..).map(|seed| (seed, surface(&mut choices(seed)).0));
    let mut runnable = generated
        .filter_map(|(seed, it)| Some((seed, it.features, Case::new(it.source)?)))
        .take(plan.count);
    let mut tally = Tally::default();
    loop {
        let (origins, cases): (Vec<_>, Vec<_>) = runnable
            .by_ref()
            .take(BATCH)
            .map(|(seed, features, case)| ((seed, features), case))
            .unzip();
        if cases.is_empty() {
            return Ok(Ok(tally));
        }
        if let Some((index, breach)) = first_breach(&cases, optimize, None, workshop)? {
            return Ok(Err(shrunk(origins[index].0, breach, plan.shrinks, workshop)));
        }
        for ((_, features), case) in origins.into_iter().zip(cases) {
            tally.count(
                features,
                if case.expected.failure.is_some() { Verdict::Faulted } else { Verdict::Finished },
            );
        }
    }
}

/// A program with what the reference says of it.
struct Case {
    source: String,
    expected: Run,
}

impl Case {
    fn new(source: String) -> Option<Self> {
        expectation(&source).map(|expected| Self { source, expected })
    }
}

/// The two claims about a program, without the optimiser and with it.
const CLAIMS: [[&str; 2]; 2] = [
    ["the plain program compiles", "the plain program prints what the reference prints"],
    ["the optimised program compiles", "the optimised program prints what the reference prints"],
];

/// The first of `cases` that breaks `wanted`, or any claim, and whether it was optimised. Each is
/// compiled once for each of `ways`, which says whether to optimise.
fn first_breach(
    cases: &[Case],
    ways: &[bool],
    wanted: Option<&str>,
    workshop: &Workshop,
) -> io::Result<Option<(usize, (Breach, bool))>> {
    let mut trials: Vec<_> =
        (0..cases.len()).flat_map(|index| ways.iter().map(move |way| (index, *way))).collect();
    let claim = |way: bool, which: usize| {
        Some(CLAIMS[usize::from(way)][which])
            .filter(|claim| wanted.is_none_or(|wanted| wanted == *claim))
    };
    loop {
        let programs: Vec<_> =
            trials.iter().map(|&(index, way)| (cases[index].source.as_str(), way)).collect();
        let Build::Failed(errors) = workshop.build(&programs)? else { break };
        // A program that does not compile keeps the others from running, so they are built again.
        for ((index, way), evidence) in std::mem::take(&mut trials).into_iter().zip(errors) {
            if evidence.is_empty() {
                trials.push((index, way));
            } else if let Some(claim) = claim(way, 0) {
                return Ok(Some((index, (Breach { claim, evidence }, way))));
            }
        }
    }
    for (number, (index, way)) in trials.into_iter().enumerate() {
        let Some(claim) = claim(way, 1) else { continue };
        let (expected, found) = (&cases[index].expected, workshop.run(number)?);
        if found != *expected {
            let evidence = format!("reference: {expected:?}\ncompiled:  {found:?}");
            return Ok(Some((index, (Breach { claim, evidence }, way))));
        }
    }
    Ok(None)
}

/// The smallest program found that breaks the same claim, after building at most `crates` crates.
fn shrunk(
    seed: u64,
    (mut breach, optimized): (Breach, bool),
    mut crates: usize,
    workshop: &Workshop,
) -> Disagreement {
    let mut original = choices(seed);
    surface(&mut original);
    let generate = |choices: &mut Choices| {
        let source = surface(choices).1;
        (source.clone(), source)
    };
    let source = shrink(original.finish(), CANDIDATES, generate, |sources| {
        crates = crates.checked_sub(1)?;
        let runnable = sources
            .iter()
            .enumerate()
            .filter_map(|(index, source)| Some((index, Case::new(source.clone())?)));
        let (indices, cases): (Vec<_>, Vec<_>) = runnable.unzip();
        let claim = Some(breach.claim);
        let (index, found) = first_breach(&cases, &[optimized], claim, workshop).ok()??;
        breach = found.0;
        Some(indices[index])
    });
    Disagreement { seed, source, breach }
}
