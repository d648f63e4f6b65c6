//! The back half of the Eff compiler: from the typed tree to Rust.
//!
//! The back end reads skeletons only. It finds out for itself which code can call which operation,
//! so the effect checker can reject a program but never change what one does.
//!
//! `lower` turns the typed tree into the intermediate language, `ir`. `optimize` removes the handlers
//! that it can, `machine` turns the others into requests to the runtime. `prepare` and `plan`
//! fit what is left to Rust, and `emit` writes it. `interface` says how to call the result, and
//! `boundary` writes the Rust that does.
//!
//! It has no stable interface. Depend on `eff-lang` instead.

#![doc(hidden)]

pub mod boundary;
mod builtin;
mod copies;
mod emit;
mod error;
mod facts;
mod graph;
mod interface;
mod ir;
mod lower;
mod machine;
mod optimize;
mod plan;
mod prepare;
mod rewrite;

use base::diagnostic::Diagnostic;
use base::source::Sources;
use base::typed;

use self::interface::Interface;
use self::plan::{Layout, Plan};

#[derive(Clone, Copy)]
pub struct Options {
    /// Without it, every handler takes the general path.
    pub optimize: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimize: true }
    }
}

/// How much of a program is written out.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    /// Its types and signatures, and the user's own Rust code.
    Outline,
}

/// A program as Rust items, with what the code around them has to know of its types.
pub struct Compiled {
    items: String,
    program: ir::Program,
    layout: Layout,
    interface: Interface,
    extent: Extent,
}

/// `exports` is what the effect checker found of a module's `pub let`s.
pub fn compile(
    source: &typed::Program,
    sources: &Sources,
    exports: &[typed::ExportType],
    options: &Options,
) -> Result<Compiled, Vec<Diagnostic>> {
    stages(source, sources, exports, options, Extent::Whole)
}

/// What an editor needs of a program, which cannot be run.
pub fn outline(
    source: &typed::Program,
    sources: &Sources,
    exports: &[typed::ExportType],
) -> Result<Compiled, Vec<Diagnostic>> {
    stages(source, sources, exports, &Options { optimize: false }, Extent::Outline)
}

fn stages(
    source: &typed::Program,
    sources: &Sources,
    exports: &[typed::ExportType],
    options: &Options,
    extent: Extent,
) -> Result<Compiled, Vec<Diagnostic>> {
    let source = source.with_unwinding(exports);
    let (mut program, mut interface) = lower::lower(&source, sources, exports)?;
    copies::find(&program, &mut interface);
    plan::check_cycles(&program).map_err(|error| vec![error])?;
    if options.optimize {
        optimize::optimize(&mut program);
    }
    machine::translate(&mut program);
    if options.optimize {
        optimize::tidy(&mut program);
    }
    let (live, holders) = prepare::prepare(&mut program, options.optimize, interface.send);
    let plan = Plan::new(&program, &live, holders.as_ref()).map_err(|error| vec![error])?;
    let items = emit::emit(&program, &live, &plan, interface.send, extent);
    Ok(Compiled { items, program, layout: plan.layout, interface, extent })
}

impl Compiled {
    /// What the program does that takes the `std` feature, if anything.
    pub fn need_of_std(&self) -> Option<&'static str> {
        let is_world = |expr: &ir::Expr| matches!(expr, ir::Expr::Prim(ir::Prim::World(_), _));
        let is_float = |expr: &ir::Expr| matches!(expr, ir::Expr::Prim(ir::Prim::Library(it), _) if it.name().starts_with("float_"));
        if self.interface.send {
            Some("`#[send]`")
        } else if self.program.functions.iter().any(|(_, function)| function.body.any(&is_float)) {
            Some("a function on floats such as `sqrt` or `floor`")
        } else if self.program.functions.iter().any(|(_, function)| function.body.any(&is_world)) {
            Some("an operation of `std` or `rnd` that no handler takes")
        } else if self.program.is_module && !self.interface.is_repeatable {
            Some("state or an effect at the top level of a module")
        } else {
            None
        }
    }
}

/// The intermediate language after optimisation, as text. A `handle` in it takes the general path.
pub fn intermediate(source: &typed::Program, sources: &Sources) -> Result<String, Vec<Diagnostic>> {
    let (mut program, _) = lower::lower(&source.with_unwinding(&[]), sources, &[])?;
    optimize::optimize(&mut program);
    Ok(program.to_string())
}
