//! From the typed tree to Rust.
//!
//! The back end reads skeletons only. It finds out for itself which code can call which operation,
//! so the effect checker can reject a program but never change what one does.

mod emit;
mod graph;
mod hash;
pub(crate) mod ir;
mod lower;
mod machine;
mod optimize;
mod prune;
mod resumption;

use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::typed;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Without it, every handler takes the general path.
    pub optimize: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimize: true }
    }
}

/// A program as Rust items, with what the code around them has to know of its types.
pub struct Compiled {
    pub(crate) items: String,
    pub(crate) inputs: Vec<(String, crate::source::Span)>,
}

pub fn compile(
    source: &typed::Program,
    sources: &Sources,
    options: &Options,
) -> Result<Compiled, Diagnostic> {
    let (mut program, _) = lower::lower(source, sources)?;
    if options.optimize {
        optimize::optimize(&mut program);
    }
    machine::translate(&mut program);
    if options.optimize {
        optimize::tidy(&mut program);
    }
    let (items, _) =
        emit::emit(&mut program, source.module.as_ref().is_some_and(|module| module.send));
    let inputs = source.inputs.iter().map(|(_, input)| (input.name.clone(), input.span)).collect();
    Ok(Compiled { items, inputs })
}

/// The intermediate language after optimisation, as text. A `handle` in it takes the general path.
pub fn intermediate(source: &typed::Program, sources: &Sources) -> Result<String, Diagnostic> {
    let (mut program, _) = lower::lower(source, sources)?;
    optimize::optimize(&mut program);
    Ok(program.to_string())
}
