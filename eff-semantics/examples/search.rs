//! Searches for programs that the checker accepts and in which an operation escapes:
//! `cargo run --release -p eff-semantics --example search -- find random --count 100000`.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, ValueEnum};
use eff_semantics::compare;
use eff_semantics::search::{self, Program, Verdict, is_find};

/// Check and run programs in which local instances travel.
#[derive(Parser)]
struct Arguments {
    action: Action,
    generator: Generator,
    /// The number of the first program: its seed, or its place in the enumeration
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs [default: one seed, or the whole enumeration]
    #[arg(long)]
    count: Option<usize>,
    /// The size up to which to enumerate
    #[arg(long, default_value_t = 2)]
    size: usize,
    /// Go on after a find
    #[arg(long)]
    keep_going: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Action {
    /// Shrink and print what is accepted and goes wrong
    Find,
    /// Print a line for each program: its number, the checker's judgement, and how a run ends
    List,
    /// Print the programs
    Show,
}

#[derive(Clone, Copy, ValueEnum)]
enum Generator {
    /// The search's grammar, by seed
    Random,
    /// The search's grammar, in full up to a size
    Enumerated,
    /// The programs of `compare semantics`, without annotations
    Compare,
}

enum Sample {
    Search(Program),
    Compare(u64),
}

impl Sample {
    fn source(&self) -> String {
        match self {
            Self::Search(program) => program.source(),
            Self::Compare(seed) => compare::erased_source_of(*seed),
        }
    }

    fn verdict(&self) -> Verdict {
        match self {
            Self::Search(program) => Verdict::of(&program.source()),
            Self::Compare(seed) => compare::verdict_of(*seed),
        }
    }

    /// Its text, if it is a find. `compare semantics` shrinks its own programs.
    fn find(&self) -> Option<String> {
        match self {
            Self::Search(program) => is_find(&program.source()).then(|| program.shrunk(is_find)),
            Self::Compare(_) => self.verdict().is_find().then(|| self.source()),
        }
    }
}

impl Arguments {
    fn samples(&self) -> impl Iterator<Item = (u64, Sample)> {
        let seeds = (self.seed..=u64::MAX).take(self.count.unwrap_or(1));
        let samples: Box<dyn Iterator<Item = _>> = match self.generator {
            Generator::Random => Box::new(seeds.map(search::random).map(Sample::Search)),
            Generator::Compare => Box::new(seeds.map(Sample::Compare)),
            Generator::Enumerated => {
                let rest = search::enumerate(self.size).skip(self.seed as usize);
                Box::new(rest.take(self.count.unwrap_or(usize::MAX)).map(Sample::Search))
            }
        };
        (self.seed..=u64::MAX).zip(samples)
    }
}

fn find(arguments: &Arguments, out: &mut impl Write) -> io::Result<ExitCode> {
    let (start, mut programs, mut finds, mut distinct) = (Instant::now(), 0, 0, HashSet::new());
    for (number, sample) in arguments.samples() {
        programs += 1;
        let Some(source) = sample.find() else { continue };
        finds += 1;
        if distinct.insert(source.clone()) {
            let seconds = start.elapsed().as_secs_f32();
            writeln!(out, "(* program {number}, after {seconds:.1} s *)\n{source}----")?;
        }
        if !arguments.keep_going {
            break;
        }
    }
    eprintln!("{programs} programs, {finds} finds, {} of them distinct", distinct.len());
    Ok(if finds == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn list(arguments: &Arguments, out: &mut impl Write) -> io::Result<ExitCode> {
    let mut counts = BTreeMap::<Verdict, u64>::new();
    for (number, sample) in arguments.samples() {
        let verdict = sample.verdict();
        *counts.entry(verdict).or_default() += 1;
        writeln!(out, "{number} {verdict}")?;
    }
    for (verdict, count) in counts {
        eprintln!("{count:9} {verdict}");
    }
    Ok(ExitCode::SUCCESS)
}

fn show(arguments: &Arguments, out: &mut impl Write) -> io::Result<ExitCode> {
    for (number, sample) in arguments.samples() {
        writeln!(out, "(* program {number} *)\n{}\n----", sample.source().trim_end())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> io::Result<ExitCode> {
    let (arguments, out) = (Arguments::parse(), &mut io::stdout().lock());
    match arguments.action {
        Action::Find => find(&arguments, out),
        Action::List => list(&arguments, out),
        Action::Show => show(&arguments, out),
    }
}
