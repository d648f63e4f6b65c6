//! `eff test`.

use crate::{eff, eff_on};

fn passes(file: &str, laws: usize) {
    let output = eff(&["test", file]);
    assert_eq!(output.status, 0, "{}{}", output.stdout, output.stderr);
    assert!(output.stdout.ends_with(&format!("\n{laws} passed, 0 refuted\n")), "{}", output.stdout);
}

#[test]
fn the_beta_and_eta_rules_pass() {
    passes("tests/laws/equivalences.eff", 25);
}

#[test]
fn the_equations_of_state_pass() {
    passes("tests/laws/state.eff", 9);
}

#[test]
fn false_laws_get_smallest_counterexamples() {
    let output = eff(&["test", "tests/laws/refuted.eff"]);
    assert_eq!((output.status, output.stdout.as_str()), (1, include_str!("refuted.txt")));
}

#[test]
fn the_bounds_decide_how_deep_a_fault_can_hide() {
    let law = "instance i : int ref
        let count body = handle (body (); 0) with i#lookup () k -> 1 + k 0
        law few (c : unit ! {i#lookup}) : count (fun () -> c) < 7 ~ (count (fun () -> c); true)";
    assert_eq!(eff_on(&["test"], "few.eff", law, "").status, 0);
    let deeper = eff_on(&["test", "--size", "7"], "few.eff", law, "");
    assert_eq!((deeper.status, deeper.stdout.matches("i#lookup ()").count()), (1, 7));
}

#[test]
fn endless_sides_are_compared_as_far_as_they_are_followed() {
    let laws = "let rec spin () = spin ()
        let rec chatter word = print_string word; chatter word
        law quiet : spin () ~ (spin (); ())
        law loud : chatter \"a\" ~ while true do print_string \"a\" done
        law mixed : chatter \"a\" ~ (print_string \"a\"; spin (); ())";
    let output = eff_on(&["test"], "endless_laws.eff", laws, "");
    assert!(
        output
            .stdout
            .starts_with("quiet: passed its one case\nloud: passed its one case\nmixed: refuted"),
        "{output:?}"
    );
}

#[test]
fn a_law_that_cannot_be_tested_is_an_error() {
    for (law, words) in [
        ("law a (x : empty) : 0 ~ 1", "no values of `x`"),
        ("law a (xs : 'a list) : reverse xs ~ xs", "no values of `xs`"),
        ("law a (h : int => int) : (with h handle 0) ~ 0", "no values of `h`"),
        ("law a (r : int ref) : r ~ r", "no values of `r`"),
        ("law a : [fun x -> x + 1] ~ [id]", "cannot be compared"),
    ] {
        let output = eff_on(&["test"], "untestable.eff", law, "");
        assert!(output.status == 1 && output.stderr.contains(words), "{law}\n{output:?}");
    }
}
