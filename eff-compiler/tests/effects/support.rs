//! Checks and runs the programs of a catalogue.

use std::fmt::Write;

use eff_compiler::source::Span;
use eff_compiler::{Checked, NoFiles};
use eff_semantics::evaluate::{self, Stop, World};
use eff_semantics::recheck::recheck;
use eff_semantics::translate::{Succ, translate};

/// Safe programs that a simpler rule would refuse.
pub const ACCEPTED: &str = include_str!("programs/accepted.txt");
/// Programs that call an operation which nothing takes, each aimed at one weak point of the rules.
pub const ESCAPING: &str = include_str!("programs/escaping.txt");
/// One program for each kind of error.
pub const REFUSED: &str = include_str!("programs/refused.txt");

const PREAMBLE: &str = include_str!("programs/preamble.txt");

/// The programs of a catalogue, which `----` separates.
pub fn entries(catalogue: &str) -> impl Iterator<Item = &str> {
    catalogue.split("\n----\n").map(str::trim)
}

pub fn with_preamble(program: &str) -> String {
    format!("{PREAMBLE};;\n{program}")
}

pub fn check(text: &str) -> Checked {
    eff_compiler::check_text("main.eff", text, &NoFiles)
}

#[track_caller]
pub fn accept(text: &str) -> Checked {
    let checked = check(text);
    assert!(checked.program.is_some(), "{text}\n{}", render(&checked));
    checked
}

/// Sees that the program is accepted, and that the rules derive what inference found.
#[track_caller]
pub fn derive(text: &str) {
    assert_eq!(recheck(accept(text).program.as_ref().unwrap()), Ok(()), "{text}");
}

/// Runs a program by the reference semantics, whatever the effect system says of it.
#[track_caller]
pub fn run(text: &str) -> Result<(), Stop> {
    let checked = eff_compiler::check_skeletons("main.eff", text, &NoFiles);
    let program =
        checked.program.as_ref().unwrap_or_else(|| panic!("{text}\n{}", render(&checked)));
    let program = translate(program, Succ::Function).expect("the program has no Rust in it");
    evaluate::run(
        &program,
        false,
        &mut World::new(&program.signature, &mut String::new()).with_fuel(100_000),
    )
}

/// Each diagnostic, with the first line of each piece of text that it points at.
pub fn render(Checked { sources, diagnostics, .. }: &Checked) -> String {
    let quote = |span: Span| {
        assert!(!span.in_prelude());
        let text = sources.snippet(span).expect("a span lies in its text");
        format!(" «{}»", text.lines().next().unwrap_or_default())
    };
    let mut out = String::new();
    for each in diagnostics {
        writeln!(out, "{:?}: {}{}", each.severity, each.message, quote(each.span)).unwrap();
        for note in &each.notes {
            writeln!(out, "  note: {}{}", note.message, note.span.map(quote).unwrap_or_default())
                .unwrap();
        }
        each.help.iter().for_each(|help| writeln!(out, "  help: {help}").unwrap());
    }
    out
}

/// Each program of a catalogue, followed by what `say` says of it.
pub fn transcript(catalogue: &str, say: impl Fn(&Checked) -> String) -> String {
    let entry = |program: &str| {
        format!("> {}\n{}\n", program.replace('\n', "\n> "), say(&check(&with_preamble(program))))
    };
    entries(catalogue).map(entry).collect()
}

macro_rules! snapshot {
    ($text:expr) => {
        insta::with_settings!(
            { snapshot_path => "programs", prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!($text) }
        )
    };
}
pub(crate) use snapshot;
