//! `eff expand`.

use crate::eff;

const FILE: &str = "tests/cases/run/two_choices.eff";

#[test]
fn the_expansion_is_formatted_rust_that_the_optimiser_changes() {
    let [optimised, plain] = [&["expand", FILE][..], &["expand", "--no-optimize", FILE]].map(eff);
    for output in [&optimised, &plain] {
        assert_eq!((output.status, output.stderr.as_str()), (0, ""));
        assert!(output.stdout.starts_with("fn main() {\n    let _ = {\n"), "{}", output.stdout);
        assert!(!output.stdout.contains("compile_error"), "{}", output.stdout);
        syn::parse_file(&output.stdout).unwrap();
    }
    assert_ne!(optimised, plain);
}

#[test]
fn the_intermediate_language_is_that_after_optimisation() {
    let output = eff(&["expand", "--intermediate", FILE]);
    assert_eq!(output.status, 0);
    assert!(
        output.stdout.contains("fn main_") && !output.stdout.contains("handle "),
        "{}",
        output.stdout
    );
}

#[test]
fn a_program_with_errors_has_no_expansion() {
    let file = "tests/cases/reject/never_handled.eff";
    assert_eq!(eff(&["expand", file]), eff(&["check", file]));
}
