//! Random tokens and damaged programs: each gets a program or an error on its own text.
//!
//! The seed is fixed. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` run more.

use eff_compiler::NoFiles;
use eff_compiler::diagnostic::Severity;
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{check, inline_errors, programs, render};

const WORDS: &str = r##"
    and as begin do done downto effect else end false finally for fun function handle handler if in
    let match mod new of operation rec then to true type val while with instance law pub perform
    rust succ x y f k ref int list std print lookup raise state map None Some Get _ 'a $x r#x #use
    0 1 1.5 99999999999999999999 "s" 'c' ( ) [ ] { } () , ; ;; : :: := # . = | -> => * - @ ^ ! ~ +
    +. && || < (* *) é \ " $ '
"##;

const GAPS: &[&str] = &[" ", " ", "\n", ""];

fn word() -> impl Strategy<Value = &'static str> {
    select(WORDS.split_whitespace().collect::<Vec<_>>())
}

fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(0);
        config.cases = config.cases.max(1500);
    }
    config
}

/// Both front ends answer, and the answer is consistent.
fn survives(text: &str) {
    let checked = eff_compiler::check_text("main.eff", text, &NoFiles);
    render(&checked);
    let failed = checked.diagnostics.iter().any(|each| each.severity == Severity::Error);
    assert_eq!(failed, checked.program.is_none());
    if text.parse::<proc_macro2::TokenStream>().is_ok() {
        inline_errors(text, &NoFiles);
    }
}

/// The cases without their comments, in the spelling that both lexers take, cut into tokens.
fn cases() -> Vec<Vec<String>> {
    let all = ["run", "paper", "reject"].map(|name| programs(&format!("tests/cases/{name}")));
    let pieces = |text: &str| {
        let text = text.rsplit("*)").next().unwrap().replace('#', " . ");
        let text = ["(", ")", "[", "]", ","]
            .iter()
            .fold(text, |text, sign| text.replace(sign, &format!(" {sign} ")));
        text.split_whitespace().map(String::from).collect()
    };
    all.iter().flatten().map(|(_, text)| pieces(text)).collect()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_characters(text in "[ -~\n\t\ré😀]{0,40}") {
        survives(&text);
    }

    #[test]
    fn random_tokens(words in vec((word(), select(GAPS)), 0..12)) {
        survives(&words.into_iter().flat_map(|(word, gap)| [word, gap]).collect::<String>());
    }

    #[test]
    fn damaged_programs(
        mut words in select(cases()),
        edits in vec((0..5, any::<Index>(), any::<Index>(), word()), 1..3),
    ) {
        for (edit, at, other, word) in edits {
            let (at, other) = (at.index(words.len()), other.index(words.len()));
            match edit {
                0 => words[at].clear(),
                1 => words[at] = word.into(),
                2 => words.insert(at, word.into()),
                3 => words[at] = words[other].clone(),
                _ => words.swap(at, other),
            }
        }
        survives(&words.join(" "));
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
