//! Reading and checking the file that a command is given.

use std::path::Path;

use eff_compiler::diagnostic::Diagnostic;
use eff_compiler::source::Sources;
use eff_compiler::{Checked, Disk, Loader, effects, typed};

use crate::failure::Failure;
use crate::report;

/// A program without errors.
pub struct Input {
    pub program: typed::Program,
    pub sources: Sources,
    pub effects: effects::Report,
}

impl Input {
    /// Checks the file, and shows its errors and warnings.
    pub fn checked(path: &Path) -> Result<Self, Failure> {
        Self::of(&Preloaded::new(path)?)
    }

    /// Like [`Input::checked`], for a file that has been read.
    pub fn of(file: &Preloaded) -> Result<Self, Failure> {
        Self::accept(eff_compiler::check_file(file.path, file))
    }

    /// Like [`Input::checked`], but operations may escape.
    pub fn well_typed(path: &Path) -> Result<Self, Failure> {
        let file = Preloaded::new(path)?;
        Self::accept(match std::str::from_utf8(&file.bytes) {
            Ok(text) => eff_compiler::check_skeletons(&path.to_string_lossy(), text, &file),
            Err(_) => eff_compiler::check_file(path, &file),
        })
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
}

impl<'a> Preloaded<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Failure> {
        match Disk.read(path) {
            Ok(bytes) => Ok(Self { path, bytes }),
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
