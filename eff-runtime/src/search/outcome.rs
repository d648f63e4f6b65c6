//! What a search reports.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// How far a search came without a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// Whether no path is left that could fail.
    pub is_exhaustive: bool,
    /// How many paths were tried in order, to their end.
    pub paths: usize,
    /// How many more were tried at random, to their end.
    pub samples: usize,
    /// How many were given up for taking too many steps.
    pub cut_short: usize,
    /// What decided the samples.
    pub seed: u64,
}

impl fmt::Display for Coverage {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { is_exhaustive, paths, samples, cut_short, seed } = *self;
        let noun = if paths == 1 { "path" } else { "paths" };
        if is_exhaustive {
            return write!(f, "exhaustive: {paths} {noun} passed");
        }
        write!(f, "not exhaustive: {paths} {noun} passed")?;
        if samples > 0 {
            write!(f, ", and {samples} sampled from seed {seed}")?;
        }
        if cut_short > 0 {
            write!(f, "; {cut_short} took too many steps")?;
        }
        Ok(())
    }
}

/// A path on which the test panics, or its call deadlocks.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What the panic says.
    pub message: String,
    /// Where the panic is, if that is known.
    pub location: Option<String>,
    /// The operations and their answers, in the order in which they finished.
    pub steps: Vec<String>,
    /// What to give [`replay`](super::replay).
    pub path: String,
    /// Whether every path with fewer steps was tried, and passed.
    pub is_shortest: bool,
}

impl fmt::Display for Failure {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = if self.is_shortest { "" } else { " that was found" };
        writeln!(f, "the shortest failing path{found}:")?;
        for (number, step) in (1_usize..).zip(&self.steps) {
            writeln!(f, "{number:4}. {step}")?;
        }
        match &self.location {
            Some(location) => writeln!(f, "it panics at {location}: {}", self.message)?,
            None => writeln!(f, "it panics: {}", self.message)?,
        }
        write!(f, "to run it again: eff::search::replay({:?}, ...)", self.path)
    }
}

/// The same as `Display`, so that `unwrap` shows it well.
impl fmt::Debug for Failure {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Failure {}
