//! The general path: what is left of handlers, operations and closures becomes plain data and calls.

mod closures;
mod requests;
mod types;
mod unwind;

use self::types::Types;
use super::ir::*;
use crate::rewrite::prune::prune;

/// Afterwards the program has no [`Expr::Handle`], [`Expr::Perform`] or [`Expr::Apply`].
pub fn translate(program: &mut Program) {
    let mut types = Types::new(program);
    let takes = requests::translate(program, &mut types);
    closures::translate(program);
    if let Some(takes) = takes {
        let run = unwind::translate(program, &mut types);
        let Types { value, frame, handler, .. } = types;
        program.machine = Some(Machine { value, frame, handler, takes, run });
    }
    // Nothing applies a closure any more, so most of their functions have one call.
    for data in program.data.ids() {
        program.data[data].variants.iter_mut().for_each(|variant| variant.function = None);
    }
    prune(program);
}
