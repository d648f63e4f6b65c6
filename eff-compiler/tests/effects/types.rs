//! Printed types: short when polymorphic, and valid as annotations when not.

use std::path::Path;

use eff_compiler::effects::Signature;
use eff_compiler::typed::Phrase;

use crate::support::{ACCEPTED, accept, entries, with_preamble};

fn signatures(text: &str) -> Vec<Signature> {
    let checked = accept(text);
    checked.effects.signatures(checked.program.as_ref().unwrap(), &checked.sources)
}

#[track_caller]
fn assert_type(term: &str, expected: &str) {
    let all = signatures(&with_preamble(&format!("let it = {term}")));
    assert_eq!(all.last().unwrap().ty, expected);
}

#[test]
fn polymorphic_types_fit_a_line() {
    assert_type("map", "('a -> 'b ! 'd) -> 'a list -> 'b list ! 'd");
    assert_type("compose", "('a -> 'b ! 'd) -> ('c -> 'a ! 'd) -> 'c -> 'b ! 'd");
    assert_type("state", "'a ref^'r -> 'a -> ('b ! {'r#lookup, 'r#update, 'd} => 'b ! 'd)");
    assert_type("(:=)", "'a ref^'r -> 'a -> unit ! {'r#update}");
    assert_type(
        "fun f -> with heads penny handle f ()",
        "(unit -> 'a ! {penny#toss, 'd}) -> 'a ! 'd",
    );
    assert_type(
        "fun f -> (f (), with heads penny handle f ())",
        "(unit -> 'a ! 'd) -> ('a * 'a) ! 'd",
    );
    assert_type("with_coin", "(coin -> 'a ! {c#toss, 'd}) -> 'a ! 'd");
    assert_type(
        "let rec again body = with_coin body || again body in again",
        "(coin -> bool ! {c#toss, 'd}) -> bool ! 'd",
    );
    assert_type("id (fun c -> with heads c handle c#toss ())", "coin^'r -> bool ! {}");
}

#[test]
fn monomorphic_types_show_the_least_sets() {
    assert_type("if true then penny else dime", "coin^{penny, dime}");
    assert_type("fun () -> penny#toss () || 1 / 2 = 0", "unit -> bool ! {penny#toss}");
    assert_type("fun n -> 1 / n", "int -> int ! {divisionByZero#raise}");
    assert_type("print 1; not", "(bool -> bool ! {}) ! {std#print}");
    assert_type("fun (c : coin^{dime}) -> c#toss ()", "coin^{dime} -> bool ! {dime#toss}");
    assert_type("fun () -> let n = ref 0 in incr n; !n", "unit -> int ! {}");
    assert_type(
        "fun () -> let n = ref 0 in fun () -> !n + 1",
        "unit -> unit -> int (* ! {n#lookup} *)",
    );
}

/// Annotates each term in place. A function that is defined with parameters is annotated by name.
fn annotate(text: &str) -> (String, usize) {
    let checked = accept(text);
    let program = checked.program.as_ref().unwrap();
    let mut all = checked.effects.signatures(program, &checked.sources);
    all.retain(|signature| !signature.ty.contains('\''));
    let mut annotated = format!("{text}\n");
    for Signature { var, name, span, ty } in all.iter().rev() {
        let definitions = program.phrases.iter().filter_map(|phrase| match phrase {
            Phrase::Let { definition, .. } => Some(&definition.bindings),
            _ => None,
        });
        let defined = definitions.flatten().find(|binding| binding.pattern.span == *span);
        let span =
            if var.is_none() { Some(*span) } else { defined.map(|binding| binding.term.span) };
        match span.map(|span| span.start as usize..span.end as usize) {
            Some(range) if var.is_none() || text[..range.start].trim_end().ends_with('=') => {
                annotated.replace_range(range.clone(), &format!("(({}) : {ty})", &text[range]));
            }
            _ => annotated += &format!(";; ({name} : {ty})\n"),
        }
    }
    (annotated, all.len())
}

#[test]
fn a_monomorphic_type_is_valid_as_its_annotation() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests");
    let folders = ["cases/paper", "cases/run", "cases/safe", "cases/deep", "programs"]
        .map(|name| root.join(name).read_dir().unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let outputs = paths.filter(|path| path.extension().is_some_and(|extension| extension == "out"));
    let files = outputs.map(|path| std::fs::read_to_string(path.with_extension("eff")).unwrap());
    let mut count = 0;
    for text in files.chain(entries(ACCEPTED).map(with_preamble)) {
        let (annotated, types) = annotate(&text);
        accept(&annotated);
        count += types;
    }
    assert!(count > 200, "only {count} types were tried");
}

#[test]
fn a_declared_effect_is_shown_by_its_one_name() {
    let all = signatures("effect Log : string -> unit\nlet note text = perform (Log text)");
    assert_eq!(all[0].ty, "string -> unit ! {Log}");
}
