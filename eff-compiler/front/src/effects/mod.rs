//! The effect system: decorates skeletons with regions and dirt, and finds what escapes.
//!
//! `rules` turns the program into a `graph` of inclusions between sets. `solve` reduces the graph of
//! each `let`-bound value to a `scheme`, and finds the least solution of what remains. `explain`
//! words the operations that reach a bound, and `print` the types.

mod explain;
mod graph;
mod print;
mod rules;
mod scheme;
mod shape;
mod solve;
mod trail;

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Sources, Span};
use base::typed::{ExportType, Phrase, Program, SkeletonId, Term, VarId};
use graph::Exhausted;
use print::Solved;
use rules::Inference;
use shape::{Shapes, TooWide};

/// What the effect system found in a program.
#[derive(Default)]
pub struct Report {
    /// Only errors.
    pub diagnostics: Vec<Diagnostic>,
    /// One for each variable of a `pub let`.
    pub exports: Vec<ExportType>,
    solved: Option<Solved>,
}

/// The type of a top-level variable or term.
#[derive(Clone)]
pub struct Signature {
    /// The variable, or nothing for a term.
    pub var: Option<VarId>,
    /// The variable as a pattern, or `-` for a term.
    pub name: String,
    pub span: Span,
    /// Valid as its annotation, unless it has variables.
    pub ty: String,
}

impl Report {
    /// The types of the program's own variables and terms, in order.
    pub fn signatures(&self, program: &Program, sources: &Sources) -> Vec<Signature> {
        match (&self.solved, Shapes::new(program)) {
            (Some(solved), Ok(shapes)) => {
                limits::on_large_stack(|| solved.signatures(&shapes, sources, &|_| true))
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
    let shapes = match Shapes::new(program) {
        Ok(shapes) => shapes,
        Err(culprit) => return Report::refusal(too_wide(program, &culprit)),
    };
    let mut inference = Inference::new(program, &shapes);
    let solution = match inference.program().and_then(|()| solve::solve(&mut inference.graph)) {
        Ok(solution) => solution,
        Err(Exhausted) => return Report::refusal(too_long(inference.phrase)),
    };
    let Inference { graph, context, outline, typed, exported, .. } = inference;
    let diagnostics = explain::errors(program, sources, &graph, &outline);
    let solved = Solved { graph, context, typed, solution };

    let mut exports = Vec::new();
    if !exported.is_empty() {
        let wanted = |var: Option<VarId>| var.is_some_and(|var| exported.contains_key(&var));
        for Signature { var, ty, .. } in solved.signatures(&shapes, sources, &wanted) {
            exports.push_all(var.map(|var| ExportType {
                var,
                ty,
                operations: exported[&var].clone(),
            }));
        }
    }
    Report { diagnostics, exports, solved: Some(solved) }
}

fn too_wide(program: &Program, culprit: &TooWide) -> Diagnostic {
    let span = match *culprit {
        TooWide::Declared(span) => span,
        TooWide::Inferred(skeleton) => first_use(program, skeleton),
    };
    let limit = limits::TYPE_SLOTS;
    Diagnostic::error(
        span,
        format!("this type is too large: it has over {limit} regions and dirts"),
    )
    .help("state the dirt of the functions in its declarations, as in `unit -> int ! {}`")
}

/// The first of the user's terms whose skeleton is this one or was made later, and so may contain it.
fn first_use(program: &Program, skeleton: SkeletonId) -> Span {
    let mut stack: Vec<&Term> = Vec::new();
    for phrase in program.phrases.iter().rev() {
        match phrase {
            Phrase::Let { definition, .. } => {
                stack.push_all(definition.bindings.iter().map(|each| &each.term))
            }
            Phrase::Term(term) => stack.push(term),
            Phrase::Law(law) => stack.extend_from_slice(&[&law.right, &law.left]),
        }
    }
    while let Some(term) = stack.pop() {
        if term.skeleton >= skeleton && !term.span.in_prelude() {
            return term.span;
        }
        term.for_each_child(&mut |child| stack.push(child));
    }
    Span::START
}

fn too_long(phrase: Span) -> Diagnostic {
    let limit = limits::EFFECT_STEPS;
    Diagnostic::error(
        phrase,
        format!("inferring regions and dirt takes over {limit} steps by here"),
    )
    .help("handle operations nearer to their calls, or split the program")
}
