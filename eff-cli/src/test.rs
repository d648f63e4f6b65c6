//! `eff test`.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use eff_semantics::laws::{self, Bounds, Verdict};
use eff_semantics::translate::{Succ, translate};

use crate::failure::Failure;
use crate::input::Input;
use crate::run::failure;

/// Prints a verdict on each law, and fails if any is refuted.
pub fn test(input: &Input, bounds: Bounds) -> Result<(), Failure> {
    let mut out = anstream::stdout().lock();
    let (mut passed, mut refuted) = (0, 0);
    for (law, test) in eff_compiler::laws::tests(&input.program) {
        let program = test.and_then(|test| translate(&test, Succ::Function));
        let program = program.map_err(|error| input.refuse(&[error]))?;
        let verdict = laws::test(&program, bounds).map_err(|stop| failure(stop, &input.sources))?;
        let (count, colour) = match verdict {
            Verdict::Passed { .. } => (&mut passed, AnsiColor::Green),
            Verdict::Refuted(_) => (&mut refuted, AnsiColor::Red),
        };
        *count += 1;
        let style: Style = colour.on_default().bold();
        writeln!(out, "{style}{}{style:#}: {}", law.name, verdict.to_string().trim_end())?;
    }
    writeln!(out, "{passed} passed, {refuted} refuted")?;
    if refuted == 0 { Ok(()) } else { Err(Failure::Reported) }
}
