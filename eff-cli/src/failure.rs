//! The ways in which a command fails, and the exit status of each.

use std::io;
use std::process::ExitCode;

use clap::error::ErrorKind;

use crate::report;

pub enum Failure {
    /// The program has errors or a refuted law, which have been shown.
    Reported,
    /// Running the program went wrong.
    Fault(String),
    /// The command was used wrongly.
    Usage(String),
    /// Standard input or output failed.
    Output(io::ErrorKind),
}

impl Failure {
    /// Says in one line what went wrong, unless it has been said, and gives the exit status.
    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            // Whoever reads the output has seen enough.
            Self::Output(io::ErrorKind::BrokenPipe) => return ExitCode::SUCCESS,
            Self::Reported => return ExitCode::FAILURE,
            Self::Fault(message) => (message, 1),
            Self::Output(kind) => (format!("input or output failed: {kind}"), 1),
            Self::Usage(message) => (message, 2),
        };
        report::error(&message);
        ExitCode::from(status)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error.kind())
    }
}

impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        use ErrorKind::{DisplayHelp, DisplayHelpOnMissingArgumentOrSubcommand, DisplayVersion};
        if let DisplayHelp | DisplayHelpOnMissingArgumentOrSubcommand | DisplayVersion =
            error.kind()
        {
            error.exit();
        }
        // The first paragraph says what is wrong. The others repeat the help.
        let text = error.to_string();
        let lines = text.lines().take_while(|line| !line.is_empty()).map(str::trim);
        let problem = lines.collect::<Vec<_>>().join(" ");
        Self::Usage(format!("{}; try `eff --help`", problem.trim_start_matches("error: ")))
    }
}
