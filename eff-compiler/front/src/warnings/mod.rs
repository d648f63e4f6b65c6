//! Warnings of likely slips, and the level that a program gives each warning.

mod levels;
mod slip;
mod terms;

use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::{OperationId, Program};

pub use self::levels::apply;
use self::slip::Slip;
use crate::syntax::ast;

/// What shows in the text alone.
pub fn of_syntax(phrases: &[ast::Phrase]) -> impl Iterator<Item = Diagnostic> {
    let semicolons = phrases.iter().flat_map(|phrase| &phrase.swallowed);
    semicolons.map(|&span| Slip::SwallowedItem.at(span))
}

/// What shows in a program without errors, given the cases that the effect system found idle.
pub fn of_program(program: &Program, idle_cases: &[(Span, OperationId)]) -> Vec<Diagnostic> {
    let mut warnings = terms::check(program);
    for &(span, operation) in idle_cases {
        warnings.push(Slip::UnusedCase(&program.operations[operation].name).at(span));
    }
    warnings
}
