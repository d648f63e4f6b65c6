//! Counting what a run tried.

use std::fmt;

use crate::generate::{Feature, Features};

/// How a program that broke no claim fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Finished,
    /// It ended in a run-time fault, such as an overflow.
    Faulted,
    /// An evaluator ran out of fuel, so that only what came before was compared.
    OutOfFuel,
    /// It is a mutant that the compiler refuses, though no operation was seen to escape.
    Refused,
    /// It is a mutant that the compiler refuses, and an operation does escape when it runs.
    Escaped,
}

impl Verdict {
    const ALL: [(Self, &str); 5] = [
        (Self::Finished, "accepted, and ran to the end"),
        (Self::Faulted, "accepted, and ran to a fault"),
        (Self::OutOfFuel, "accepted, and ran out of fuel"),
        (Self::Refused, "refused, no escape seen"),
        (Self::Escaped, "refused, and an operation escapes"),
    ];
}

/// How many programs were tried, and how many of them had each verdict and each feature.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub programs: u64,
    verdicts: [u64; Verdict::ALL.len()],
    features: Vec<u64>,
}

impl Tally {
    pub(super) fn count(&mut self, features: Features, verdict: Verdict) {
        self.programs += 1;
        self.verdicts[verdict as usize] += 1;
        self.features.resize(Feature::ALL.len(), 0);
        for feature in Feature::ALL {
            self.features[*feature as usize] += u64::from(features.contains(*feature));
        }
    }

    pub fn with_verdict(&self, verdict: Verdict) -> u64 {
        self.verdicts[verdict as usize]
    }

    pub fn with_feature(&self, feature: Feature) -> u64 {
        self.features.get(feature as usize).copied().unwrap_or(0)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} programs", self.programs)?;
        let verdicts = Verdict::ALL.map(|(verdict, text)| (self.with_verdict(verdict), text));
        let features =
            Feature::ALL.iter().map(|each| (self.with_feature(*each), each.description()));
        for (count, text) in verdicts.into_iter().chain(features).filter(|(count, _)| *count > 0) {
            writeln!(f, "{:6.1}%  {text}", 100.0 * count as f64 / self.programs as f64)?;
        }
        Ok(())
    }
}
