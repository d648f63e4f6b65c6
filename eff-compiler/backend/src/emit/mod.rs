//! Rust source for a program of plain data and calls.
//!
//! It is text and not tokens so that it can be made off the macro's thread, and quickly in a macro
//! that runs unoptimised. It holds none of the user's tokens, and goes in a module of its own where
//! `rt` names the runtime. The user's crate may forbid any lint, so it allows none and trips none.
//!
//! `split`, `links`, `release` and `moves` rewrite the program first. `layout`, `calls` and
//! `ownership` then decide how it is to look, and `context`, `function`, `body` and `prim` write it.

mod body;
mod calls;
mod context;
mod function;
mod layout;
mod links;
mod moves;
mod order;
mod ownership;
mod prim;
mod release;

use base::diagnostic::Diagnostic;
use base::limits::CALL_CYCLE;

use self::calls::Calls;
pub use self::function::MOST_PARAMS;
pub use self::layout::Layout;
use self::order::Order;
use self::ownership::Ownership;
use self::release::Holders;
use super::ir::*;
use super::prune::{Live, drop_unused, prune};

/// `write!` to a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = write!($out, $($format)*);
    }};
}
use put;

/// Entry `n` of the program is `entryN(&mut Context, (arguments..))`. Its caller checks the
/// stack, before it makes the context, so that rustc can see which host that holds.
pub fn emit(program: &mut Program, send: bool) -> Result<(String, Layout), Diagnostic> {
    for function in program.functions.ids() {
        drop_unused(&mut program.functions[function].body);
    }
    crate::split::for_rustc(program);
    links::link(program);
    let holders = Holders::new(program);
    if let Some(holders) = &holders {
        holders.release(program);
    }
    let live = prune(program);
    for function in live.functions() {
        moves::mark(&mut program.functions[function].body);
    }
    let program = &*program;
    let layout = Layout::new(program, &live);
    let calls = Calls::new(program);
    let order = Order::new(program, &calls)?;
    let ownership = Ownership::new(program, &live, &layout, &calls, holders.as_ref());
    let emitter = Emitter { program, live: &live, layout: &layout, calls, order, ownership };

    let mut out = String::new();
    put!(
        out,
        "use self::rt::prelude::*; use self::rt::arithmetic::{{float, int, nat}}; use self::rt::Pointer as _; pub(super) use self::rt::{}::*;\n",
        if send { "sync" } else { "local" }
    );
    emitter.types(&mut out);
    emitter.context(&mut out);
    emitter.functions(&mut out);
    emitter.callees_first(&mut out);
    Ok((out, layout))
}

/// Refuses a long cycle of direct calls before time goes into optimising it. [`emit`] finds the rest.
pub fn check_cycles(program: &Program) -> Result<(), Diagnostic> {
    if program.functions.len() > CALL_CYCLE {
        Order::new(program, &Calls::new(program))?;
    }
    Ok(())
}

struct Emitter<'a> {
    program: &'a Program,
    live: &'a Live,
    layout: &'a Layout,
    calls: Calls,
    order: Order,
    ownership: Ownership,
}

/// A Rust identifier that is like the name and, by its number, unlike any other.
fn identifier(name: &str, number: usize) -> String {
    let name: String =
        name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').take(24).collect();
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic());
    format!("{}{name}_{number}", if starts_well { "" } else { "op" })
}

/// A tuple of any length, as an expression, a pattern or a type.
fn tuple(parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    parts.into_iter().fold(String::from("("), |text, part| text + part.as_ref() + ",") + ")"
}

impl Emitter<'_> {
    fn function_name(&self, function: FnId) -> String {
        identifier(&self.program.functions[function].name, function.0 as usize)
    }
}
