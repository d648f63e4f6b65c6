//! The effect system: decorates skeletons with regions and dirt, and finds what escapes.
//!
//! `slots`, `declared` and `layout` say where a type has sets, and `member` what sets hold. `rules`
//! turns the program into a `graph` of inclusions between them. `solve` reduces the graph of each
//! `let`-bound value to a `scheme`, and finds the least solution of what remains. `explain` words
//! the operations that reach a bound, and `print` the types. A `derivation` writes it all out, so
//! that it can be checked again.

mod declared;
mod decoration;
pub mod derivation;
mod explain;
mod graph;
mod layout;
mod member;
mod print;
mod rules;
mod scheme;
mod slots;
mod solve;
mod trail;
mod unknown;

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Sources, Span};
use base::typed::{ExportType, OperationId, Program, VarId};
use declared::Declarations;
use derivation::{Block, Derivation};
use explain::size::{first_use, too_long, too_wide};
use graph::Exhausted;
use layout::Layouts;
use print::Solved;
pub use print::{Signature, Types};
use rules::{Findings, Inference};

/// What the effect system found in a program.
#[derive(Default)]
pub struct Report {
    /// Only errors.
    pub diagnostics: Vec<Diagnostic>,
    /// One for each variable of a `pub let`.
    pub exports: Vec<ExportType>,
    /// The cases of handlers that no call reaches, each with its operation.
    pub idle_cases: Vec<(Span, OperationId)>,
    solved: Option<Solved>,
}

impl Report {
    /// The types of the program's own variables and terms, in order.
    pub fn signatures(&self, program: &Program, sources: &Sources) -> Vec<Signature> {
        match (&self.solved, layouts(program)) {
            (Some(solved), Ok(layouts)) => {
                limits::on_large_stack(|| solved.signatures(&layouts, sources, &|_| true))
            }
            _ => Vec::new(),
        }
    }

    fn refusal(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], ..Self::default() }
    }
}

/// Checks that each annotation holds, and that a handler or a resource takes each operation.
pub fn check(program: &Program, sources: &Sources) -> Report {
    let layouts = match layouts(program) {
        Ok(layouts) => layouts,
        Err(span) => return Report::refusal(too_wide(span)),
    };
    let mut inference = Inference::new(&layouts);
    let solve =
        |inference: &mut Inference| solve::solve(&mut inference.graph, &layouts.declarations);
    let solution = match inference.program().and_then(|()| solve(&mut inference)) {
        Ok(solution) => solution,
        Err(Exhausted) => return Report::refusal(too_long(inference.phrase)),
    };
    let idle_cases = inference.idle_cases();
    let Inference { graph, found: Findings { outline, typed, mut exported, .. }, .. } = inference;
    let diagnostics = explain::errors(program, sources, &graph, &outline);
    let solved = Solved { tables: graph.tables, typed, solution, stated: None };

    let mut exports = Vec::new();
    if !exported.is_empty() {
        let wanted = |var: Option<VarId>| var.is_some_and(|var| exported.contains_key(&var));
        for Signature { var, ty, .. } in solved.signatures(&layouts, sources, &wanted) {
            let export = |var| Some(ExportType { var, ty, operations: exported.remove(&var)? });
            exports.extend(var.and_then(export));
        }
    }
    Report { diagnostics, exports, idle_cases, solved: Some(solved) }
}

/// Infers the program with each use of a definition written out. Gives nothing if that is too large.
pub fn derive(program: &Program) -> Option<Derivation> {
    limits::on_large_stack(|| {
        let layouts = layouts(program).ok()?;
        let mut inference = Inference::new(&layouts);
        inference.rules = Some(Vec::new());
        inference.program().ok()?;
        let solution = solve::solve(&mut inference.graph, &layouts.declarations).ok()?;
        let tables = &inference.graph.tables;
        let names = inference.names_of(graph::Mark::START);
        Some(Derivation {
            sets: tables.sets.ids().map(|node| solution.members(node).cloned().collect()).collect(),
            arrows: tables.sets.map(|set| set.arrow.clone()),
            answered: tables.names.map(|name| name.answered.clone()),
            program: Block { names, rules: inference.rules?, dirt: None },
        })
    })
}

/// # Errors
/// With the place of a type that has too many slots.
fn layouts(program: &Program) -> Result<Layouts<'_>, Span> {
    Layouts::new(Declarations::new(program)?).map_err(|skeleton| first_use(program, skeleton))
}
