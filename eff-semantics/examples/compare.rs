//! Runs generated programs from any seed:
//! `cargo run --release -p eff-semantics --example compare -- semantics --seed 7 --count 100000`.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use eff_semantics::compare::{Plan, Workshop, source_of, through_rustc, through_semantics};

/// Test generated programs, and shrink the first that shows a disagreement.
#[derive(Parser)]
struct Arguments {
    mode: Mode,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs
    #[arg(long, default_value_t = 1)]
    count: u32,
    /// How many crates may be built to shrink a disagreement
    #[arg(long, default_value_t = Plan::SHRINKS)]
    shrinks: usize,
}

#[derive(Clone, PartialEq, ValueEnum)]
enum Mode {
    /// The paper's theorems, inference, and the four evaluators against each other
    Semantics,
    /// Compiled programs against the reference
    Rustc,
    /// The same with the optimiser only, which is several times as fast
    Optimized,
    /// Only print the programs that `rustc` starts from
    Show,
}

fn compare(Arguments { mode, seed, count, shrinks }: Arguments) -> Result<String, Box<dyn Error>> {
    let seeds = seed..seed.checked_add(count.into()).ok_or("the seeds do not fit in 64 bits")?;
    Ok(match mode {
        Mode::Semantics => {
            let [core, whole] = through_semantics(seeds)?;
            format!("Core Eff: {core}\nThe whole language: {whole}")
        }
        Mode::Rustc | Mode::Optimized => {
            let plan = Plan { seed, count: count as usize, plain: mode == Mode::Rustc, shrinks };
            let package = std::env::var_os("CARGO_MANIFEST_DIR").ok_or("use `cargo run`")?;
            let root = Path::new(&package).join("..");
            let workshop = Workshop::new(&root.join("target/compare/generated"), &root)?;
            format!("Through rustc: {}", through_rustc(plan, &workshop)??)
        }
        Mode::Show => {
            seeds.map(|seed| format!("(* seed {seed} *)\n{}\n", source_of(seed))).collect()
        }
    })
}

fn main() -> ExitCode {
    compare(Arguments::parse()).map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |report| {
            print!("{report}");
            ExitCode::SUCCESS
        },
    )
}
