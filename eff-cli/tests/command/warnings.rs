//! The levels of warnings, from flags and from the files.

use crate::eff_on;

const SLIPS: &str = "let f x = function Some y -> y\n";

/// The exit status, and the level and name of each diagnostic.
fn said(flags: &[&str], name: &str, source: &str) -> (i32, String) {
    let output = eff_on(&[&["check"], flags].concat(), name, source, "");
    let heads = output.stderr.lines().filter_map(|line| line.split_once("]: "));
    (output.status, heads.map(|(head, _)| format!("{head}] ")).collect())
}

#[test]
fn flags_allow_and_deny() {
    for (flags, status, heads) in [
        (&[][..], 0, "warning[unused_variable] warning[missing_case] "),
        (&["--allow", "unused_variable"], 0, "warning[missing_case] "),
        (&["-D", "missing_case"], 1, "warning[unused_variable] error[missing_case] "),
        (&["-A", "missing_case", "-D", "warnings"], 1, "error[unused_variable] "),
        (&["-A", "warnings"], 0, ""),
        (&["-A", "everything"], 2, ""),
    ] {
        assert_eq!(said(flags, "flags.eff", SLIPS), (status, heads.into()), "{flags:?}");
    }
}

#[test]
fn a_file_overrides_the_flags_and_its_user_but_only_for_itself() {
    said(&[], "levels_used.eff", &format!("#![warn(missing_case)]\n{SLIPS}"));
    let main = format!("#![allow(unused_variable)]\n#use \"levels_used.eff\"\n{SLIPS}");
    let (status, heads) = said(&["-D", "warnings"], "levels.eff", &main);
    assert_eq!((status, &*heads), (1, "error[missing_case] warning[missing_case] "));
}

#[test]
fn the_type_directive_is_printed_and_not_run() {
    let source = "#type print 1; [()]\n";
    assert_eq!(eff_on(&["check"], "type.eff", source, "").stdout, "- : unit list ! {std#print}\n");
    let run = eff_on(&["run"], "type.eff", source, "");
    assert_eq!((run.status, &*run.stdout), (0, ""));
}
