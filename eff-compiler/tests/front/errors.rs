//! The whole message of each kind of error and warning. `cargo insta review` shows a change.

use eff_compiler::NoFiles;

use crate::support::{check, inline_errors, render};

/// Each program, which `----` ends, with what is said of it.
fn transcript(programs: &str, say: impl Fn(&str) -> String) -> String {
    let entry = |program: &str| {
        let said = say(program);
        assert!(!said.is_empty(), "nothing is said of:\n{program}");
        format!("> {}\n{said}\n", program.replace('\n', "\n> "))
    };
    programs.split("\n----\n").map(str::trim).map(entry).collect()
}

macro_rules! catalogues {
    ($($name:ident: $say:expr,)*) => {$(
        #[test]
        fn $name() {
            let programs = include_str!(concat!("errors/", stringify!($name), ".txt"));
            let mut settings = insta::Settings::clone_current();
            settings.set_snapshot_path("errors");
            settings.set_prepend_module_to_snapshot(false);
            settings.set_omit_expression(true);
            let transcript = transcript(programs, $say);
            settings.bind(|| insta::assert_snapshot!(stringify!($name), transcript));
        }
    )*};
}

fn in_a_file(text: &str) -> String {
    render(&check(text))
}

catalogues! {
    syntax: in_a_file,
    names: in_a_file,
    types: in_a_file,
    patterns: in_a_file,
    together: |text| render(&eff_compiler::check_text("main.eff", text, &NoFiles)),
    slips: |text| render(&eff_compiler::check_text("main.eff", text, &NoFiles)),
    inline: |text| inline_errors(text, &NoFiles),
}

#[test]
fn what_only_looks_like_a_slip_gets_no_warning() {
    for program in include_str!("errors/no_slips.txt").split("\n----\n") {
        let said = render(&eff_compiler::check_text("main.eff", program, &NoFiles));
        assert_eq!(said, "", "{program}");
    }
}
