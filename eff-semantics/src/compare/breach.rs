//! Claims that do not hold.

use std::fmt;

use super::tally::Verdict;
use crate::generate::Features;

/// A claim that does not hold of a program, and what was seen.
#[derive(Clone, Debug)]
pub struct Breach {
    pub claim: &'static str,
    pub evidence: String,
}

pub fn ensure(
    holds: bool,
    claim: &'static str,
    evidence: impl FnOnce() -> String,
) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(Breach { claim, evidence: evidence() }) }
}

/// What a program contains and how it fared.
pub type Tested = Result<(Features, Verdict), Breach>;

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
