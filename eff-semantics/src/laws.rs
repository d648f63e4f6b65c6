//! Testing a law by the reference semantics.

pub use eff_runtime::law::{Bounds, Verdict};
use eff_runtime::law::{Ending, Halt, Trial, search};

use crate::evaluate::{Host, Stop, World, run};
use crate::terms::Program;

/// A side that applies more functions than this is taken to be bottom.
const FUEL: u64 = 2_000_000;

/// Searches for a counterexample with `program`, one of [`eff_compiler::laws::tests`].
///
/// # Errors
/// If a side calls an operation on an instance that no top-level variable holds.
pub fn test(program: &Program, bounds: Bounds) -> Result<Verdict, Stop> {
    let mut failure = None;
    let verdict = search(bounds, &mut |trial| {
        let mut host = Search { trial, halted: false };
        let result =
            run(program, false, &mut World::new(&program.signature, &mut host).with_fuel(FUEL));
        match result {
            Err(Stop::Fault { message, .. }) => Ending::Fault(message),
            Err(Stop::OutOfFuel) if !host.halted => Ending::TooSlow,
            Ok(()) | Err(Stop::OutOfFuel) => Ending::Stopped,
            Err(stop) => {
                failure.get_or_insert(stop);
                Ending::Stopped
            }
        }
    });
    failure.map_or(Ok(verdict), Err)
}

/// The host of one trial. A halt ends evaluation as `OutOfFuel`, and `halted` tells the two apart.
struct Search<'t> {
    trial: &'t mut Trial,
    halted: bool,
}

impl Search<'_> {
    fn halt(&mut self, _: Halt) -> Stop {
        self.halted = true;
        Stop::OutOfFuel
    }
}

impl Host for Search<'_> {
    /// Only definitions get here. What a side prints is an operation that the test observes.
    fn print(&mut self, _: &str) -> Result<(), Stop> {
        Ok(())
    }

    fn choose(&mut self, place: &str, forms: &str) -> Result<i64, Stop> {
        self.trial.choose(place, forms).map_err(|halt| self.halt(halt))
    }

    fn observe(&mut self, event: &str) -> Result<String, Stop> {
        self.trial.observe(event).map_err(|halt| self.halt(halt))
    }
}
