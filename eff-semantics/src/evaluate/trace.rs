//! The small steps of a program's last term, as text.

use std::ops::Range;

use super::small_step::{Rule, SmallStep, step};
use super::top_level::TopLevel;
use super::world::{Stop, World};
use crate::data::Value;
use crate::terms::{Computation, Notation, Printer, Program, Term};

/// The fuel for the phrases before the traced term.
const FUEL: u64 = 50_000_000;

/// A term, and what becomes of it.
pub struct Line {
    pub term: String,
    pub next: Next,
}

pub enum Next {
    /// A rule applies to these bytes of the term.
    Rule(Rule, Range<usize>),
    /// The term is a call, to which a resource gives this answer.
    Resource(String),
    /// It is a value, a call that nothing answers, or a term that goes wrong.
    Nothing,
    /// The limit is reached.
    More,
}

/// Runs the phrases before the last term, then gives `show` up to `steps` steps of that term.
pub fn trace(
    program: &Program,
    steps: u64,
    world: &mut World,
    show: &mut dyn FnMut(Line) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let last = program.phrases.iter().rposition(|phrase| phrase.pattern.is_none());
    let last = last.ok_or_else(|| Stop::fault("the program has no term to trace", None))?;
    let mut top = TopLevel::<SmallStep>::default();
    world.fuel = FUEL;
    for phrase in &program.phrases[..last] {
        top.phrase(phrase, world)?;
    }
    world.restart_names();
    world.fuel = u64::MAX;

    let printer = || Printer::new(&program.signature, Notation::Paper);
    let line = |term: &Term, next| Line { term: printer().print(term), next };
    let mut term = top.semantics.close(&program.phrases[last].term);
    for taken in 0.. {
        let stepped = match &*term {
            Computation::Val(_) => break,
            _ if taken == steps => return show(line(&term, Next::More)),
            Computation::Call(call) => {
                if call.instance.instance().is_none_or(|instance| instance.resource.is_none()) {
                    break;
                }
                top.answer(&call.instance, call.operation, call.parameter.clone(), world).map(
                    |answer| {
                        let next = Next::Resource(printer().print(&Term::val(answer.clone())));
                        (line(&term, next), call.continuation.instantiate(&answer))
                    },
                )
            }
            _ => step(&term, world).map(|step| {
                let (text, redex) = printer().locate(&term, step.redex);
                (Line { term: text, next: Next::Rule(step.rule, redex) }, step.next)
            }),
        };
        let (shown, next) = stepped.inspect_err(|_| drop(show(line(&term, Next::Nothing))))?;
        show(shown)?;
        term = next;
    }
    show(line(&term, Next::Nothing))
}
