//! `eff run`.

use std::io::{self, Write};

use eff_compiler::source::Sources;
use eff_semantics::evaluate::{self, Host, Stop, World};
use eff_semantics::translate::{Succ, translate};

use crate::failure::Failure;
use crate::input::Input;

/// Runs the program on the machine. With `echo`, it also prints the value of each term.
pub fn run(input: &Input, echo: bool) -> Result<(), Failure> {
    let program =
        translate(&input.program, Succ::Function).map_err(|error| input.refuse(&[error]))?;
    let result = evaluate::run(&program, echo, &mut World::new(&program.signature, &mut Console));
    io::stdout().flush()?;
    result.map_err(|stop| failure(stop, &input.sources))
}

pub fn failure(stop: Stop, sources: &Sources) -> Failure {
    match stop {
        Stop::Host(kind) => Failure::Output(kind),
        stop => Failure::Fault(stop.describe(sources)),
    }
}

/// Standard input and output.
pub struct Console;

impl Host for Console {
    fn print(&mut self, text: &str) -> Result<(), Stop> {
        Ok(io::stdout().write_all(text.as_bytes())?)
    }

    fn read_line(&mut self) -> Result<String, Stop> {
        io::stdout().flush()?;
        Ok(io::stdin().lines().next().transpose()?.unwrap_or_default())
    }
}
