//! One program in the whole language, through inference and through the four evaluators.

use eff_compiler::diagnostic::Severity;
use eff_compiler::{Checked, NoFiles};

use super::breach::{Breach, Tested, ensure};
use super::crates::Run;
use super::seeds::FILE;
use super::tally::Verdict;
use crate::evaluate::big_step::BigStep;
use crate::evaluate::denotation::Denotation;
use crate::evaluate::machine::Machine;
use crate::evaluate::small_step::SmallStep;
use crate::evaluate::{Semantics, Stop, TopLevel, World};
use crate::generate::Feature;
use crate::generate::surface::Surface;
use crate::recheck::recheck;
use crate::terms::Program;
use crate::translate::{Succ, translate};

/// The machine's fuel for a generated program.
const FUEL: u64 = 5000;

/// What a program printed, and why it stopped if it did not finish.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub output: String,
    pub stop: Option<Stop>,
}

impl Behaviour {
    fn of<'t, S: Semantics<'t>>(program: &'t Program, fuel: u64) -> Self {
        let (mut top, mut output) = (TopLevel::<S>::default(), String::new());
        let world = &mut World::new(&program.signature, &mut output).with_fuel(fuel);
        world.random.seed(0);
        let stop = program.phrases.iter().find_map(|phrase| top.phrase(phrase, world).err());
        Self { output, stop }
    }

    /// Only the machine follows a fault in the prelude back to the user's program.
    fn agrees(&self, other: &Self) -> bool {
        match (&self.stop, &other.stop) {
            (Some(Stop::OutOfFuel), _) | (_, Some(Stop::OutOfFuel)) => {
                self.output.starts_with(&other.output) || other.output.starts_with(&self.output)
            }
            (Some(Stop::Fault { message: a, .. }), Some(Stop::Fault { message: b, .. })) => {
                (a, &self.output) == (b, &other.output)
            }
            _ => self == other,
        }
    }
}

/// What `program` does on the machine with `fuel`, and whether the three semantics, which take
/// smaller steps and so get more fuel, all got as far.
///
/// # Errors
/// If one of them disagrees.
pub fn agreed_behaviour(program: &Program, fuel: u64) -> Result<(Behaviour, bool), Breach> {
    let machine = Behaviour::of::<Machine>(program, fuel);
    let others = [
        (
            "the small-step semantics agrees with the machine",
            Behaviour::of::<SmallStep>(program, 20 * fuel),
        ),
        (
            "the big-step semantics agrees with the machine",
            Behaviour::of::<BigStep>(program, 10 * fuel),
        ),
        ("the denotation agrees with the machine", Behaviour::of::<Denotation>(program, 10 * fuel)),
    ];
    for (claim, other) in &others {
        ensure(other.agrees(&machine), claim, || format!("{other:?}\n{machine:?}"))?;
    }
    let complete = others.iter().all(|(_, other)| other.stop != Some(Stop::OutOfFuel));
    Ok((machine, complete))
}

/// The errors that checking found, one to a line.
pub(super) fn errors(checked: &Checked) -> String {
    let errors = checked.diagnostics.iter().filter(|each| each.severity == Severity::Error);
    errors
        .map(|each| format!("{}: {}\n", checked.sources.position(each.span), each.message))
        .collect()
}

/// Checks a program, and if it is accepted, checks that again.
pub(super) fn rechecked(source: &str) -> Result<Checked, Breach> {
    let checked = eff_compiler::check_text(FILE, source, &NoFiles);
    let claim = "the rules derive what the compiler accepts";
    let breach = |flaw| Breach { claim, evidence: format!("{source}\n{flaw:?}") };
    checked.program.iter().try_for_each(recheck).map_err(breach)?;
    Ok(checked)
}

fn core_terms(checked: &Checked) -> Result<Program, Breach> {
    let program = checked.program.as_ref().and_then(|typed| translate(typed, Succ::Function).ok());
    program.ok_or_else(|| Breach {
        claim: "a generated program has a skeleton",
        evidence: errors(checked),
    })
}

pub(super) fn test(surface: &Surface, source: &str) -> Tested {
    let checked = rechecked(source)?;
    let accepted = checked.program.is_some();
    let mutant = surface.features.contains(Feature::Mutation);
    ensure(accepted || mutant, "the compiler accepts what is generated", || errors(&checked))?;

    let checked =
        if accepted { checked } else { eff_compiler::check_skeletons(FILE, source, &NoFiles) };
    let (Behaviour { stop, .. }, complete) = agreed_behaviour(&core_terms(&checked)?, FUEL)?;
    let verdict = match stop {
        Some(Stop::Unhandled(_)) if !accepted => Verdict::Escaped,
        Some(stop @ (Stop::Unhandled(_) | Stop::Stuck(_) | Stop::Host(_))) => {
            let evidence = stop.describe(&checked.sources);
            return Err(Breach { claim: "an accepted program does not go wrong", evidence });
        }
        _ if !accepted => Verdict::Refused,
        Some(Stop::Fault { .. }) if complete => Verdict::Faulted,
        None if complete => Verdict::Finished,
        _ => Verdict::OutOfFuel,
    };
    Ok((surface.features, verdict))
}

/// How `source` should run when compiled, unless it is refused or runs for long.
pub(super) fn expectation(source: &str) -> Option<Run> {
    let checked = rechecked(source).unwrap_or_else(|breach| panic!("{breach:?}"));
    let Behaviour { output, stop } =
        Behaviour::of::<Machine>(&core_terms(&checked).ok()?, 10 * FUEL);
    let failure = stop.as_ref().map(|stop| stop.describe(&checked.sources));
    (stop != Some(Stop::OutOfFuel)).then_some(Run { output, failure })
}
