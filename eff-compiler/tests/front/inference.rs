//! The skeletons that inference finds, and what it keeps of the prelude.

use eff_compiler::typed::*;

use crate::support::{accept, check, programs, render};

fn show(program: &Program, id: SkeletonId, params: &mut Vec<ParamId>) -> String {
    let mut all = |parts: &[SkeletonId], between| {
        parts.iter().map(|&part| show(program, part, params)).collect::<Vec<_>>().join(between)
    };
    match &program.skeletons[id] {
        Skeleton::Ground(ground) => format!("{ground:?}").to_lowercase(),
        Skeleton::Tuple(parts) => format!("({})", all(parts, " * ")),
        Skeleton::Named(head, parts) => {
            format!("{} {}", all(parts, " "), program.types[*head].name).trim().into()
        }
        Skeleton::Function(from, to) => format!("({})", all(&[*from, *to], " -> ")),
        Skeleton::Handler(from, to) => format!("({})", all(&[*from, *to], " => ")),
        Skeleton::Param(param) => {
            if !params.contains(param) {
                params.push(*param);
            }
            format!("'{}", params.iter().position(|seen| seen == param).unwrap())
        }
    }
}

/// The skeleton of the last variable called `it`.
fn it(text: &str) -> String {
    let program = accept(text);
    let (_, var) = program.vars.iter().rfind(|(_, var)| var.name == "it").unwrap();
    show(&program, var.skeleton, &mut Vec::new())
}

#[test]
fn principal_skeletons() {
    for (text, skeleton) in [
        ("let it = compose", "(('0 -> '1) -> (('2 -> '0) -> ('2 -> '1)))"),
        ("let it = state", "('0 ref -> ('0 -> ('1 => '1)))"),
        (
            "let it = let twin x = (x, x) in (twin 1.0, twin ())",
            "((float * float) * (unit * unit))",
        ),
        ("let (f, g) = (id, id) let it = (f true, f ())", "(bool * unit)"),
        ("let it = let f (x : 'a) = x in (f true, f ())", "(bool * unit)"),
        ("let f (x : 'a) = x and it (y : 'a) = y;; f true", "(bool -> bool)"),
        ("let it = ref [];; it := [true]", "bool list ref"),
        ("let it = map Some", "('0 list -> '0 option list)"),
        ("let it x = match x with", "(empty -> '0)"),
        ("type 'a two = 'a * 'a let it (p : bool two) = p", "((bool * bool) -> (bool * bool))"),
        ("type a = b list and b = bool let it : a = []", "bool list"),
    ] {
        assert_eq!(it(text), skeleton, "{text}");
    }
}

#[test]
fn numbers_are_decided_once_but_the_prelude_serves_both() {
    assert_eq!(it("let it x = x + 1"), "(int -> int)");
    assert_eq!(it("let it x = x + 1;; succ (it 1)"), "(nat -> nat)");
    assert_eq!(it("let it = (gcd (succ 1) 4, gcd 2 4)"), "(nat * int)");
    assert_eq!(it("let it : nat = 18446744073709551615"), "nat");
}

#[test]
fn comparison_looks_only_at_what_a_value_holds() {
    accept("let same a b = a = b;; (same 1 2, same \"a\" \"b\", same (ref id) (ref id))");
    accept("type 'a tag = Tag;; (Tag : (int -> int) tag) = Tag");
    let through_a_cycle = "type 'a a = A of 'a b and 'a b = B of 'a c | E and 'a c = C of 'a;;";
    accept(&format!("{through_a_cycle} (A E : int a) = A E"));
    assert!(check(&format!("{through_a_cycle} (A E : (int -> int) a) = A E")).program.is_none());
}

#[test]
fn what_rust_leaves_open_gets_a_type_of_its_own() {
    assert_eq!(it("let it = (length $xs; $xs)"), "rust list");
    assert_eq!(it("let it = $n + 1"), "int");
    let program = accept("($a, $b, $a)");
    let inputs: Vec<_> = program.inputs.iter().map(|(_, input)| input.skeleton).collect();
    assert!(inputs.len() == 2 && inputs[0] != inputs[1]);
}

#[test]
fn a_rust_block_sees_the_variables_that_it_mentions() {
    let program = accept("let (a, b, c) = (1, 2, 3);; rust { max(a.b, format!(\"{c}\")) }");
    let Some(Phrase::Term(Term { kind: TermKind::Rust(_, seen), .. })) = program.phrases.last()
    else {
        panic!("expected a Rust block")
    };
    let name = |term: &Term| match term.kind {
        TermKind::Var(var, _) => program.vars[var].name.clone(),
        _ => panic!("expected a variable"),
    };
    assert_eq!(seen.iter().map(name).collect::<Vec<_>>(), ["a", "c"]);
}

#[test]
fn a_program_may_reuse_the_names_of_the_prelude() {
    let text = "
        type option = None | Some of bool
        type log = effect operation print : int -> unit end
        type r = {int : bool}
        let reverse = 0
        let (+) a b = a ^ b
        let it l x =
          l#print 1; std#print \"\";
          (map id [1], x.int, rnd.int 2, \"a\" + \"b\", assoc 1 [(1, Some true)])";
    assert_eq!(it(text), "(log -> (r -> (int list * bool * int * string * option option)))");
}

#[test]
fn only_what_is_reached_of_the_prelude_is_kept() {
    let names = |text| {
        let program = accept(text);
        let mut names = Vec::new();
        for phrase in &program.phrases {
            if let Phrase::Let { definition, .. } = phrase {
                definition.bindings[0]
                    .pattern
                    .for_each_var(&mut |var| names.push(program.vars[var].name.clone()));
            }
        }
        names
    };
    assert_eq!(names("1 + 2 * 3 / 4 mod 5 < 6"), [""; 0]);
    assert_eq!(names("1 / 0"), ["divisionByZero", "/"]);
    assert_eq!(names("let xs = map id []"), ["reverse_append", "reverse", "map", "id", "xs"]);
}

#[test]
fn the_cases_that_run_raise_no_warning_but_of_unused_variables() {
    for directory in ["tests/cases/run", "tests/cases/deep", "tests/cases/paper", "benches/speed"] {
        for (path, text) in programs(directory) {
            let text = format!("#![allow(unused_variable)] {text}");
            assert_eq!(render(&check(&text)), "", "{}", path.display());
        }
    }
}
