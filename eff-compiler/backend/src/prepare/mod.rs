//! The last rewrites, which are for the sake of Rust: its stack, its destructors and its moves.

mod cells;
pub mod links;
mod moves;
mod release;
mod trim;

use crate::facts::Holders;
use crate::ir::Program;
use crate::rewrite::prune::{Live, drop_unused, prune};
use crate::rewrite::split;

/// Returns what is left of the program, and the types that can hold a Rust value if there are any.
pub fn prepare(program: &mut Program, optimize: bool, send: bool) -> (Live, Option<Holders>) {
    for function in program.functions.ids() {
        drop_unused(&mut program.functions[function].body);
    }
    if optimize {
        let live = prune(program);
        trim::trim(program, &live, Holders::new(program).as_ref());
    }
    split::for_rustc(program);
    links::link(program);
    let holders = Holders::new(program);
    release::release(program, holders.as_ref());
    let mut live = prune(program);
    if optimize {
        cells::optimize(program, &live, holders.as_ref(), send);
    }
    if !program.fixed_cells.is_empty() {
        trim::trim(program, &live, holders.as_ref());
        live = prune(program);
    }
    for function in live.functions() {
        moves::mark(&mut program.functions[function].body);
    }
    (live, holders)
}
