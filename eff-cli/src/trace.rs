//! `eff trace`.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use eff_semantics::evaluate::trace::{self, Line, Next};
use eff_semantics::evaluate::{Host, Stop, World};
use eff_semantics::translate::{Succ, translate};

use crate::failure::Failure;
use crate::input::Input;
use crate::run::{Console, failure};

const REDEX: Style = Style::new().underline();
const RULE: Style = AnsiColor::Cyan.on_default().bold();

/// Runs the phrases before the last term in silence, then prints up to `steps` steps of that term.
pub fn trace(input: &Input, steps: u64) -> Result<(), Failure> {
    let program =
        translate(&input.program, Succ::Expression).map_err(|error| input.refuse(&[error]))?;
    let (mut host, mut out) = (Silent, anstream::stdout().lock());
    let mut world = World::new(&program.signature, &mut host);
    trace::trace(&program, steps, &mut world, &mut |line| Ok(write(&mut out, line, steps)?))
        .map_err(|stop| failure(stop, &input.sources))
}

fn write(out: &mut impl Write, Line { term, next }: Line, steps: u64) -> io::Result<()> {
    match next {
        Next::Rule(rule, range) => {
            let (left, redex, right) =
                (&term[..range.start], &term[range.clone()], &term[range.end..]);
            let arrow = if rule.is_sugar() { '≡' } else { '⇝' };
            writeln!(out, "{left}{REDEX}{redex}{REDEX:#}{right}")?;
            writeln!(out, "  {RULE}{arrow} {rule:?}{RULE:#}: {redex}")
        }
        Next::Resource(answer) => writeln!(out, "{term}\n  {RULE}⇝ Resource{RULE:#}: {answer}"),
        Next::Nothing => writeln!(out, "{term}"),
        Next::More => {
            writeln!(out, "{term}\n  stopped after {steps} steps; `--steps` sets the limit")
        }
    }
}

/// Drops what the program prints, which the trace shows as calls of `std#print`.
struct Silent;

impl Host for Silent {
    fn print(&mut self, _: &str) -> Result<(), Stop> {
        Ok(())
    }

    fn read_line(&mut self) -> Result<String, Stop> {
        Console.read_line()
    }
}
