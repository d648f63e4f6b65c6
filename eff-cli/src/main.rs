//! The `eff` command.

mod check;
mod expand;
mod failure;
mod input;
mod report;
mod run;
mod test;
mod trace;

use std::process::ExitCode;

use clap::Parser;
use eff_compiler::backend::Options;
use eff_semantics::laws::Bounds;

use crate::failure::Failure;
use crate::input::{File, Input};

/// Check, run and study programs in Eff, a language of algebraic effects and handlers.
#[derive(Parser)]
#[command(name = "eff", version, after_help = EXIT_STATUS)]
enum Command {
    /// Print each phrase's type and dirt, or the errors
    Check {
        #[command(flatten)]
        file: File,
    },
    /// Check a program, then run it by the reference semantics
    Run {
        #[command(flatten)]
        file: File,
        /// Also print the value of each term
        #[arg(long)]
        echo: bool,
    },
    /// Print the small-step reductions of the last term, with the rule and the redex
    Trace {
        #[command(flatten)]
        file: File,
        /// Stop after this many steps
        #[arg(long, value_name = "N", default_value_t = 1000)]
        steps: u64,
    },
    /// Print the Rust that the macro would produce, formatted
    Expand {
        #[command(flatten)]
        file: File,
        /// Leave every handler to the runtime, as `#![optimize(false)]` does
        #[arg(long)]
        no_optimize: bool,
        /// Print the optimised intermediate language, where a `handle` is one left to the runtime
        #[arg(long, conflicts_with = "no_optimize")]
        intermediate: bool,
    },
    /// Test the file's laws, and print a smallest counterexample to each that fails
    Test {
        #[command(flatten)]
        file: File,
        /// The size of the largest case to try, and so the depth of its trees
        #[arg(long, value_name = "N", default_value_t = Bounds::DEFAULT.size)]
        size: usize,
        /// How many cases to try for each law at most
        #[arg(long, value_name = "N", default_value_t = Bounds::DEFAULT.cases)]
        cases: usize,
    },
}

const EXIT_STATUS: &str =
    "Exit status: 0 for success, 1 for an error in the program, 2 for wrong use.";

impl Command {
    fn execute(self) -> Result<(), Failure> {
        match self {
            Self::Check { file } => check::check(&Input::checked(&file)?),
            Self::Run { file, echo } => run::run(&Input::checked(&file)?, echo),
            Self::Trace { file, steps } => trace::trace(&Input::well_typed(&file)?, steps),
            Self::Expand { file, intermediate: true, .. } => {
                expand::intermediate(&Input::checked(&file)?)
            }
            Self::Expand { file, no_optimize, .. } => {
                expand::expand(&file, Options { optimize: !no_optimize })
            }
            Self::Test { file, size, cases } => {
                test::test(&Input::checked(&file)?, Bounds { size, cases })
            }
        }
    }
}

fn main() -> ExitCode {
    let result = Command::try_parse().map_err(Failure::from).and_then(Command::execute);
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
