//! Eff through the macro, beside the same jobs in plain Rust. It prints tables in Markdown.

#[rustfmt::skip]
#[allow(clippy::all)]
#[path = "everyday/plain.rs"]
mod everyday;
#[path = "further/plain.rs"]
mod further;
mod larger;
#[path = "loops/plain.rs"]
mod loops;
#[rustfmt::skip]
#[allow(clippy::all)]
#[path = "speed/plain.rs"]
mod suite;
mod support;

use std::time::Duration;

use support::{Job, Measured};

/// A job is repeated until both sides take this long.
const SHORTEST: Duration = Duration::from_millis(50);

struct Set {
    title: &'static str,
    /// What the two sides are called.
    sides: [&'static str; 2],
    programs: &'static [Program],
    /// The most that the geometric mean should be, if the set has one.
    mean: Option<f64>,
    /// Whether the peak of memory should stay within three times Rust's, plus 8 MiB.
    is_frugal: bool,
}

struct Program {
    name: &'static str,
    sides: [Job; 2],
    input: Input,
    /// The most that the ratio should be.
    most: f64,
}

enum Input {
    Number(i64),
    /// The large input of its row in this table, which also has the result.
    Listed(&'static str),
}

const EVERYDAY: Input = Input::Listed(include_str!("everyday/inputs.tsv"));
const SUITE: Input = Input::Listed(include_str!("speed/inputs.tsv"));

macro_rules! programs {
    ($($plain:ident :: $name:ident, $path:literal, $input:expr, $most:expr;)*) => {
        &[$(Program {
            name: stringify!($name),
            sides: [|n| eff::eff! { #![allow(unused_variable)] #use $path ;; run $n }, $plain::$name],
            input: $input,
            most: $most,
        }),*]
    };
}

macro_rules! local_references {
    ($($header:tt)*) => {
        eff::eff! {
            $($header)* {
                pub let run (n : int) : int =
                    let (a, b) = (ref 0, ref 1) in
                    for i = 1 to n do
                        let next = (!a + !b + i) mod 1000003 in
                        a := !b;
                        b := next
                    done;
                    !a
            }
        }
    };
}

local_references!(mod one_thread);
local_references!(#[send] mod any_thread);

const AGAINST_RUST: Set =
    Set { title: "", sides: ["Eff", "Rust"], programs: &[], mean: None, is_frugal: false };

const SETS: [Set; 5] = [
    Set {
        title: "Everyday programs",
        programs: programs! {
            everyday::html_writer, "benches/everyday/html_writer.eff", EVERYDAY, 4.0;
            everyday::memo_table, "benches/everyday/memo_table.eff", EVERYDAY, 4.0;
            everyday::merge_generators, "benches/everyday/merge_generators.eff", EVERYDAY, 4.0;
            everyday::channels, "benches/everyday/channels.eff", EVERYDAY, 4.0;
            everyday::local_exits, "benches/everyday/local_exits.eff", EVERYDAY, 4.0;
            everyday::sat, "benches/everyday/sat.eff", EVERYDAY, 4.0;
            everyday::sort_orders, "benches/everyday/sort_orders.eff", EVERYDAY, 4.0;
            everyday::interpreter_stack, "benches/everyday/interpreter_stack.eff", EVERYDAY, 4.0;
        },
        mean: Some(2.0),
        is_frugal: true,
        ..AGAINST_RUST
    },
    Set {
        title: "Further programs",
        programs: programs! {
            further::tokens, "benches/further/tokens.eff", Input::Number(60), 6.0;
            further::knapsack, "benches/further/knapsack.eff", Input::Number(10_000), 6.0;
            further::pull_pipeline, "benches/further/pull_pipeline.eff", Input::Number(20_000_000), 6.0;
            further::promises, "benches/further/promises.eff", Input::Number(2000), 6.0;
            further::accounts, "benches/further/accounts.eff", Input::Number(10_000), 6.0;
            further::subsets, "benches/further/subsets.eff", Input::Number(32), 6.0;
            further::matrices, "benches/further/matrices.eff", Input::Number(2000), 6.0;
            further::middleware, "benches/further/middleware.eff", Input::Number(10_000_000), 6.0;
        },
        mean: Some(2.5),
        ..AGAINST_RUST
    },
    Set {
        title: "The handler suite",
        programs: programs! {
            suite::countdown, "benches/speed/countdown.eff", SUITE, 1.2;
            suite::fibonacci_recursive, "benches/speed/fibonacci_recursive.eff", SUITE, 1.15;
            suite::product_early, "benches/speed/product_early.eff", SUITE, 1.3;
            suite::iterator, "benches/speed/iterator.eff", SUITE, 1.5;
            suite::nqueens, "benches/speed/nqueens.eff", SUITE, 2.5;
            suite::generator, "benches/speed/generator.eff", SUITE, 3.0;
            suite::tree_explore, "benches/speed/tree_explore.eff", SUITE, 2.5;
            suite::triples, "benches/speed/triples.eff", SUITE, 2.5;
            suite::parsing_dollars, "benches/speed/parsing_dollars.eff", SUITE, 1.5;
            suite::resume_nontail, "benches/speed/resume_nontail.eff", SUITE, 1.5;
            suite::handler_sieve, "benches/speed/handler_sieve.eff", SUITE, 1.5;
        },
        mean: Some(1.6),
        ..AGAINST_RUST
    },
    Set {
        title: "Larger programs and single loops",
        programs: programs! {
            larger::parser, "benches/larger/parser.eff", Input::Number(300), 4.0;
            larger::scheduler, "benches/larger/scheduler.eff", Input::Number(200_000), 4.0;
            larger::interpreter, "benches/larger/interpreter.eff", Input::Number(30_000), 4.0;
            loops::pipeline, "benches/loops/pipeline.eff", Input::Number(10_000_000), 1.5;
            loops::float_loop, "benches/loops/float_loop.eff", Input::Number(30_000_000), 1.2;
        },
        is_frugal: true,
        ..AGAINST_RUST
    },
    Set {
        title: "Threads",
        sides: ["`#[send]`", "Without"],
        programs: &[Program {
            name: "local_references",
            sides: [any_thread::run, one_thread::run],
            input: Input::Number(30_000_000),
            most: 1.5,
        }],
        ..AGAINST_RUST
    },
];

fn main() {
    support::serve(|job| {
        let (side, name) = job.split_once(':').unwrap();
        let mut programs = SETS.iter().flat_map(|set| set.programs);
        programs.find(|program| program.name == name).unwrap().sides[side.parse::<usize>().unwrap()]
    });
    let missed: Vec<_> = SETS.iter().flat_map(Set::report).collect();
    println!(
        "\nAbove their goals: {}",
        if missed.is_empty() { "none".into() } else { missed.join("; ") }
    );
}

impl Set {
    /// Prints a table, and returns the figures in it that are above their goals.
    fn report(&self) -> Vec<String> {
        let (mut missed, mut logarithms) = (Vec::new(), Vec::new());
        for program in self.programs.iter().filter(|program| support::is_wanted(program.name)) {
            if logarithms.is_empty() {
                let [a, b] = self.sides;
                println!("\n### {}\n", self.title);
                println!("| Program | {a} | {b} | Ratio | {a}, peak | {b}, peak |");
                println!("| --- | --: | --: | --: | --: | --: |");
            }
            let (name, ([ours, theirs], repeats)) = (program.name, program.measure());
            let ratio = ours.milliseconds() / theirs.milliseconds();
            let [a, b] = [ours, theirs].map(|side| each(side, repeats));
            println!("| {name} | {a} | {b} | {ratio:.2} | {} | {} |", ours.peak(), theirs.peak());
            logarithms.push(ratio.ln());
            if ratio > program.most {
                missed.push(format!("{name}, {}", support::verdict(ratio, program.most)));
            }
            if self.is_frugal && ours.peak_kib > theirs.peak_kib.map(|kib| 3 * kib + 8 * 1024) {
                missed.push(format!("the memory of {name}"));
            }
        }
        if let Some(most) = self.mean.filter(|_| logarithms.len() == self.programs.len()) {
            let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
            println!("| **Geometric mean** | | | **{mean:.2}** | | |");
            if mean > most {
                missed.push(format!("{}, {}", self.title, support::verdict(mean, most)));
            }
        }
        missed
    }
}

impl Program {
    /// Also returns how often each side ran its job.
    fn measure(&self) -> ([Measured; 2], u32) {
        let (input, expected) = match self.input {
            Input::Number(input) => (input, None),
            Input::Listed(table) => {
                let mut rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
                let row = rows.find(|row| row[0] == self.name).unwrap();
                (row[3].parse().unwrap(), Some(row[4].parse().unwrap()))
            }
        };
        let names = [0, 1].map(|side| format!("{side}:{}", self.name));
        let (sides, repeats) =
            support::best_lasting(SHORTEST, [(&names[0], input), (&names[1], input)]);
        assert_eq!(sides[0].result, sides[1].result, "{}", self.name);
        assert!(expected.is_none_or(|expected| sides[0].result == expected), "{}", self.name);
        (sides, repeats)
    }
}

/// The time of one run of a job.
fn each(side: Measured, repeats: u32) -> String {
    match side.milliseconds() / f64::from(repeats) {
        milliseconds if milliseconds < 0.001 => format!("{:.1} ns", milliseconds * 1e6),
        milliseconds => format!("{milliseconds:.1} ms"),
    }
}
