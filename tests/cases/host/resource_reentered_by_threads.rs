//! A case that reaches its own resource again stays atomic among threads, and each of them gets on.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

static STARTS: AtomicU32 = AtomicU32::new(0);

eff::eff! { #[send] mod tickets {
    type counter = effect operation next : int -> int operation bump : unit -> unit end
    let c = new counter @ 0 with
        operation next wait @ n -> (rust { meanwhile(wait) }; (n, n + 1))
        operation bump () @ n -> ((), n + 10)
    end
    pub let bump () = c.bump ()
    pub let take wait = c.next wait
} }

fn meanwhile(milliseconds: i64) {
    assert!(STARTS.fetch_add(1, Relaxed) < 200, "the cases keep each other from finishing");
    tickets::bump();
    thread::sleep(Duration::from_millis(milliseconds.unsigned_abs()));
}

fn main() {
    println!("{:?}", [0; 3].map(tickets::take));

    // Each thread writes in the middle of the other's case.
    let first = thread::spawn(|| tickets::take(20));
    thread::sleep(Duration::from_millis(10));
    println!("{}", tickets::take(20) != first.join().unwrap());
}
