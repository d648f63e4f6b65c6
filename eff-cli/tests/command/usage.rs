//! Help, and wrong use.

use crate::{eff, eff_on};

#[test]
fn help_lists_every_command() {
    let help = eff(&["--help"]);
    assert_eq!(help.status, 0);
    for command in ["check", "run", "trace", "expand", "test"] {
        assert!(help.stdout.contains(&format!("\n  {command} ")), "{}", help.stdout);
    }
}

#[test]
fn wrong_use_gets_one_line_and_status_2() {
    for (arguments, words) in [
        (&["run", "missing.eff"][..], "cannot read missing.eff"),
        (&["check", "tests"], "cannot read tests"),
        (&["run", "--loud", "a.eff"], "'--loud'"),
        (&["run"], "<FILE>"),
        (&["walk", "a.eff"], "'walk'"),
        (&["trace", "--steps", "many", "a.eff"], "'many'"),
    ] {
        let output = eff(arguments);
        assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{arguments:?}");
        assert_eq!(output.stderr.lines().count(), 1, "{}", output.stderr);
        assert!(
            output.stderr.starts_with("error: ") && output.stderr.contains(words),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn an_error_quotes_the_source_without_colour_off_a_terminal() {
    let output = eff_on(&["check"], "unknown.eff", "let s = \"é\" ^ nothing\n", "");
    assert_eq!(output.status, 1);
    assert!(output.stderr.contains("--> unknown.eff:1:15"), "{}", output.stderr);
    assert!(
        output.stderr.contains("^^^^^^^") && !output.stderr.contains('\x1b'),
        "{}",
        output.stderr
    );
}
