//! Exports in thread-local destructors, before and after the thread has dropped the module's values.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::thread;

static ALIVE: AtomicI64 = AtomicI64::new(0);

struct Held;

impl Drop for Held {
    fn drop(&mut self) {
        ALIVE.fetch_sub(1, Relaxed);
    }
}

eff::eff! {
    mod counter {
        type held = rust { Held }
        let held : held = rust { ALIVE.fetch_add(1, Relaxed); Held }
        let count = ref 0
        let table = range 1 100000
        let rec total = function [] -> 0 | n :: rest -> n + total rest

        pub let next () = incr count; let held = held in rust { let _ = held; }; (!count, total table)
    }
}

eff::eff! { #[send] mod shared { let count = ref 0  pub let next () = incr count; !count } }

struct Flush;

impl Drop for Flush {
    fn drop(&mut self) {
        let ((first, total), (second, _)) = (counter::next(), counter::next());
        println!("{total} {} {}", second - first, shared::next());
    }
}

thread_local! { static AT_EXIT: Flush = const { Flush }; }

fn main() {
    let jobs: [fn(); 3] = [
        || AT_EXIT.with(|_| ()),
        || AT_EXIT.with(|_| _ = counter::next()),
        || _ = (counter::next(), AT_EXIT.with(|_| ())),
    ];
    for job in jobs {
        thread::Builder::new().stack_size(64 << 10).spawn(job).unwrap().join().unwrap();
        assert_eq!(ALIVE.load(Relaxed), 0);
    }
}
