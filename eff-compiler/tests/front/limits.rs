//! Large programs are accepted below each limit and refused in words above it.

use std::io;
use std::path::Path;

use eff_compiler::limits::{
    BYTES, DATA_DEPTH, ERRORS, LAWS, NESTING, OF_A_KIND, RUST_OPERATIONS, TOKENS, TYPE_DEPTH, WIDTH,
};
use eff_compiler::{Loader, NoFiles};

use crate::support::{check, inline_errors};

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

fn messages(text: &str) -> Vec<String> {
    check(text).diagnostics.into_iter().map(|each| each.message).collect()
}

#[track_caller]
fn refused(text: &str, words: &str) {
    let messages = messages(text);
    assert!(matches!(&messages[..], [only] if only.contains(words)), "{messages:?}");
}

/// Each way to nest: what comes first, what opens a level, the innermost text, what closes a level.
const NESTS: &[[&str; 4]] = &[
    ["", "(", "1", ")"],
    ["", "1 + ", "1", ""],
    ["", "1 :: ", "[]", ""],
    ["", "- ", "1", ""],
    ["", "id (", "1", ")"],
    ["", "if true then 1 else ", "1", ""],
    ["", "let x = (", "1", ") in x"],
    ["", "match 1 with _ -> ", "1", ""],
    ["", "handle ", "1", " with val x -> x | finally y -> y"],
    ["type r = {f : r} let g r = ", "", "r", ".f"],
    ["let f ", "(", "_x", ")"],
    ["let f = function _ :: [] -> 1 | [] -> 1 | _ -> 1 let g _x : ", "(", "int", ")"],
];

#[test]
fn nesting() {
    for [first, open, inside, close] in NESTS {
        let end = if first.ends_with("= ") || first.is_empty() { "" } else { " = 1" };
        let nest =
            |depth| format!("{first}{}{inside}{}{end}", open.repeat(depth), close.repeat(depth));
        assert_eq!(messages(&nest(NESTING / 3 - 2)), [""; 0], "{open}{inside}{close}");
        refused(&nest(NESTING + 1), "nested over the limit");
        refused(&nest(20 * NESTING), "nested over the limit");
    }
    let left_heavy =
        (0..100).fold("1".into(), |inner, _| format!("({inner}){}", " + 1".repeat(100)));
    refused(&left_heavy, "nested over the limit");
    refused(&format!("rust {{ {}{} }}", "(".repeat(NESTING), ")".repeat(NESTING)), "nested over");
    let inline = inline_errors(
        &format!("{}1{}", "(".repeat(2 * NESTING), ")".repeat(2 * NESTING)),
        &NoFiles,
    );
    assert!(inline.contains("nested over the limit"), "{inline}");
}

#[test]
fn long_flat_programs_are_not_nested() {
    const COUNT: usize = 5 * NESTING;
    for text in [
        each(COUNT, |n| format!("let f{n} x = x + {n}\n")),
        each(COUNT, |n| format!("let x = {n} in print x; ")) + "()",
        format!("[{}]", each(COUNT, |n| format!("{n}; "))),
        format!("let f0 x = x {}", each(COUNT, |n| format!("let f{n} x = f{} (f0 x)\n", n - 1))),
        format!("function {} | _ -> 0", each(COUNT, |n| format!("| {n} -> {n}"))),
    ] {
        assert_eq!(messages(&text), [""; 0]);
    }
}

#[test]
fn type_growth() {
    let doubling = |first: &str, next: fn(usize) -> String| format!("{first} {}", each(40, next));
    refused(
        &doubling("let f0 x = (x, x)", |n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1)),
        "parts",
    );
    refused(&doubling("let x0 = 1", |n| format!("let x{n} = (x{0}, x{0})\n", n - 1)), "parts");
    refused(&doubling("type t0 = int", |n| format!("type t{n} = t{0} * t{0}\n", n - 1)), "parts");
    refused(&format!("let f x = x let g = {}", "f ".repeat(100)), "parts");
    let late = each(40, |n| format!("r{} := Some (!r{n}, !r{n});", n - 1));
    refused(&format!("{} {late}", each(41, |n| format!("let r{} = ref None in ", n - 1))), "parts");

    let lists =
        |depth| format!("let x0 = 1 {}", each(depth, |n| format!("let x{n} = [x{}]\n", n - 1)));
    assert_eq!(messages(&lists(DATA_DEPTH)), [""; 0]);
    refused(&lists(DATA_DEPTH + 1), "levels");
    let curried = |depth| format!("fun {} -> 1", "_ ".repeat(depth));
    assert_eq!(messages(&curried(TYPE_DEPTH)), [""; 0]);
    refused(&curried(TYPE_DEPTH + 1), "levels");
    let forward = each(5 * NESTING, |n| format!("t{n} = t{} and ", n + 1));
    refused(&format!("type {forward} t{} = int", 5 * NESTING + 1), "levels");

    let wide = format!("let w x = let y = ({}x) in ({}y) ", "x, ".repeat(90), "y, ".repeat(90));
    refused(&(wide + &"let _ = w 1 ".repeat(2000)), "steps");
}

#[test]
fn width() {
    let forms: [fn(usize) -> String; 4] = [
        |more| format!("1{}", ", 1".repeat(more)),
        |more| format!("let f (_{}) = 1", ", _".repeat(more)),
        |more| format!("type t = int{}", " * int".repeat(more)),
        |more| format!("type t = {{f0 : int{}}}", each(more, |n| format!("; f{n} : int"))),
    ];
    for form in forms {
        assert_eq!(messages(&form(WIDTH - 1)), [""; 0]);
        refused(&form(WIDTH), "over the limit of 256");
    }
}

#[test]
fn things_of_one_kind() {
    let kinds = [
        (
            OF_A_KIND,
            "",
            "type t# = A#",
            "",
            "the program has 5001 declared types, over the limit of 5000 «t5001»; split the program among several calls of `eff!`",
        ),
        (
            OF_A_KIND,
            "type t =",
            "| A#",
            "",
            "`t` has 5001 labels, over the limit of 5000 «t»; split it into several types",
        ),
        (
            OF_A_KIND,
            "type t = effect",
            "operation o# : int -> int",
            "end",
            "`t` has 5001 operations, over the limit of 5000 «t»; split it into several types",
        ),
        (
            OF_A_KIND,
            "",
            "let x# = [abs #]",
            "",
            "the program has 5001 top-level values, over the limit of 5000 «x5001»; gather some in a list, or make them functions",
        ),
        (
            OF_A_KIND,
            "",
            "(rust { # } : int);",
            "()",
            "the program has 5001 `rust` blocks, over the limit of 5000 «{ 5001 }»; put a block in a function, and call that",
        ),
        (
            OF_A_KIND,
            "",
            "($x# : int);",
            "()",
            "the program has 5001 Rust variables, over the limit of 5000 «$x5001»; pass some together, in a `Vec`",
        ),
        (
            LAWS,
            "",
            "law l# : 1 ~ 1",
            "",
            "the program has 501 laws, over the limit of 500 «l501»; split the program among several calls of `eff!`",
        ),
        (
            RUST_OPERATIONS,
            "type t = effect",
            "operation o# : int -> int",
            "end instance c : t pub let f () : int ! {c} = 1",
            "`f` leaves 501 operations to Rust, over the limit of 500 «f»; join some into one operation that takes a variant",
        ),
    ];
    for (limit, first, one, last, refusal) in kinds {
        let said = |count| {
            let all = each(count, |n| one.replace('#', &n.to_string()) + "\n");
            let checked =
                eff_compiler::check_text("main.eff", &format!("{first} {all} {last}"), &NoFiles);
            let errors = checked.diagnostics.into_iter().map(|error| {
                let marked = checked.sources.snippet(error.span).unwrap();
                format!("{} «{marked}»; {}", error.message, error.help.unwrap())
            });
            errors.collect::<Vec<_>>()
        };
        assert_eq!(said(limit), [""; 0]);
        assert_eq!(said(limit + 1), [refusal]);
    }
}

#[test]
fn size() {
    refused(&" ".repeat(BYTES + 1), "MiB");
    refused(&"1 ".repeat(TOKENS + 1), "tokens");
    assert_eq!(messages(&each(2 * ERRORS, |n| format!("unknown{n};;"))).len(), ERRORS);
}

#[test]
fn an_endless_chain_of_files() {
    struct Endless;
    impl Loader for Endless {
        fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
            Ok(b"#use \"in/a.eff\"".into())
        }
    }
    let checked = eff_compiler::check_file(Path::new("a.eff"), &Endless);
    assert_eq!(
        checked.diagnostics[0].message,
        "this chain of `#use` is over the limit of 100 files"
    );
}

#[test]
fn wide_matches() {
    let case = |cell: &dyn Fn(usize) -> &'static str| {
        format!("| ({}_) -> 0\n", each(60, |at| format!("{}, ", cell(at))))
    };
    let diagonal = each(60, |row| case(&|at| if at == row { "true" } else { "_" }));
    assert_eq!(messages(&format!("function {diagonal} | _ -> 1")), [""; 0]);
    // Coverage is as hard as satisfiability, and here no column decides anything before the last.
    let hard = each(120, |row| {
        case(&|at| {
            if at == row.div_ceil(2) || at == 60 {
                ["true", "false"][(row + at / 60 * (row / 2)) % 2]
            } else {
                "_"
            }
        })
    });
    let checked = check(&format!("function {hard}"));
    assert!(checked.program.is_some());
    assert!(checked.diagnostics[0].message.starts_with("patterns are not checked from here on"));
}

#[test]
fn lines_stay_exact_around_a_long_one() {
    let long = each(3000, |n| format!("({n}, [-1; -2]); "));
    let text = format!("let a = [{long}] let b = (1\n, if 2);; [{long}];; (if 3);;\n  if 4");
    // Each error has a note with the position of its `if`.
    let said = inline_errors(&text, &NoFiles);
    let positions = said.split(">:").skip(1).map(|rest| rest.split(')').next().unwrap());
    let [first, far, last] = positions.collect::<Vec<_>>()[..] else { panic!("{said}") };
    assert_eq!((first, last), ("3:3", "4:3"));
    let column: usize = far.strip_prefix("3:").unwrap().parse().unwrap();
    assert!((long.len() / 2..long.len() + 20).contains(&column), "{said}");
}

#[test]
fn alternatives_side_by_side_are_checked_in_full() {
    for column in ["(Some true | Some false | None)", "(_ | Some _ | _)", "(true | false)"] {
        let checked =
            check(&format!("function ({}_) -> 0 | _ -> 1", each(40, |_| format!("{column}, "))));
        let [only] = &checked.diagnostics[..] else { panic!("{:?}", checked.diagnostics) };
        assert_eq!(only.message, "this case is unreachable");
    }
}
