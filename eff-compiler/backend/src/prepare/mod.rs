//! The last rewrites, which are for the sake of Rust: its stack, its destructors and its moves.

pub mod links;
mod moves;
mod release;

pub use self::release::Holders;
use crate::ir::Program;
use crate::rewrite::prune::{Live, drop_unused, prune};
use crate::rewrite::split;

/// Returns what is left of the program, and the types that can hold a Rust value if there are any.
pub fn prepare(program: &mut Program) -> (Live, Option<Holders>) {
    for function in program.functions.ids() {
        drop_unused(&mut program.functions[function].body);
    }
    split::for_rustc(program);
    links::link(program);
    let holders = Holders::new(program);
    if let Some(holders) = &holders {
        holders.release(program);
    }
    let live = prune(program);
    for function in live.functions() {
        moves::mark(&mut program.functions[function].body);
    }
    (live, holders)
}
