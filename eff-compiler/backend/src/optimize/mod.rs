//! The optimiser: makes handlers meet the code that they handle, and then removes them.

mod budget;
mod case_of_case;
mod distinguish;
mod eliminate;
mod fold;
mod inline;
mod lists;
mod raise;
mod reread;
mod simplify;
mod sink;
mod specialize;
mod unroll;

use self::budget::Budget;
use self::simplify::Simplifier;
use super::ir::Program;

/// A round removes one level of nested handlers.
const MOST_ROUNDS: usize = 32;

pub fn optimize(program: &mut Program) {
    let mut budget = Budget::for_program(program);
    let mut simplifier = Simplifier::new(program, budget);
    let live = simplifier.settle();
    let mut live = simplifier.specialize_closures(live);
    let mut sites = eliminate::Sites::default();
    // From here on the handlers only get fewer.
    simplifier.copies_handlers = false;
    for _ in 0..MOST_ROUNDS {
        if !eliminate::round(&mut simplifier, &live, &mut budget, &mut sites) {
            break;
        }
        simplifier.program.kept = sites.turn();
        live = simplifier.settle();
    }
    simplifier.program.kept.clear();
    let live = simplifier.settle();
    distinguish::distinguish(program, &live);
}

/// Cleans up after the translation for the machine.
pub fn tidy(program: &mut Program) {
    let mut simplifier = Simplifier::new(program, Budget::TIDY).without_copies();
    let live = simplifier.settle();
    raise::raise_in_callers(&mut simplifier, &live);
    let mut live = simplifier.settle();
    // Once the globals are merged, it shows which reads are of the same cell.
    for _ in 0..2 {
        if reread::merge_reads(&mut simplifier, &live) {
            live = simplifier.settle();
        }
    }
    lists::build_forwards(&mut simplifier, &live);
    simplifier.settle();
    lists::fuse(&mut simplifier);
    let live = simplifier.settle();
    unroll::unroll(&mut simplifier, &live);
}
