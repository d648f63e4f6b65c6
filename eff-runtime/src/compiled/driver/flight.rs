//! The futures of the operations in flight. The call's own future polls them, so nothing is spawned.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::sync::Arc;
use alloc::task::Wake;
use alloc::vec::Vec;
use core::future::poll_fn;
use core::mem::take;
use core::ops::ControlFlow;
use core::pin::{Pin, pin};
use core::task::{Context, Poll, Waker};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Event, Overlapping, Source};

/// After polling this many futures, the call lets the executor run its other tasks and its timers.
const POLLS_IN_A_ROW: usize = 128;

pub struct Flight<Ask, F, Start> {
    start: Start,
    slots: Vec<Slot<F>>,
    /// The places whose futures are new or have been woken, the earliest first.
    due: VecDeque<usize>,
    alarms: Arc<Alarms>,
    polls_left: usize,
    ask: core::marker::PhantomData<fn(Ask)>,
}

struct Slot<F> {
    future: Pin<Box<Option<F>>>,
    waker: Waker,
}

#[derive(Default)]
struct Alarms(Mutex<Rung>);

#[derive(Default)]
struct Rung {
    places: Vec<usize>,
    /// The call's own waker, while it sleeps.
    sleeper: Option<Waker>,
}

struct Alarm {
    place: usize,
    alarms: Arc<Alarms>,
}

impl Alarms {
    #[inline]
    fn lock(&self) -> MutexGuard<'_, Rung> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Wake for Alarm {
    #[inline]
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    #[inline]
    fn wake_by_ref(self: &Arc<Self>) {
        let sleeper = {
            let mut rung = self.alarms.lock();
            rung.places.push(self.place);
            rung.sleeper.take()
        };
        if let Some(sleeper) = sleeper {
            sleeper.wake();
        }
    }
}

impl<Ask, F, Start> Flight<Ask, F, Start> {
    fn begin_turn(&mut self) {
        self.polls_left = POLLS_IN_A_ROW;
        self.due.extend(self.alarms.lock().places.drain(..));
    }

    fn end_turn(&self, waker: &Waker) {
        let mut rung = self.alarms.lock();
        if self.due.is_empty() && rung.places.is_empty() {
            rung.sleeper = Some(waker.clone());
        } else {
            drop(rung);
            waker.wake_by_ref();
        }
    }
}

impl<Ask, Reply, Error, F, Start> Source for Flight<Ask, F, Start>
where
    F: Future<Output = Result<Reply, Error>>,
    Start: FnMut(Ask) -> F,
{
    type Ask = Ask;
    type Reply = Reply;
    type Error = Error;

    fn start(&mut self, place: usize, ask: Ask) {
        let future = Some((self.start)(ask));
        match self.slots.get_mut(place) {
            Some(slot) => slot.future.set(future),
            None => {
                let waker = Arc::new(Alarm { place, alarms: self.alarms.clone() }).into();
                self.slots.push(Slot { future: Box::pin(future), waker });
            }
        }
        self.due.push_back(place);
    }

    fn withdraw(&mut self, place: usize) {
        self.slots[place].future.set(None);
    }

    fn next(&mut self) -> Event<Result<Reply, Error>> {
        while self.polls_left > 0
            && let Some(place) = self.due.pop_front()
        {
            let Slot { future: slot, waker } = &mut self.slots[place];
            let Some(future) = slot.as_mut().as_pin_mut() else { continue };
            self.polls_left -= 1;
            if let Poll::Ready(answer) = future.poll(&mut Context::from_waker(waker)) {
                slot.set(None);
                return Event::Answered(place, answer);
            }
        }
        Event::Pending
    }
}

/// Runs a call, with a future from `start` for each of its operations, and cancels it once `stop` is ready.
///
/// `run` runs the program from a state to its value, or to the state in which it pauses.
pub async fn fly<Ask, Reply, Error, F, Start, W, State, T>(
    start: Start,
    stop: impl Future,
    state: State,
    mut run: impl FnMut(&mut Overlapping<Flight<Ask, F, Start>, W>, State) -> ControlFlow<T, State>,
) -> Result<Option<T>, Error>
where
    F: Future<Output = Result<Reply, Error>>,
    Start: FnMut(Ask) -> F,
{
    let (slots, due, alarms, ask) = Default::default();
    let mut driver = Overlapping::new(Flight { start, slots, due, alarms, polls_left: 0, ask });
    let (mut stop, mut paused) = (pin!(stop), Some(state));
    poll_fn(|context| {
        driver.is_cancelled = driver.is_cancelled || stop.as_mut().poll(context).is_ready();
        driver.source.begin_turn();
        match run(&mut driver, crate::compiled::present(paused.take())) {
            ControlFlow::Continue(state) if take(&mut driver.is_pending) => {
                paused = Some(state);
                driver.source.end_turn(context.waker());
                Poll::Pending
            }
            outcome => Poll::Ready(driver.finish(outcome.break_value())),
        }
    })
    .await
}
