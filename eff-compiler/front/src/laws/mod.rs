//! Laws as ordinary programs.
//!
//! The test of a law is a typed program that runs one of its sides once. It builds the parameters
//! by asking [`Primitive::Choose`] which form each part has, only as far as that side looks, and
//! tells [`Primitive::Observe`] of each operation that the side calls and of its result. The search
//! that answers and compares is in the runtime, so the reference semantics and compiled code test a
//! law in the same way.

mod build;
mod error;
mod observe;
mod sample;
mod sort;

use base::diagnostic::Diagnostic;
use base::typed::{
    Definition, Ground, Law, Phrase, Primitive, Program, Statement, TermKind, TypeDef,
};

use self::build::Builder;
use self::error::LawError;

/// Each law of `program` with its test, or the reason why it cannot be tested.
pub fn tests(program: &Program) -> impl Iterator<Item = (&Law, Result<Program, Diagnostic>)> {
    program.phrases.iter().enumerate().filter_map(move |(index, phrase)| match phrase {
        Phrase::Law(law) => Some((law, test(program, index, law))),
        _ => None,
    })
}

fn test(program: &Program, index: usize, law: &Law) -> Result<Program, Diagnostic> {
    let mut program = Program { module: None, ..program.clone() };
    program.phrases.truncate(index);
    program.phrases.retain(|phrase| matches!(phrase, Phrase::Let { .. }));
    for phrase in &mut program.phrases {
        if let Phrase::Let { export, .. } = phrase {
            *export = None;
        }
    }
    let unless_own = |ty: &TypeDef| ty.export.clone().filter(|_| !program.owns(ty.span));
    program.types = program.types.map(|ty| TypeDef { export: unless_own(ty), ..ty.clone() });

    let mut builder = Builder::new(program, law.span);
    let parameters = law.parameters.iter().map(|parameter| builder.parameter(parameter));
    let mut statements: Vec<Statement> = parameters.collect::<Result<Vec<_>, _>>()?;

    let question = vec![builder.text("~"), builder.text("left\nright")];
    let side = builder.primitive(Primitive::Choose, question, Ground::Int);
    let result = builder.switch(side, vec![law.left.clone(), law.right.clone()]);
    let observation =
        builder.observe(result).ok_or_else(|| LawError::IncomparableResults.at(law.left.span))?;
    statements.push(Statement::Do(builder.watch(observation)));
    let unit = builder.unit();
    let main = builder.term(unit.skeleton, TermKind::Block(statements, Box::new(unit)));

    let definition = Definition { recursive: true, bindings: builder.samplers()? };
    let mut program = builder.program;
    if !definition.bindings.is_empty() {
        program.phrases.push(Phrase::Let { definition, export: None });
    }
    program.phrases.push(Phrase::Term(main));
    Ok(program)
}
