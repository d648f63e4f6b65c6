//! What a `pub let` may leave to Rust.

use std::fmt::Write;

use eff_compiler::Checked;

use crate::support::{render, snapshot, transcript};

fn exports_or_errors(checked: &Checked) -> String {
    let Some(program) = &checked.program else { return render(checked) };
    let mut out = String::new();
    for export in &checked.effects.exports {
        let name = |&(instance, operation)| {
            format!("{}#{}", program.vars[instance].name, program.operations[operation].name)
        };
        let arrows: Vec<Vec<String>> =
            export.operations.iter().map(|listed| listed.iter().map(name).collect()).collect();
        writeln!(out, "{} : {}, leaving {arrows:?}", program.vars[export.var].name, export.ty)
            .unwrap();
    }
    out
}

#[test]
fn exports() {
    snapshot!(transcript(include_str!("programs/exports.txt"), exports_or_errors));
}
