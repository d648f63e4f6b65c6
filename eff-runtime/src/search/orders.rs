//! The orders in which a call's operations finish.

use alloc::vec::Vec;

use super::path::{self, Mark, Telling};
use crate::compiled::driver::{Event, Overlapping, Source};

/// The operations in flight, of which the search picks the one that finishes next.
///
/// It skips orders by sleep sets. Once every path on which one operation finishes next has been
/// tried, that operation sleeps on the paths of the others, until something happens that it does
/// not commute with.
pub struct Orders<Ask, Serve> {
    serve: Serve,
    /// The instance that an operation is called on.
    instance: fn(&Ask) -> u32,
    waiting: Vec<Waiting<Ask>>,
    may_cancel: bool,
    skips_orders: bool,
    lanes: i64,
    /// The decision that led to what the program is doing now.
    decision: Option<usize>,
}

struct Waiting<Ask> {
    place: usize,
    ask: Ask,
    lane: Option<i64>,
    /// Whether the call has waited since it was started, so that its future could have been polled.
    is_sent: bool,
    is_asleep: bool,
}

/// The driver of a call under a search. `serve` has a fake answer an operation.
pub fn driver<Ask, Reply, Error, Serve: FnMut(Ask) -> Result<Reply, Error>, Waker>(
    may_cancel: bool,
    instance: fn(&Ask) -> u32,
    serve: Serve,
) -> Overlapping<Orders<Ask, Serve>, Waker> {
    let (skips_orders, waiting) =
        (path::with(|path| Ok(path.skips_orders)) == Some(true), Vec::new());
    Overlapping::new(Orders {
        serve,
        instance,
        waiting,
        may_cancel,
        skips_orders,
        lanes: 0,
        decision: None,
    })
}

impl<Ask, Serve> Orders<Ask, Serve> {
    /// Picks one of the operations, or past them a cancellation.
    fn pick(&mut self) -> usize {
        let options = self.waiting.len() + usize::from(self.may_cancel);
        let mark = |each: &Waiting<Ask>| if each.is_asleep { Mark::Asleep } else { Mark::Quiet };
        let marks = self.waiting.iter().filter(|_| self.skips_orders).map(mark).collect();
        let picked = path::with(|path| {
            let chosen = path.decide(options, marks)?;
            self.decision = (options > 1).then(|| path.taken - 1);
            let marks = self.decision.map_or(&[][..], |decision| &path.decisions[decision].marks);
            for (earlier, &mark) in self.waiting.iter_mut().zip(marks).take(chosen) {
                earlier.is_asleep = mark != Mark::Disturbing;
            }
            Ok(chosen)
        });
        picked.unwrap_or(0)
    }
}

impl<Ask, Reply, Error, Serve: FnMut(Ask) -> Result<Reply, Error>> Source for Orders<Ask, Serve> {
    type Ask = Ask;
    type Reply = Reply;
    type Error = Error;

    fn start(&mut self, place: usize, ask: Ask) {
        self.waiting.push(Waiting { place, ask, lane: None, is_sent: false, is_asleep: false });
    }

    /// The other side may have carried the operation out, though its answer is no longer wanted.
    fn withdraw(&mut self, place: usize) {
        let Some(at) = self.waiting.iter().position(|each| each.place == place) else { return };
        let Waiting { ask, is_sent, .. } = self.waiting.remove(at);
        self.disturb();
        if is_sent && path::with(|path| path.decide(2, Vec::new())) == Some(1) {
            _ = (self.serve)(ask);
            path::with(|path| {
                if let Some(step) = path.told.last_mut() {
                    step.push_str(", but its branch is cancelled and the answer is lost");
                }
                Ok(())
            });
        }
    }

    fn next(&mut self) -> Event<Result<Reply, Error>> {
        self.waiting.iter_mut().for_each(|each| each.is_sent = true);
        let picked = self.pick();
        if picked == self.waiting.len() {
            self.may_cancel = false;
            self.disturb();
            note("Rust cancels the call");
            return Event::Cancelled;
        }
        let Waiting { place, ask, lane, .. } = self.waiting.remove(picked);
        for other in self.waiting.iter_mut().filter(|other| other.is_asleep) {
            let is_apart = lane.is_some() && lane == other.lane;
            other.is_asleep = is_apart && (self.instance)(&ask) != (self.instance)(&other.ask);
        }
        Event::Answered(place, (self.serve)(ask))
    }

    fn new_lane(&mut self) -> i64 {
        self.lanes += i64::from(self.skips_orders);
        self.lanes
    }

    fn enter_lane(&mut self, lane: i64) {
        if let Some(latest) = self.waiting.last_mut() {
            latest.lane = (lane != 0).then_some(lane);
        }
    }

    fn disturb(&mut self) {
        if !self.skips_orders {
            return;
        }
        self.waiting.iter_mut().for_each(|each| each.is_asleep = false);
        path::with(|path| {
            let decision = self.decision.map(|decision| &mut path.decisions[decision]);
            if let Some(mark) = decision.and_then(|it| it.marks.get_mut(it.chosen)) {
                *mark = Mark::Disturbing;
            }
            Ok(())
        });
    }
}

/// A step that is not an operation.
#[inline]
fn note(step: &str) {
    path::with(|path| {
        path.step()?;
        if path.telling != Telling::No {
            path.tell(step.into());
        }
        Ok(())
    });
}
