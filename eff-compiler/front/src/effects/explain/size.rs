//! The errors for a program that is past a limit of the effect system.

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::typed::{Phrase, Program, SkeletonId, Term};

pub fn too_wide(span: Span) -> Diagnostic {
    let limit = limits::TYPE_SLOTS;
    Diagnostic::error(
        span,
        format!("this type is too large: it has over {limit} regions and dirts"),
    )
    .help("state the dirt of the functions in its declarations, as in `unit -> int ! {}`")
}

/// The first of the user's terms whose skeleton is this one or was made later, and so may contain it.
pub fn first_use(program: &Program, skeleton: SkeletonId) -> Span {
    let mut stack: Vec<&Term> = Vec::new();
    for phrase in program.phrases.iter().rev() {
        match phrase {
            Phrase::Let { definition, .. } => {
                stack.extend(definition.bindings.iter().map(|each| &each.term))
            }
            Phrase::Term(term) | Phrase::TypeOf(term) => stack.push(term),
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

pub fn too_long(phrase: Span) -> Diagnostic {
    let limit = limits::EFFECT_STEPS;
    Diagnostic::error(
        phrase,
        format!("inferring regions and dirt takes over {limit} steps by here"),
    )
    .help("handle operations nearer to their calls, or split the program")
}
