//! One case of a law: the choices that make up its parameters, and what a side does with them.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

/// The place at which the program asks which side to run.
const SIDE: &str = "~";

/// What starts the form of a computation that never ends.
pub(super) const BOTTOM: char = '⊥';

/// A side is followed for this many events, so that endless trees can be compared.
const EVENTS: usize = 64;

const DIVERGES: &str = "does not end";

/// The run must stop here. Its trial knows why.
#[derive(Debug)]
pub struct Halt;

/// How a run ended.
#[derive(Debug)]
pub enum Ending {
    /// By itself, or at a [`Halt`].
    Stopped,
    /// With this panic message, less its position.
    Fault(String),
    /// It took so long that it counts as bottom.
    TooSlow,
}

/// The answer to one question.
pub(super) struct Decision {
    pub place: String,
    /// The source of the chosen form, with holes for its parts.
    pub form: String,
    choice: usize,
    pub options: usize,
}

/// Answers the questions of both sides alike.
#[derive(Default)]
pub struct Trial {
    planned: Vec<usize>,
    pub(super) decisions: Vec<Decision>,
    side: usize,
    events: Vec<String>,
    pub(super) slow_runs: usize,
}

impl Trial {
    #[inline]
    pub(super) fn new(planned: Vec<usize>) -> Self {
        Self { planned, ..Self::default() }
    }

    /// Which of `forms`, one to a line, the value at `place` has.
    ///
    /// # Errors
    /// If that is a computation that never ends.
    #[inline]
    pub fn choose(&mut self, place: &str, forms: &str) -> Result<i64, Halt> {
        if place == SIDE {
            return Ok(self.side as i64);
        }
        let fits = |known: &Decision| known.place == place;
        let index = self.decisions.iter().position(fits).unwrap_or_else(|| {
            let options = forms.lines().count();
            let choice =
                self.planned.get(self.decisions.len()).map_or(0, |choice| choice % options);
            let form = forms.lines().nth(choice).unwrap_or_default().to_owned();
            self.decisions.push(Decision { place: place.to_owned(), form, choice, options });
            self.decisions.len() - 1
        });
        if self.decisions[index].form.starts_with(BOTTOM) {
            self.events.push(DIVERGES.to_owned());
            return Err(Halt);
        }
        Ok(self.decisions[index].choice as i64)
    }

    /// Records an event, and gives the place of the value that comes in reply.
    ///
    /// # Errors
    /// If enough has been seen.
    #[inline]
    pub fn observe(&mut self, event: &str) -> Result<String, Halt> {
        self.events.push(event.to_owned());
        if self.events.len() < EVENTS { Ok(reply(self.events.len() - 1, event)) } else { Err(Halt) }
    }

    /// The events of one side.
    #[inline]
    pub(super) fn side(
        &mut self,
        side: usize,
        run: &mut dyn FnMut(&mut Self) -> Ending,
    ) -> Vec<String> {
        self.side = side;
        match run(self) {
            Ending::Stopped => {}
            Ending::Fault(message) => self.events.push(format!("panics with {message:?}")),
            Ending::TooSlow => {
                self.slow_runs += 1;
                self.events.push(DIVERGES.to_owned());
            }
        }
        core::mem::take(&mut self.events)
    }

    /// The cases that differ from this one in one choice that it left open.
    #[inline]
    pub(super) fn larger(&self) -> impl Iterator<Item = Vec<usize>> {
        let open = self.decisions.iter().enumerate().skip(self.planned.len());
        open.flat_map(move |(index, decision)| {
            (1..decision.options).map(move |choice| {
                let mut choices = vec![0; index + 1];
                choices[..self.planned.len()].copy_from_slice(&self.planned);
                choices[index] = choice;
                choices
            })
        })
    }
}

/// The place of the reply to the event at `index`.
#[inline]
pub(super) fn reply(index: usize, event: &str) -> String {
    format!("?{index} {event}")
}
