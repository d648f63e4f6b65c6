//! What the prelude's scheduler asks of the Rust that runs a call.
//!
//! The methods of [`Direct`] and [`Overlapping`] are the operations of `Task.host`, in `task.eff`.

#[cfg(feature = "std")]
mod flight;
mod turn;

use alloc::vec::Vec;

#[cfg(feature = "std")]
pub use self::flight::{Flight, fly};
pub use self::turn::Turn;
use super::fault;

/// Runs a call that has no operation in flight: each is answered at once, or is a step.
pub struct Direct;

impl Direct {
    #[inline]
    pub fn ticket(&self) -> i64 {
        0
    }

    pub fn poll<Waker>(&self, _ticket: i64, _waker: Waker) -> bool {
        fault::impossible()
    }

    #[inline]
    pub fn has_failed(&self) -> bool {
        false
    }

    #[inline]
    pub fn takes_turns(&self) -> bool {
        true
    }

    #[inline]
    pub fn pause(&self) {}

    #[inline]
    pub fn withdraw(&self, _ticket: i64) {}

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        false
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        true
    }

    #[inline]
    pub fn advance(&self) -> bool {
        fault::impossible()
    }

    pub fn woken<Waker>(&self, nobody: Waker) -> Waker {
        nobody
    }

    #[inline]
    pub fn new_lane(&self) -> i64 {
        0
    }

    #[inline]
    pub fn enter_lane(&self, _lane: i64) {}

    #[inline]
    pub fn disturb(&self) {}
}

/// Where the answers to operations in flight come from. Each of those has a place, which is used again later.
pub trait Source {
    type Ask;
    type Reply;
    type Error;

    /// Whether the whole call waits for each answer, and not only the branch that asked.
    const TAKES_TURNS: bool = false;

    fn start(&mut self, place: usize, ask: Self::Ask);

    fn withdraw(&mut self, place: usize);

    fn next(&mut self) -> Event<Result<Self::Reply, Self::Error>>;

    /// A number for some branches that share nothing, or 0 if it has no use for knowing that.
    fn new_lane(&mut self) -> i64 {
        0
    }

    /// Gives the lane of the branch that has just started an operation.
    fn enter_lane(&mut self, _lane: i64) {}

    /// Says that what the program is doing now bears on other branches after all.
    fn disturb(&mut self) {}
}

pub enum Event<Answer> {
    Answered(usize, Answer),
    /// Rust cancels the call.
    Cancelled,
    /// The call must pause until it is woken.
    Pending,
}

/// How far a call has come.
pub enum Stage<Call, State> {
    New(Call),
    Paused(State),
}

/// Runs a call whose operations can be in flight together.
pub struct Overlapping<S: Source, Waker> {
    source: S,
    places: Vec<Place<S, Waker>>,
    vacant: Vec<usize>,
    in_flight: usize,
    latest: i64,
    woken: Option<Waker>,
    /// The answer that the program has just found, unless that was an error.
    reply: Option<S::Reply>,
    error: Option<S::Error>,
    is_cancelled: bool,
    is_pending: bool,
}

struct Place<S: Source, Waker> {
    /// The place plus one, below a count of the operations that it has held.
    ticket: i64,
    waker: Option<Waker>,
    answer: Option<Result<S::Reply, S::Error>>,
}

const PLACE_BITS: u32 = u32::BITS;

impl<S: Source, Waker> Overlapping<S, Waker> {
    pub fn new(source: S) -> Self {
        Self {
            source,
            places: Vec::new(),
            vacant: Vec::new(),
            in_flight: 0,
            latest: 0,
            woken: None,
            reply: None,
            error: None,
            is_cancelled: false,
            is_pending: false,
        }
    }

    pub fn start(&mut self, ask: S::Ask) {
        let place = self.vacant.pop().unwrap_or_else(|| {
            let ticket = self.places.len() as i64 + 1;
            self.places.push(Place { ticket, waker: None, answer: None });
            self.places.len() - 1
        });
        self.latest = self.places[place].ticket;
        self.in_flight += 1;
        self.source.start(place, ask);
    }

    /// The answer that [`Self::poll`] has just found.
    pub fn reply(&mut self) -> S::Reply {
        fault::present(self.reply.take())
    }

    /// The result of the call, given that of its program if that ran to its end.
    pub fn finish<T>(&mut self, value: Option<T>) -> Result<Option<T>, S::Error> {
        self.error.take().map_or(Ok(value), Err)
    }

    pub fn ticket(&self) -> i64 {
        self.latest
    }

    pub fn poll(&mut self, ticket: i64, waker: Waker) -> bool {
        let Some(place) = self.place(ticket) else {
            fault::fail("a handler resumed a branch twice while its operation was in flight")
        };
        match self.places[place].answer.take() {
            Some(Ok(reply)) => self.reply = Some(reply),
            Some(Err(error)) => _ = self.error.get_or_insert(error),
            None => {
                self.places[place].waker = Some(waker);
                return false;
            }
        }
        self.vacate(place);
        true
    }

    pub fn has_failed(&self) -> bool {
        self.reply.is_none()
    }

    pub fn withdraw(&mut self, ticket: i64) {
        let Some(place) = self.place(ticket) else { return };
        if self.places[place].answer.take().is_none() {
            self.in_flight -= 1;
            self.source.withdraw(place);
        }
        self.vacate(place);
    }

    pub fn takes_turns(&self) -> bool {
        S::TAKES_TURNS
    }

    pub fn pause(&self) {}

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }

    pub fn is_idle(&self) -> bool {
        self.in_flight == 0
    }

    pub fn advance(&mut self) -> bool {
        match self.source.next() {
            Event::Answered(place, answer) => {
                self.in_flight -= 1;
                self.places[place].answer = Some(answer);
                self.woken = self.places[place].waker.take();
            }
            Event::Cancelled => self.is_cancelled = true,
            Event::Pending => self.is_pending = true,
        }
        !self.is_pending
    }

    pub fn woken(&mut self, nobody: Waker) -> Waker {
        self.woken.take().unwrap_or(nobody)
    }

    pub fn new_lane(&mut self) -> i64 {
        self.source.new_lane()
    }

    pub fn enter_lane(&mut self, lane: i64) {
        self.source.enter_lane(lane);
    }

    pub fn disturb(&mut self) {
        self.source.disturb();
    }

    /// Where the operation is, unless its answer has been taken or it has been withdrawn.
    fn place(&self, ticket: i64) -> Option<usize> {
        let place = ticket as u32 as usize - 1;
        self.places.get(place).is_some_and(|held| held.ticket == ticket).then_some(place)
    }

    fn vacate(&mut self, place: usize) {
        let Place { ticket, waker, .. } = &mut self.places[place];
        (*ticket, *waker) = (ticket.wrapping_add(1 << PLACE_BITS), None);
        self.vacant.push(place);
    }
}
