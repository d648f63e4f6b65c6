//! The call of an export that only emits, as an `Iterator` or a `Stream`.

use alloc::boxed::Box;
use core::mem::replace;
use core::ops::ControlFlow;

/// How far such a call has come.
#[derive(Clone)]
pub enum Generator<Arguments, State> {
    New(Arguments),
    /// It has emitted an item, and waits to be asked for the next.
    Paused(Box<State>),
    /// It has returned or panicked.
    Finished,
}

/// Where it is to go on from.
pub enum Place<Arguments> {
    Start(Arguments),
    Operation,
    End,
}

impl<Arguments, State> Generator<Arguments, State> {
    /// Runs the call to its next operation.
    #[inline(always)]
    pub fn next<Ask>(
        &mut self,
        new_state: fn() -> State,
        advance: impl FnOnce(&mut State, Place<Arguments>) -> ControlFlow<(), Ask>,
    ) -> Option<Ask> {
        let (mut state, place) = match replace(self, Self::Finished) {
            Self::New(arguments) => (Box::new(new_state()), Place::Start(arguments)),
            Self::Paused(state) => (state, Place::Operation),
            Self::Finished => return None,
        };
        let ask = advance(&mut state, place).continue_value()?;
        crate::compiled::fill(self, Self::Paused(state));
        Some(ask)
    }

    /// What it takes to run the rest of the call in some other way.
    #[inline]
    pub fn split(self, new_state: fn() -> State) -> (State, Place<Arguments>) {
        match self {
            Self::New(arguments) => (new_state(), Place::Start(arguments)),
            Self::Paused(state) => (*state, Place::Operation),
            Self::Finished => (new_state(), Place::End),
        }
    }
}

/// The items of a call that only emits, as a `Stream`. Each is computed when the stream is polled.
#[derive(Clone, Debug)]
#[must_use = "streams do nothing unless polled"]
pub struct IntoStream<Call>(Call);

pub fn into_stream<Call>(call: Call) -> IntoStream<Call> {
    IntoStream(call)
}

/// The bound of `into_stream`, which holds with the feature `stream`.
#[diagnostic::on_unimplemented(
    message = "`into_stream` needs the feature `stream` of `eff-lang`",
    label = "the feature is off",
    note = "turn it on with `cargo add eff-lang --features stream`"
)]
pub trait StreamFeature {}

#[cfg(feature = "stream")]
mod stream {
    use core::pin::Pin;
    use core::task::{Context, Poll};

    use super::{IntoStream, StreamFeature};

    impl StreamFeature for () {}

    impl<Call> Unpin for IntoStream<Call> {}

    impl<Call: Iterator> futures_core::Stream for IntoStream<Call> {
        type Item = Call::Item;

        fn poll_next(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Call::Item>> {
            Poll::Ready(self.0.next())
        }
    }
}
