//! Eff through the macro, beside the same jobs in plain Rust.

mod larger;
#[rustfmt::skip]
#[allow(clippy::all)]
#[path = "speed/plain.rs"]
mod plain;
mod support;

use support::{Job, Measured, verdict};

/// Added to both times, so that the ratio of two very short runs says little.
const SLACK_MS: f64 = 20.0;
const MEAN_GOAL: f64 = 1.6;

struct Program {
    name: &'static str,
    eff: Job,
    plain: Job,
}

macro_rules! program {
    ($plain:ident :: $name:ident, $path:literal) => {
        Program {
            name: stringify!($name),
            eff: |n| eff::eff! { #use $path ;; run $n },
            plain: $plain::$name,
        }
    };
}

/// Each with the ratio that it should stay within.
const SUITE: [(Program, f64); 11] = [
    (program!(plain::countdown, "benches/speed/countdown.eff"), 1.2),
    (program!(plain::fibonacci_recursive, "benches/speed/fibonacci_recursive.eff"), 1.15),
    (program!(plain::product_early, "benches/speed/product_early.eff"), 1.3),
    (program!(plain::iterator, "benches/speed/iterator.eff"), 1.5),
    (program!(plain::nqueens, "benches/speed/nqueens.eff"), 2.5),
    (program!(plain::generator, "benches/speed/generator.eff"), 7.0),
    (program!(plain::tree_explore, "benches/speed/tree_explore.eff"), 2.5),
    (program!(plain::triples, "benches/speed/triples.eff"), 2.5),
    (program!(plain::parsing_dollars, "benches/speed/parsing_dollars.eff"), 1.5),
    (program!(plain::resume_nontail, "benches/speed/resume_nontail.eff"), 1.5),
    (program!(plain::handler_sieve, "benches/speed/handler_sieve.eff"), 1.5),
];

/// Each with its input.
const LARGER: [(Program, i64); 3] = [
    (program!(larger::parser, "benches/larger/parser.eff"), 300),
    (program!(larger::scheduler, "benches/larger/scheduler.eff"), 30_000),
    (program!(larger::interpreter, "benches/larger/interpreter.eff"), 30_000),
];

fn main() {
    support::serve(|job| {
        let (side, name) = job.split_once(':').unwrap();
        let mut programs = SUITE.iter().map(|row| &row.0).chain(LARGER.iter().map(|row| &row.0));
        let program = programs.find(|program| program.name == name).unwrap();
        if side == "eff" { program.eff } else { program.plain }
    });
    println!(
        "{:<20} {:>9} {:>9} {:>6} {:>10}  goal",
        "program", "Eff ms", "Rust ms", "ratio", "peak"
    );
    let mut logarithms = Vec::new();
    for (program, goal) in SUITE.iter().filter(|row| support::is_wanted(row.0.name)) {
        let (input, expected) = large_input(program.name);
        let (eff, ratio) = compare(program.name, input, Some(*goal));
        assert_eq!(eff.result, expected, "{}", program.name);
        logarithms.push(ratio.ln());
    }
    if logarithms.len() == SUITE.len() {
        let mean = (logarithms.iter().sum::<f64>() / SUITE.len() as f64).exp();
        println!("{:<40} {mean:>6.2} {:>10}  {}", "geometric mean", "", verdict(mean, MEAN_GOAL));
    }
    for (program, input) in LARGER.iter().filter(|row| support::is_wanted(row.0.name)) {
        compare(program.name, *input, None);
    }
}

/// The large input of a program of the suite, and its result.
fn large_input(name: &str) -> (i64, i64) {
    let mut rows =
        include_str!("speed/inputs.tsv").lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let row = rows.find(|row| row[0] == name).unwrap();
    (row[3].parse().unwrap(), row[4].parse().unwrap())
}

fn compare(name: &str, input: i64, goal: Option<f64>) -> (Measured, f64) {
    let [eff, plain] =
        support::best([(&format!("eff:{name}"), input), (&format!("plain:{name}"), input)]);
    assert_eq!(eff.result, plain.result, "{name}");
    let (ours, theirs) = (eff.milliseconds(), plain.milliseconds());
    let ratio = (ours + SLACK_MS) / (theirs + SLACK_MS);
    let verdict = goal.map(|goal| verdict(ratio, goal)).unwrap_or_default();
    println!("{name:<20} {ours:>9.1} {theirs:>9.1} {ratio:>6.2} {:>10}  {verdict}", eff.peak());
    (eff, ratio)
}
