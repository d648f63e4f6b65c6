//! Rust source for a program of plain data and calls.
//!
//! It is text and not tokens so that it can be made off the macro's thread, and quickly in a macro
//! that runs unoptimised. It holds none of the user's tokens, and goes in a module of its own where
//! `rt` names the runtime. The user's crate may forbid any lint, so it allows none and trips none.

mod body;
mod context;
mod function;
mod keys;
mod prim;
mod text;
mod types;

pub use self::text::MOST_PARAMS;
use self::text::put;
use crate::Extent;
use crate::ir::*;
use crate::plan::{Calls, Layout, Order, Ownership, Plan, identifier};
use crate::rewrite::prune::Live;

/// Entry `n` of the program is `entryN(&mut Context, (arguments..))`. Its caller checks the
/// stack, before it makes the context, so that rustc can see which host that holds.
pub fn emit(program: &Program, live: &Live, plan: &Plan, send: bool, extent: Extent) -> String {
    let Plan { layout, calls, order, ownership } = plan;
    let emitter = Emitter { program, live, layout, calls, order, ownership, extent };
    let mut out = String::new();
    put!(
        out,
        "use self::rt::prelude::*; use self::rt::arithmetic::{{float, int, nat}}; use self::rt::Pointer as _; pub(super) use self::rt::{}::*;\n",
        if send { "sync" } else { "local" }
    );
    emitter.types(&mut out);
    emitter.context(&mut out);
    if extent == Extent::Whole {
        emitter.keys(&mut out);
        emitter.functions(&mut out);
        emitter.callees_first(&mut out);
    }
    out
}

struct Emitter<'a> {
    program: &'a Program,
    live: &'a Live,
    layout: &'a Layout,
    calls: &'a Calls,
    order: &'a Order,
    ownership: &'a Ownership,
    extent: Extent,
}

impl Emitter<'_> {
    fn function_name(&self, function: FnId) -> String {
        identifier(&self.program.functions[function].name, function.0 as usize)
    }
}
