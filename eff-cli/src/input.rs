//! Reading and checking the file that a command is given.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use eff_compiler::diagnostic::{Diagnostic, Level, Lint, Lints, Setting};
use eff_compiler::source::Sources;
use eff_compiler::{Checked, Disk, Loader, Request, effects, typed};

use crate::failure::Failure;
use crate::report;

/// What every command is told.
#[derive(clap::Args)]
pub struct File {
    /// The program, a `.eff` file
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// Leave this warning out
    #[arg(short = 'A', long, value_name = "WARNING", value_parser = warning(), hide_possible_values = true)]
    allow: Vec<Lints>,
    /// Make this warning an error, or with `warnings` all of them
    #[arg(short = 'D', long, value_name = "WARNING", value_parser = warning())]
    deny: Vec<Lints>,
}

fn warning() -> impl TypedValueParser<Value = Lints> {
    let names = Lint::ALL.iter().map(|lint| lint.name()).chain(["warnings"]);
    PossibleValuesParser::new(names).try_map(|name| Lints::named(&name).ok_or("unknown warning"))
}

impl File {
    /// A flag for one warning overrides a flag for all.
    fn flags(&self) -> Vec<Setting> {
        let setting = |level| move |&lints| Setting { level, lints, span: None };
        let allowed = self.allow.iter().map(setting(Level::Allow));
        let mut flags: Vec<_> = allowed.chain(self.deny.iter().map(setting(Level::Deny))).collect();
        flags.sort_by_key(|flag| flag.lints != Lints::All);
        flags
    }
}

/// A program without errors.
pub struct Input {
    pub program: typed::Program,
    pub sources: Sources,
    pub effects: effects::Report,
}

impl Input {
    /// Checks the file, and shows its errors and warnings.
    pub fn checked(file: &File) -> Result<Self, Failure> {
        Self::of(&Preloaded::new(file)?)
    }

    /// Like [`Input::checked`], for a file that has been read.
    pub fn of(file: &Preloaded) -> Result<Self, Failure> {
        Self::accept(eff_compiler::check_file_with(
            file.path,
            file,
            &Request { skips_effects: false, flags: &file.flags },
        ))
    }

    /// Like [`Input::checked`], but operations may escape.
    pub fn well_typed(file: &File) -> Result<Self, Failure> {
        let file = Preloaded::new(file)?;
        Self::accept(eff_compiler::check_file_with(
            file.path,
            &file,
            &Request { skips_effects: true, flags: &file.flags },
        ))
    }

    fn accept(
        Checked { sources, diagnostics, program, effects, .. }: Checked,
    ) -> Result<Self, Failure> {
        diagnostics.iter().for_each(|diagnostic| report::diagnostic(diagnostic, &sources));
        Ok(Self { program: program.ok_or(Failure::Reported)?, sources, effects })
    }

    /// Shows an error that a later phase found.
    pub fn refuse(&self, errors: &[Diagnostic]) -> Failure {
        errors.iter().for_each(|error| report::diagnostic(error, &self.sources));
        Failure::Reported
    }
}

/// The disk, with the main file read already: a failure there is wrong use, and it may be a pipe.
pub struct Preloaded<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    flags: Vec<Setting>,
}

impl<'a> Preloaded<'a> {
    pub fn new(file: &'a File) -> Result<Self, Failure> {
        let path = &file.path;
        match Disk.read(path) {
            Ok(bytes) => Ok(Self { path, bytes, flags: file.flags() }),
            Err(error) => Err(Failure::Usage(format!("cannot read {}: {error}", path.display()))),
        }
    }
}

impl Loader for Preloaded<'_> {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        if path == self.path { Ok(self.bytes.clone()) } else { Disk.read(path) }
    }

    fn canonical(&self, path: &Path) -> std::path::PathBuf {
        Disk.canonical(path)
    }
}
