//! The whole message for each limit of the back end, and errors that it finds together.

use eff_compiler::backend::{self, Options};
use eff_compiler::{NoFiles, check_text, limits};

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// Each error, with the text that it points at and its help.
fn refusals(text: &str) -> Vec<String> {
    let checked = check_text("test.eff", text, &NoFiles);
    let program = checked.program.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
    let errors = limits::on_large_stack(|| {
        backend::compile(&program, &checked.sources, &[], &Options::default()).err()
    });
    let errors = errors.expect("it is refused").into_iter().map(|error| {
        let marked = checked.sources.snippet(error.span).unwrap();
        format!("{} «{marked}»; {}", error.message, error.help.unwrap())
    });
    errors.collect()
}

#[test]
fn copies_at_ever_more_types() {
    let doubling = repeat(24, |i| format!("let f{} x = f{i} [x] + f{i} (Some x)\n", i + 1));
    assert_eq!(
        refusals(&format!("let f0 x = 0 {doubling};; f24 ()")),
        [
            "the program's copies of functions hold over the limit of 250000 values «f8 (Some x)»; use it at fewer types"
        ]
    );
}

#[test]
fn a_match_of_ever_more_tests() {
    let arms = repeat(100, |i| format!("| ({i}, ({}0)) -> 0\n", repeat(200, |j| format!("{j}, "))));
    assert_eq!(
        refusals(&format!("match $b with {arms} | _ -> 1")),
        ["this match needs more than 20000 tests «88»; split it into nested matches"]
    );
}

#[test]
fn too_many_variables_in_use_at_once() {
    let (lets, uses) = (
        repeat(12_000, |i| format!("let x{i} = n + 1 in ")),
        repeat(12_000, |i| format!("x{i}; ")),
    );
    assert_eq!(
        refusals(&format!("let many n = {lets} [{uses}];; many $n")),
        ["long sequences here carry over the limit of 100000 values from part to part «many»; \
          keep fewer variables in use at once, or put them in a list"]
    );
}

#[test]
fn a_long_cycle_of_calls() {
    let cycle = repeat(6000, |i| format!("and f{} x = f{i} x * f{i} 1 + f{i} 2 * f{i} 3\n", i + 1));
    assert_eq!(
        refusals(&format!("let rec f0 x = f6000 x + 1 {cycle};; f0 $n")),
        [
            "the program's functions call one another round a cycle that is over the limit of 5000 calls «»; \
          join some of them, or break the cycle"
        ]
    );
}

#[test]
fn a_type_too_deep_for_rust() {
    let chain = repeat(120, |i| format!("type t{} = A{i} of t{i} | B{i}\n", i + 1));
    assert_eq!(
        refusals(&format!("type t0 = End {chain};; B119")),
        [
            "Rust sees `t120`, which holds types inside one another over the limit of 120 levels «t120»; \
          pass Rust a simpler type, and keep this one in Eff"
        ]
    );
}

#[test]
fn independent_errors_at_the_boundary() {
    let errors = refusals(
        "let f : int -> int = rust { 1 } and g : int -> int = rust { 2 };; f (g (hd $fs 1)) + 1",
    );
    let marked: Vec<_> =
        errors.iter().map(|error| error.split(['«', '»']).nth(1).unwrap()).collect();
    assert_eq!(marked, ["$fs", "{ 1 }", "{ 2 }"], "{errors:?}");
}
