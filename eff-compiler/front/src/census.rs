//! Limits on how many things of one kind a program has, where the time of a build grows faster than
//! their number.

use base::diagnostic::Diagnostic;
use base::limits::{LAWS, OF_A_KIND, RUST_OPERATIONS};
use base::source::Span;
use base::typed::{ExportType, Phrase, Program, TermKind, TypeKind};

/// The error for the first limit that the program passes.
pub fn check(program: &Program, exports: &[ExportType]) -> Result<(), Diagnostic> {
    let (mut types, mut values, mut laws) = (Vec::new(), Vec::new(), Vec::new());
    for (_, def) in program.types.iter() {
        let (members, sort) = match &def.kind {
            TypeKind::Variant(labels) => (labels.len(), "labels"),
            TypeKind::Effect(operations) => (operations.len(), "operations"),
            TypeKind::Record(_) | TypeKind::Rust(Some(_)) => (0, ""),
            TypeKind::Rust(None) => continue,
        };
        if members > OF_A_KIND {
            let message =
                format!("`{}` has {members} {sort}, over the limit of {OF_A_KIND}", def.name);
            return Err(Diagnostic::error(def.span, message).help("split it into several types"));
        }
        types.push(def.span);
    }
    for phrase in &program.phrases {
        match phrase {
            Phrase::Let { definition, .. } => {
                for binding in &definition.bindings {
                    if !matches!(binding.term.bare().kind, TermKind::Function(_)) {
                        binding
                            .pattern
                            .for_each_var(&mut |var| values.push(program.vars[var].span));
                    }
                }
            }
            Phrase::Law(law) => laws.push(law.span),
            Phrase::Term(_) | Phrase::TypeOf(_) => {}
        }
    }
    let blocks: Vec<_> = program.rust.iter().map(|(_, &span)| span).collect();
    let inputs: Vec<_> = program.inputs.iter().map(|(_, input)| input.span).collect();
    let split = "split the program among several calls of `eff!`";
    at_most(OF_A_KIND, types, "declared types", split)?;
    at_most(
        OF_A_KIND,
        values,
        "top-level values",
        "gather some in a list, or make them functions",
    )?;
    at_most(OF_A_KIND, blocks, "`rust` blocks", "put a block in a function, and call that")?;
    at_most(OF_A_KIND, inputs, "Rust variables", "pass some together, in a `Vec`")?;
    at_most(LAWS, laws, "laws", split)?;
    for export in exports {
        let listed = export.listed();
        if listed.len() > RUST_OPERATIONS {
            let var = &program.vars[export.var];
            let message = format!(
                "`{}` leaves {} operations to Rust, over the limit of {RUST_OPERATIONS}",
                var.name,
                listed.len()
            );
            let help = "join some into one operation that takes a variant";
            return Err(Diagnostic::error(var.span, message).help(help));
        }
    }
    Ok(())
}

/// What the prelude declares does not count.
fn at_most(limit: usize, mut places: Vec<Span>, what: &str, help: &str) -> Result<(), Diagnostic> {
    places.retain(|place| !place.in_prelude());
    let Some(&place) = places.get(limit) else { return Ok(()) };
    let message = format!("the program has {} {what}, over the limit of {limit}", places.len());
    Err(Diagnostic::error(place, message).help(help))
}
