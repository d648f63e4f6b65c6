//! Random tokens and damaged programs: each gets a program or an error on its own text.

use eff_compiler::NoFiles;
use eff_compiler::diagnostic::Severity;
use eff_semantics::recheck::recheck;
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::damage::{self, config};
use crate::support::{check, inline_errors, render};

/// Both front ends answer, and the answer is consistent.
fn survives(text: &str) {
    let checked = eff_compiler::check_text("main.eff", text, &NoFiles);
    render(&checked);
    let failed = checked.diagnostics.iter().any(|each| each.severity == Severity::Error);
    assert_eq!(failed, checked.program.is_none());
    assert_eq!(checked.program.iter().try_for_each(recheck), Ok(()));
    if text.parse::<proc_macro2::TokenStream>().is_ok() {
        inline_errors(text, &NoFiles);
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_characters(text in "[ -~\n\t\ré😀]{0,40}") {
        survives(&text);
    }

    #[test]
    fn random_tokens(text in damage::tokens()) {
        survives(&text);
    }

    #[test]
    fn damaged_programs(mut words in damage::program(), edits in vec(damage::edit(), 1..4)) {
        edits.iter().for_each(|edit| edit.apply(&mut words));
        survives(&damage::text(&words, ""));
    }

    #[test]
    fn coverage_agrees_with_trying_every_value(rows in vec(uniform3(0..PATTERNS.len()), 2..9)) {
        let checked = check(&format!("function{}", rows.iter().map(case).collect::<String>()));
        let lines = checked.diagnostics.iter().map(|each| checked.sources.location(each.span).line);
        prop_assert_eq!(lines.collect::<Vec<_>>(), lines_that_deserve_a_warning(&rows));
    }
}

fn case(row: &[usize; 3]) -> String {
    format!("\n| {} -> ()", row.map(|at| PATTERNS[at].0).join(", "))
}

/// The first line if a value is missed, and the line of each case that no value reaches.
fn lines_that_deserve_a_warning(rows: &[[usize; 3]]) -> Vec<u32> {
    let values = (0..4 * 4 * 4).map(|n| [n % 4, n / 4 % 4, n / 16]);
    let takes = |row: &[usize; 3], value: [usize; 3]| {
        (0..3).all(|at| PATTERNS[row[at]].1.contains(&value[at]))
    };
    let winners: Vec<_> =
        values.map(|value| rows.iter().position(|row| takes(row, value))).collect();
    let unreached = (0..rows.len()).filter(|&row| !winners.contains(&Some(row)));
    let missed = winners.contains(&None).then_some(1);
    missed.into_iter().chain(unreached.map(|row| row as u32 + 2)).collect()
}

/// Patterns, each with the values that it matches: `None`, `Some 0`, `Some 1`, `Some` of more.
const PATTERNS: [(&str, &[usize]); 9] = [
    ("_", &[0, 1, 2, 3]),
    ("(_ : nat option)", &[0, 1, 2, 3]),
    ("_", &[0, 1, 2, 3]),
    ("None", &[0]),
    ("Some _", &[1, 2, 3]),
    ("Some 0", &[1]),
    ("Some 1", &[2]),
    ("Some (succ _)", &[2, 3]),
    ("Some (succ (succ _))", &[3]),
];
