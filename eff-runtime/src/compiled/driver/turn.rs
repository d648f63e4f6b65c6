//! One operation at a time, for a handler that is borrowed.

use super::{Event, Overlapping, Source};

pub struct Turn<Ask, Reply, Error> {
    place: usize,
    ask: Option<Ask>,
    answer: Option<Result<Reply, Error>>,
}

impl<Ask, Reply, Error> Source for Turn<Ask, Reply, Error> {
    type Ask = Ask;
    type Reply = Reply;
    type Error = Error;

    const TAKES_TURNS: bool = true;

    fn start(&mut self, place: usize, ask: Ask) {
        (self.place, self.ask) = (place, Some(ask));
    }

    fn withdraw(&mut self, _place: usize) {}

    fn next(&mut self) -> Event<Result<Reply, Error>> {
        self.answer.take().map_or(Event::Pending, |answer| Event::Answered(self.place, answer))
    }
}

impl<Ask, Reply, Error, Waker> Overlapping<Turn<Ask, Reply, Error>, Waker> {
    pub fn in_turn() -> Self {
        Self::new(Turn { place: 0, ask: None, answer: None })
    }

    /// What the call has paused for, unless it has stopped for good.
    pub fn asked(&mut self) -> Option<Ask> {
        self.source.ask.take()
    }

    pub fn answer(&mut self, answer: Result<Reply, Error>) {
        self.source.answer = Some(answer);
        self.advance();
    }
}
