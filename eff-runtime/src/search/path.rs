//! The run of a test that this thread is in: the decisions that it follows, and those that it adds.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::panic::Location;

std::thread_local!(pub static CURRENT: RefCell<Option<Path>> = const { RefCell::new(None) });

#[derive(Default)]
pub struct Path {
    pub decisions: Vec<Decision>,
    /// How many of them this run has come to.
    pub taken: usize,
    pub steps: usize,
    pub max_steps: usize,
    /// If present, the state from which new decisions are drawn. Otherwise each is the first option.
    pub random: Option<u64>,
    /// Whether to skip orders that differ only in operations that cannot interfere.
    pub skips_orders: bool,
    pub telling: Telling,
    pub told: Vec<String>,
    /// The operation that a fake is answering, as far as that is told.
    pub answering: Option<String>,
    /// How many decisions there were when that began.
    pub answering_since: usize,
    pub cut: Option<Cut>,
    /// The place of the latest panic.
    pub location: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Telling {
    #[default]
    No,
    InWriting,
    Aloud,
}

/// Why a run was ended from inside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    TooLong,
    /// Every way to go on is another order of a path that has been tried.
    Repeats,
    /// The test had other options here before.
    Diverges,
}

#[derive(Clone)]
pub struct Decision {
    pub chosen: usize,
    /// How many options there are. A path that was read from text does not say.
    pub options: Option<usize>,
    /// If orders are skipped and the options are operations, what is known of each.
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// It has had no bearing on other branches, with any answer so far.
    Quiet,
    Disturbing,
    /// Letting it finish here would repeat a path.
    Asleep,
}

impl Decision {
    /// The first option from `least` on that is worth trying.
    #[inline]
    fn option_from(&self, least: usize) -> Option<usize> {
        (least..self.options?).find(|&option| self.marks.get(option) != Some(&Mark::Asleep))
    }
}

impl Path {
    #[inline]
    pub fn parse(text: &str) -> Option<Self> {
        let decision = |number: &str| {
            Some(Decision { chosen: number.parse().ok()?, options: None, marks: Vec::new() })
        };
        let decisions = text.split_terminator('.').map(decision).collect::<Option<_>>()?;
        Some(Self { decisions, max_steps: usize::MAX, ..Self::default() })
    }

    #[inline]
    pub fn text(&self) -> String {
        let numbers: Vec<_> = self.decisions.iter().map(|each| each.chosen.to_string()).collect();
        numbers.join(".")
    }

    /// The decisions with which the next path in order starts, if there is one.
    #[inline]
    pub fn successor(self) -> Option<Vec<Decision>> {
        let mut decisions = self.decisions;
        decisions.truncate(self.taken);
        loop {
            let last = decisions.last_mut()?;
            if let Some(next) = last.option_from(last.chosen + 1) {
                last.chosen = next;
                return Some(decisions);
            }
            decisions.pop();
        }
    }

    /// One of so many options. `marks` is empty, or has one for each.
    #[inline]
    pub fn decide(&mut self, options: usize, marks: Vec<Mark>) -> Result<usize, Cut> {
        if self.taken == self.decisions.len() {
            let mut decision = Decision { chosen: 0, options: Some(options), marks };
            let least = self.random.as_mut().map_or(0, |state| draw(state, options));
            decision.chosen = decision.option_from(least).ok_or(Cut::Repeats)?;
            if options == 1 {
                return Ok(0);
            }
            self.decisions.push(decision);
        } else if options == 1 {
            return Ok(0);
        }
        let Decision { chosen, options: before, .. } = self.decisions[self.taken];
        self.taken += 1;
        if before.map_or(chosen < options, |before| before == options) {
            Ok(chosen)
        } else {
            Err(Cut::Diverges)
        }
    }

    #[inline]
    pub fn step(&mut self) -> Result<(), Cut> {
        self.steps += 1;
        if self.steps > self.max_steps { Err(Cut::TooLong) } else { Ok(()) }
    }

    #[inline]
    pub fn tell(&mut self, step: String) {
        if self.telling == Telling::Aloud {
            std::println!("{:4}. {step}", self.told.len() + 1);
        }
        self.told.push(step);
    }
}

/// A number below `bound`, by SplitMix64.
#[inline]
fn draw(state: &mut u64, bound: usize) -> usize {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((u128::from(bits ^ (bits >> 31)) * bound as u128) >> u64::BITS) as usize
}

/// Acts on this thread's path, if it is in a search, and ends the run if that is cut.
pub fn with<T>(act: impl FnOnce(&mut Path) -> Result<T, Cut>) -> Option<T> {
    let acted = CURRENT.with_borrow_mut(|path| {
        // A destructor may get here while the run is ending, and must not panic again.
        let path = path.as_mut().filter(|_| !std::thread::panicking())?;
        Some(path.cut.map_or_else(|| act(path), Err).inspect_err(|&cut| path.cut = Some(cut)))
    });
    acted.map(|acted| acted.unwrap_or_else(|_| std::panic::resume_unwind(Box::new(()))))
}

/// One of so many options, for a call of `choose` at `location`.
#[inline]
pub fn choose(options: usize, location: &Location) -> usize {
    let chosen = with(|path| {
        if path.answering.is_some() {
            // One answer may take many choices, but not without end.
            let is_endless = path.taken - path.answering_since > path.max_steps.max(1_000);
            return if is_endless { Err(Cut::TooLong) } else { path.decide(options, Vec::new()) };
        }
        path.step()?;
        let chosen = path.decide(options, Vec::new())?;
        if path.telling != Telling::No {
            path.tell(format!("choose at {location} -> option {} of {options}", chosen + 1));
        }
        Ok(chosen)
    });
    chosen.unwrap_or(0)
}
