//! The order in which cases are tried, and what comes of it.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::trial::{Ending, Trial};

/// After this many runs that take too long, the search stops where it is.
const SLOW_RUNS: usize = 16;

/// How far to search.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The size of the largest case, and so the depth of the deepest tree of operations.
    pub size: usize,
    /// How many cases at most.
    pub cases: usize,
}

impl Bounds {
    /// Enough for a second or so.
    pub const DEFAULT: Self = Self { size: 6, cases: 10_000 };
}

/// What a search found.
#[derive(Debug)]
pub enum Verdict {
    /// The sides agree on so many cases.
    Passed {
        /// How many were tried.
        cases: usize,
        /// They include every case up to this size, or every case there is.
        size: Option<usize>,
    },
    /// A smallest case on which the sides differ, with what each does.
    Refuted(String),
}

impl fmt::Display for Verdict {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passed { cases: 1, size: None } => write!(f, "passed its one case"),
            Self::Passed { cases, size: None } => write!(f, "passed all {cases} cases"),
            Self::Passed { cases, size: Some(size) } => {
                write!(f, "passed {cases} cases, all up to size {size} among them")
            }
            Self::Refuted(counterexample) => write!(f, "refuted\n{counterexample}"),
        }
    }
}

/// Searches with `run`, which runs the law's program once.
#[inline]
pub fn search(bounds: Bounds, run: &mut dyn FnMut(&mut Trial) -> Ending) -> Verdict {
    // A case is the list of its choices, in the order in which they are asked for. Those beyond
    // the list are 0, and each case of the next size differs in one of those.
    let mut level = alloc::vec![Vec::new()];
    let (mut cases, mut slow_runs) = (0, 0);
    for size in 0..=bounds.size {
        let (mut next, mut refutations) = (Vec::new(), Vec::new());
        let planned = cases + level.len();
        for choices in level {
            if size > 0 && (cases >= bounds.cases || slow_runs >= SLOW_RUNS) {
                break;
            }
            cases += 1;
            let mut trial = Trial::new(choices);
            let sides = [0, 1].map(|side| trial.side(side, run));
            slow_runs += trial.slow_runs;
            if sides[0] != sides[1] {
                refutations.push(trial.counterexample(&sides));
            }
            next.extend(
                trial.larger().take(bounds.cases.saturating_add(1).saturating_sub(next.len())),
            );
        }
        if let Some(shortest) = refutations.into_iter().min_by_key(String::len) {
            return Verdict::Refuted(shortest);
        } else if cases < planned {
            return Verdict::Passed { cases, size: Some(size - 1) };
        } else if next.is_empty() {
            return Verdict::Passed { cases, size: None };
        }
        level = next;
    }
    Verdict::Passed { cases, size: Some(bounds.size) }
}
