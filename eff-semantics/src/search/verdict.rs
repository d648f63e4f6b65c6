//! What the checker says of a program, and what the machine does with it.

use std::fmt;
use std::panic::catch_unwind;

use eff_compiler::{Checked, NoFiles, check_skeletons, check_text};

use crate::evaluate::{self, Stop, World};
use crate::recheck::recheck;
use crate::translate::{Succ, translate};

const FILE: &str = "search.eff";
const FUEL: u64 = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Judgement {
    Accepted,
    Refused,
    /// It is accepted, but what inference found does not follow the rules.
    Underived,
    /// The checker itself panicked.
    Panicked,
}

/// How a run ends, whatever the effect system says of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// It returns, faults or runs out of fuel.
    Safe,
    /// An operation reaches the top, where nothing answers it.
    Escapes,
    /// No rule of the semantics applies.
    Stuck,
    /// It has an error that is not the effect system's, and so cannot run.
    Malformed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Verdict {
    pub judgement: Judgement,
    pub ending: Ending,
}

impl Verdict {
    /// Checks `source`, and runs it even if it is refused.
    pub fn of(source: &str) -> Self {
        let (judgement, accepted) = check(source);
        let checked = accepted.unwrap_or_else(|| check_skeletons(FILE, source, &NoFiles));
        Self { judgement, ending: run(&checked) }
    }

    /// Whether it shows a fault in the checker.
    pub fn is_find(self) -> bool {
        match self.judgement {
            Judgement::Accepted => self.ending != Ending::Safe,
            Judgement::Refused => false,
            Judgement::Underived | Judgement::Panicked => true,
        }
    }
}

/// The same as `Verdict::of(source).is_find()`, but a program that is refused is not run.
pub fn is_find(source: &str) -> bool {
    let (judgement, accepted) = check(source);
    accepted.map_or(judgement != Judgement::Refused, |checked| run(&checked) != Ending::Safe)
}

impl Judgement {
    pub fn of(source: &str) -> Self {
        check(source).0
    }
}

/// The judgement, with the program if it is accepted.
fn check(source: &str) -> (Judgement, Option<Checked>) {
    match catch_unwind(|| check_text(FILE, source, &NoFiles)) {
        Ok(checked) if checked.program.iter().any(|program| recheck(program).is_err()) => {
            (Judgement::Underived, None)
        }
        Ok(checked) if checked.program.is_some() => (Judgement::Accepted, Some(checked)),
        Ok(_) => (Judgement::Refused, None),
        Err(_) => (Judgement::Panicked, None),
    }
}

fn run(checked: &Checked) -> Ending {
    let translated = checked.program.as_ref().map(|typed| translate(typed, Succ::Function));
    let Some(Ok(program)) = translated else { return Ending::Malformed };
    let mut output = String::new();
    let world = &mut World::new(&program.signature, &mut output).with_fuel(FUEL);
    world.random.seed(0);
    match evaluate::run(&program, false, world) {
        Ok(()) | Err(Stop::Fault { .. } | Stop::OutOfFuel) => Ending::Safe,
        Err(Stop::Unhandled(_)) => Ending::Escapes,
        Err(Stop::Stuck(_) | Stop::Host(_)) => Ending::Stuck,
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let judgement = match self.judgement {
            Judgement::Accepted => "accepted",
            Judgement::Refused => "refused",
            Judgement::Underived => "underived",
            Judgement::Panicked => "panicked",
        };
        let ending = match self.ending {
            Ending::Safe => "safe",
            Ending::Escapes => "escapes",
            Ending::Stuck => "stuck",
            Ending::Malformed => "malformed",
        };
        write!(f, "{judgement} {ending}")
    }
}
