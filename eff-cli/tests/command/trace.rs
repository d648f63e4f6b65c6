//! `eff trace`.

use crate::{eff, eff_on};

/// The reduction sequence of Example 3.1, one term for each of the paper's lines.
#[test]
fn the_worked_reduction_takes_the_papers_steps() {
    let output = eff(&["trace", "tests/cases/paper/constant_reference_escapes.eff"]);
    assert_eq!((output.status, output.stdout.as_str()), (0, include_str!("worked_reduction.txt")));
}

#[test]
fn a_resource_answers_at_the_top() {
    let output = eff_on(&["trace"], "resource.eff", "let r = ref 1;; r := 5;; r#lookup () + 1", "");
    assert!(output.stdout.contains("  ⇝ Resource: val 5\n"), "{}", output.stdout);
    assert!(output.stdout.ends_with("\nval 6\n"), "{}", output.stdout);
}

#[test]
fn an_endless_term_stops_at_the_limit() {
    let output = eff_on(&["trace", "--steps", "4"], "endless.eff", "let rec f x = f x;; f ()", "");
    assert_eq!((output.status, output.stdout.matches('⇝').count()), (0, 4));
    assert!(output.stdout.contains("stopped after 4 steps"), "{}", output.stdout);
}

#[test]
fn a_program_without_a_term_is_an_error() {
    let output = eff_on(&["trace"], "no_term.eff", "let x = 1", "");
    assert_eq!(
        (output.status, output.stderr.as_str()),
        (1, "error: the program has no term to trace\n")
    );
}
