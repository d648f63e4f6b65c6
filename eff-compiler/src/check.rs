//! The front half of the pipeline: from text to a checked program.

use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::loader::Loader;
use crate::source::Sources;
use crate::typed::Program;

/// What checking a program found.
#[derive(Debug)]
pub struct Checked {
    pub sources: Sources,
    /// Errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Present only if there is no error.
    pub program: Option<Program>,
}

/// Checks the program in a file. A file that cannot be read is an error at its own empty text.
pub fn check_file(_path: &Path, _loader: &dyn Loader) -> Checked {
    todo!()
}

/// Checks `text` as if it were the file `name`.
pub fn check_text(_name: &str, _text: &str, _loader: &dyn Loader) -> Checked {
    todo!()
}

/// Like [`check_text`], but stops before the effect system, so that operations may escape.
pub fn check_skeletons(_name: &str, _text: &str, _loader: &dyn Loader) -> Checked {
    todo!()
}
