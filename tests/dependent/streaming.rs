//! A program with the feature `stream`.

#![deny(warnings, clippy::all, clippy::pedantic)]

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use futures_core::Stream;

eff::eff! {
    #[send]
    mod numbers {
        effect Yield : int -> unit
        pub let up_to last : unit ! {Yield} = for n = 1 to last do perform (Yield n) done
    }
}

fn poll(stream: &mut (impl Stream<Item = i64> + Send + Unpin)) -> Poll<Option<i64>> {
    Pin::new(stream).poll_next(&mut Context::from_waker(Waker::noop()))
}

fn main() {
    let mut stream = numbers::up_to(2).into_stream();
    let polled = [(); 4].map(|()| poll(&mut stream));
    assert_eq!(polled, [Some(1), Some(2), None, None].map(Poll::Ready));
}
