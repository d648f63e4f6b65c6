//! Runs an example on the machine, or follows its small steps.

use eff_compiler::source::Sources;
use eff_semantics::evaluate::machine::Machine;
use eff_semantics::evaluate::trace::{self, Line, Next};
use eff_semantics::evaluate::{Host, Stop, TopLevel, World};
use eff_semantics::terms;
use eff_semantics::translate::{Succ, translate};
use serde_json::{Value, json};

use crate::example::{Example, Program};

/// Bytes that a run may print, and that the terms of a trace may take.
const TEXT: usize = 200_000;

const STEPS: u64 = 1_000;

/// Why an example that has no errors cannot run.
pub fn obstacle(example: &Example) -> Option<String> {
    core(example, Succ::Function).err().filter(|_| !example.has_errors())
}

fn core<'e>(example: &'e Example, succ: Succ) -> Result<(terms::Program, &'e Sources), String> {
    let only_checked = |why| format!("This example can be checked here but not run: {why}.");
    if example.has_errors() {
        return Err("The program has errors.".into());
    }
    let mut translated = Vec::new();
    for checked in example.programs.iter().map(Program::checked) {
        let core = checked.program.as_ref().and_then(|program| translate(program, succ).ok());
        let core = core
            .ok_or_else(|| only_checked("it has Rust blocks or Rust values, which need rustc"))?;
        translated.push((core, &checked.sources));
    }
    let is_whole = example.harness.is_some() || matches!(example.programs[..], [Program::File(_)]);
    translated
        .pop()
        .filter(|_| is_whole)
        .ok_or_else(|| only_checked("the Rust around its Eff needs rustc"))
}

/// Gives `{ failure }`, which is null if the program came to its end.
pub fn run(example: &Example, seed: u64, print: &dyn Fn(&str)) -> Value {
    let outcome = core(example, Succ::Function).and_then(|(program, sources)| {
        let mut page = Page { print, room: TEXT };
        let mut world = World::new(&program.signature, &mut page);
        world.random.seed(seed);
        let (mut top, mut last) = (TopLevel::<Machine>::default(), None);
        for phrase in &program.phrases {
            let value = top.phrase(phrase, &mut world).map_err(|stop| describe(&stop, sources))?;
            last = phrase.pattern.is_none().then_some(value);
        }
        if let Some(harness) = &example.harness {
            let value = last.unwrap_or(eff_semantics::data::Data::Unit.into());
            let text = harness.print(&value, &program.signature);
            let text = text.ok_or("error: only rustc could run this `println!`")?;
            world.host.print(&text).map_err(|stop| describe(&stop, sources))?;
        }
        Ok(())
    });
    json!({ "failure": outcome.err() })
}

/// Gives `{ steps, failure }`. A step is a term in three pieces, of which the second is the redex.
pub fn trace(example: &Example, seed: u64) -> Value {
    let (mut steps, mut room) = (Vec::new(), 10 * TEXT);
    let outcome = core(example, Succ::Expression).and_then(|(program, sources)| {
        let mut page = Page { print: &|_| {}, room: usize::MAX };
        let mut world = World::new(&program.signature, &mut page);
        world.random.seed(seed);
        let mut show = |line: Line| {
            room = room
                .checked_sub(line.term.len())
                .ok_or_else(|| too_much("the steps are too long to show more"))?;
            steps.push(step(line));
            Ok(())
        };
        trace::trace(&program, STEPS, &mut world, &mut show)
            .map_err(|stop| describe(&stop, sources))
    });
    json!({ "steps": steps, "failure": outcome.err() })
}

fn step(Line { term, next }: Line) -> Value {
    let (redex, next) = match next {
        Next::Rule(rule, redex) => {
            (redex, format!("{} {rule:?}", if rule.is_sugar() { '≡' } else { '⇝' }))
        }
        Next::Resource(answer) => (0..term.len(), format!("⇝ Resource: {answer}")),
        Next::Nothing => (0..0, "no further step".into()),
        Next::More => (0..0, format!("stopped after {STEPS} steps")),
    };
    json!({ "term": [&term[..redex.start], &term[redex.clone()], &term[redex.end..]], "next": next })
}

fn describe(stop: &Stop, sources: &Sources) -> String {
    format!("error: {}", stop.describe(sources))
}

fn too_much(message: &str) -> Stop {
    Stop::fault(message, None)
}

/// Its input is empty.
struct Page<'a> {
    print: &'a dyn Fn(&str),
    room: usize,
}

impl Host for Page<'_> {
    fn print(&mut self, text: &str) -> Result<(), Stop> {
        // Each message has a cost of its own.
        let room = self.room.checked_sub(text.len().max(10));
        self.room =
            room.ok_or_else(|| too_much("the program prints more than the page can show"))?;
        (self.print)(text);
        Ok(())
    }
}
