//! `eff trace`.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use eff_semantics::data::Value;
use eff_semantics::evaluate::small_step::{SmallStep, step};
use eff_semantics::evaluate::{Host, Stop, TopLevel, World};
use eff_semantics::terms::{Computation, Notation, Phrase, Printer, Term};
use eff_semantics::translate::{Succ, translate};

use crate::failure::Failure;
use crate::input::Input;
use crate::run::{Console, failure};

const REDEX: Style = Style::new().underline();
const RULE: Style = AnsiColor::Cyan.on_default().bold();

/// The fuel for the phrases before the traced term.
const FUEL: u64 = 50_000_000;

/// Runs the phrases before the last term in silence, then prints up to `steps` steps of that term.
pub fn trace(input: &Input, steps: u64) -> Result<(), Failure> {
    let program =
        translate(&input.program, Succ::Expression).map_err(|error| input.refuse(&[error]))?;
    let Some(last) = program.phrases.iter().rposition(|phrase| phrase.pattern.is_none()) else {
        return Err(Failure::Fault("the program has no term to trace".to_owned()));
    };
    let mut host = Silent;
    let mut world = World::new(&program.signature, &mut host).with_fuel(FUEL);
    follow(&program.phrases[..last], &program.phrases[last].term, steps, &mut world)
        .map_err(|stop| failure(stop, &input.sources))
}

fn follow(before: &[Phrase], term: &Term, steps: u64, world: &mut World) -> Result<(), Stop> {
    let mut top = TopLevel::<SmallStep>::default();
    for phrase in before {
        top.phrase(phrase, world)?;
    }
    world.restart_names();
    world.fuel = u64::MAX;

    let signature = world.signature;
    let printer = || Printer::new(signature, Notation::Paper);
    let mut out = anstream::stdout().lock();
    let mut term = top.semantics.close(term);
    for taken in 0.. {
        let show = |term: &Term| printer().print(term);
        term = match &*term {
            Computation::Val(_) => return Ok(writeln!(out, "{}", show(&term))?),
            _ if taken == steps => {
                let advice = "`--steps` sets the limit";
                return Ok(writeln!(
                    out,
                    "{}\n  stopped after {steps} steps; {advice}",
                    show(&term)
                )?);
            }
            Computation::Call(call) => {
                writeln!(out, "{}", show(&term))?;
                if call.instance.instance().is_none_or(|instance| instance.resource.is_none()) {
                    break;
                }
                let answer =
                    top.answer(&call.instance, call.operation, call.parameter.clone(), world)?;
                writeln!(out, "  {RULE}⇝ Resource{RULE:#}: {}", show(&Term::val(answer.clone())))?;
                call.continuation.instantiate(&answer)
            }
            _ => {
                let step =
                    step(&term, world).inspect_err(|_| drop(writeln!(out, "{}", show(&term))))?;
                let (text, range) = printer().locate(&term, step.redex);
                let (left, redex, right) =
                    (&text[..range.start], &text[range.clone()], &text[range.end..]);
                let arrow = if step.rule.is_sugar() { '≡' } else { '⇝' };
                writeln!(out, "{left}{REDEX}{redex}{REDEX:#}{right}")?;
                writeln!(out, "  {RULE}{arrow} {:?}{RULE:#}: {redex}", step.rule)?;
                step.next
            }
        };
    }
    Ok(())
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
