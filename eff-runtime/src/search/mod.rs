//! Tests that try every answer of a fake handler, and every order in which operations finish.
//!
//! [`check`] runs a test again and again. Each run takes another *path*: [`choose`] gives another of
//! its options, or a call's `explore` lets another of its operations finish first. A run that
//! panics is a failure, and so is a deadlock.
//!
//! ```
//! # mod eff { pub use eff_runtime::search; }
//! use eff::search::{Search, check, choose};
//!
//! let coverage = check(|| assert!(choose(1..=6) + choose(1..=6) <= 12));
//! assert_eq!((coverage.paths, coverage.is_exhaustive), (36, true));
//!
//! let failure = Search::new().run(|| assert!(choose(1..=6) < 6)).unwrap_err();
//! assert_eq!(failure.path, "5");
//! ```
//!
//! A test must do the same whenever it gets the same choices, so it makes its fakes afresh in each
//! run. It runs on the calling thread, and needs panics to unwind.

#[doc(hidden)]
pub mod compiled;
mod orders;
mod outcome;
mod path;
mod runs;

use alloc::vec::Vec;

pub use self::outcome::{Coverage, Failure};
use self::path::Path;
use self::runs::Runs;

/// Gives each of the options on some path. Outside a search it gives the first.
///
/// Put the usual answer first: of two failures that are as long, the one with earlier options is reported.
///
/// # Panics
/// If there are no options.
#[track_caller]
pub fn choose<T>(options: impl IntoIterator<Item = T>) -> T {
    let mut options: Vec<_> = options.into_iter().collect();
    assert!(!options.is_empty(), "`choose` needs at least one option");
    options.swap_remove(path::choose(options.len(), core::panic::Location::caller()))
}

/// Searches within the default bounds. See [`Search::check`].
#[track_caller]
pub fn check(test: impl FnMut()) -> Coverage {
    Search::new().check(test)
}

/// Runs the test once along the [path of a failure](Failure::path), and prints each step.
///
/// Its panic is not caught, so a debugger or a backtrace shows it.
///
/// # Panics
/// If the test does, or if it has no such path.
#[track_caller]
pub fn replay(path: &str, mut test: impl FnMut()) {
    let Some(path) = Path::parse(path) else { panic!("{path:?} is not the path of a failure") };
    runs::aloud(path, &mut test);
}

/// A search with bounds of its own.
#[derive(Clone, Debug)]
#[must_use = "nothing is searched until `check` or `run` is called"]
pub struct Search {
    max_paths: usize,
    max_steps: usize,
    samples: usize,
    seed: u64,
    has_separate_instances: bool,
}

impl Default for Search {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Search {
    /// The default bounds.
    #[inline]
    pub fn new() -> Self {
        Self {
            max_paths: 100_000,
            max_steps: 1_000,
            samples: 10_000,
            seed: 0,
            has_separate_instances: false,
        }
    }

    /// How many paths to try in order before turning to samples. The default is 100,000.
    #[inline]
    pub fn max_paths(self, max_paths: usize) -> Self {
        Self { max_paths, ..self }
    }

    /// How many steps a path may take before it is given up. The default is 1,000.
    ///
    /// A step is an operation with its answer, a cancellation, or a choice outside any operation.
    #[inline]
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// How many random paths to try if there are too many to try all. The default is 10,000.
    #[inline]
    pub fn samples(self, samples: usize) -> Self {
        Self { samples, ..self }
    }

    /// What decides the samples. The default is 0.
    #[inline]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Promises that the Rust which answers one instance shares no state with that of another.
    ///
    /// The search then tries only one order of two operations on different instances, if their
    /// branches cannot interfere in Eff either. A log that all the fakes write to breaks the
    /// promise, if the test looks at its order.
    #[inline]
    pub fn separate_instances(self) -> Self {
        Self { has_separate_instances: true, ..self }
    }

    /// Searches, and prints how far it came.
    ///
    /// # Panics
    /// With the shortest failure, if a path fails.
    #[track_caller]
    pub fn check(&self, test: impl FnMut()) -> Coverage {
        match self.run(test) {
            Ok(coverage) => {
                std::println!("{coverage}");
                coverage
            }
            Err(failure) => panic!("{failure}"),
        }
    }

    /// Searches.
    ///
    /// # Errors
    /// With the shortest failure, if a path fails.
    ///
    /// # Panics
    /// If the test does not do the same when it gets the same choices.
    pub fn run(&self, mut test: impl FnMut()) -> Result<Coverage, Failure> {
        let mut runs = Runs::new(&mut test, self.max_steps, self.seed);
        let is_complete = runs.in_order(self.max_paths, self.has_separate_instances);
        let paths = runs.finished;
        if !is_complete && !runs.has_failed() {
            runs.at_random(self.samples);
        }
        if !runs.has_failed() {
            let (samples, cut_short) = (runs.finished - paths, runs.cut_short);
            let is_exhaustive = is_complete && cut_short == 0;
            return Ok(Coverage { paths, samples, cut_short, is_exhaustive, seed: self.seed });
        }
        // A failure may come sooner in an order that was skipped, so here none is.
        let is_shortest = runs.in_order(self.max_paths, false);
        if !is_shortest {
            runs.at_random(self.samples);
        }
        Err(runs.explain(is_shortest))
    }
}
