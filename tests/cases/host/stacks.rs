//! Deep recursion on every kind of stack, and across switches between them.

use std::hint::black_box;
use std::panic::catch_unwind;
use std::thread;

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, CoroutineResult};

const DEEP: i64 = 300_000;

eff::eff! {
    mod deep {
        pub type chain = End | Link of chain * int
        effect Wait : unit

        pub let rec down n = if n = 0 then 0 else 1 + down (n - 1)
        pub let rec visiting every (visit : unit -> unit) n =
            if n = 0 then 0 else ((if n mod every = 0 then visit ()); 1 + visiting every visit (n - 1))
        pub let through_rust (n : int) : int = if n = 0 then 0 else 1 + rust { through_rust(n - 1) }
        pub let rec failing n : int = if n = 0 then failwith "at the bottom" else 1 + failing (n - 1)
        pub let holding n : int ! {Wait} = let items = range 1 n in perform Wait; length items
        pub let rec chain n = if n = 0 then End else Link (chain (n - 1), n)
        pub let rec links = function End -> 0 | Link (rest, _) -> 1 + links rest
    }
}

fn on_thread(size: usize, job: fn()) {
    thread::Builder::new().stack_size(size).spawn(job).unwrap().join().unwrap();
}

fn coroutine(job: impl FnOnce(&dyn Fn()) + 'static) -> Coroutine<(), (), ()> {
    let stack = DefaultStack::new(32 << 10).unwrap();
    Coroutine::with_stack(stack, |yielder, ()| job(&|| yielder.suspend(())))
}

/// Each way in which Eff takes stack.
fn recursions() {
    assert_eq!(deep::down(DEEP), DEEP);
    assert_eq!(deep::through_rust(20_000), 20_000);
    assert_eq!(deep::links(deep::chain(DEEP)), DEEP);
    drop(deep::holding(DEEP).step());
    assert!(catch_unwind(|| deep::failing(30_000)).is_err());
}

#[inline(never)]
fn two_mebibytes() {
    let mut buffer = [0u8; 2 << 20];
    black_box(&mut buffer);
}

/// Takes 16 MiB, as `stacker` sees fit.
fn with_stacker(levels: u32) {
    stacker::maybe_grow(64 << 10, 1 << 20, || {
        let mut buffer = [0u8; 4 << 10];
        if levels > 0 {
            with_stacker(levels - 1);
        }
        black_box(&mut buffer);
    })
}

/// Only then can segments be placed for `stacker`. Linux does, but not under QEMU.
fn maps_downwards() -> bool {
    let [first, second] = [(); 2].map(|()| DefaultStack::new(64 << 20).unwrap());
    cfg!(target_os = "linux") && second.base() < first.base()
}

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        if !panic.payload_as_str().is_some_and(|text| text.contains("at the bottom")) {
            eprintln!("{panic}");
        }
    }));

    for size in [32, 64, 128, 511, 512, 600, 2048] {
        on_thread(size << 10, recursions);
    }
    println!("threads");

    coroutine(|_| recursions()).resume(());
    stacker::grow(32 << 10, recursions);
    println!("other stacks");

    // All of this is on segments, and some level is at the very end of the first.
    coroutine(|_| assert_eq!(deep::visiting(1, two_mebibytes, 5000), 5000)).resume(());
    println!("room for callbacks");

    let switch = || {
        coroutine(|_| assert_eq!(deep::down(DEEP), DEEP)).resume(());
        stacker::grow(32 << 10, || assert_eq!(deep::down(DEEP), DEEP));
    };
    assert_eq!(deep::visiting(DEEP / 5, switch, DEEP), DEEP);
    println!("switches in callbacks");

    // They suspend at every level or at few, and some are dropped halfway.
    let mut running = Vec::from_iter([1, 7, 1000, 50_000, 3, 999].map(|every| {
        coroutine(move |suspend| assert_eq!(deep::visiting(every, suspend, 100_000), 100_000))
    }));
    let mut turn = 0usize;
    while !running.is_empty() {
        turn += 1;
        let place = turn * 7919 / 13 % running.len();
        if running[place].resume(()) == CoroutineResult::Return(()) || turn % 60_000 == 0 {
            running.swap_remove(place);
            recursions();
        }
    }
    println!("coroutines in any order");

    if maps_downwards() {
        // The gap that this leaves is above the thread's stack, where `stacker` would misjudge a segment.
        let gap = DefaultStack::new(64 << 20).unwrap();
        let thread = thread::spawn(|| {
            drop(gap);
            deep::visiting(DEEP / 10, || with_stacker(4096), DEEP)
        });
        assert_eq!(thread.join().unwrap(), DEEP);
    }
    println!("stacker in callbacks");
}
