//! `eff check`.

use std::io::{self, Write};

use crate::failure::Failure;
use crate::input::Input;

/// Prints `name : type` for each variable, and `- : type` for each term.
pub fn check(Input { program, sources, effects }: &Input) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    for signature in effects.signatures(program, sources) {
        writeln!(out, "{} : {}", signature.name, signature.ty)?;
    }
    Ok(())
}
