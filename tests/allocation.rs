//! An operation that a sync Rust handler answers allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::convert::Infallible;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(action: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    action();
    ALLOCATIONS.get() - before
}

eff::eff! {
    mod counting {
        instance cell : int ref
        instance steps : int ref
        effect Log : string * int -> unit

        pub let rec down () : int ! {cell, Log} =
            let n = !cell in
            if n = 0 then n else (perform (Log ("tick", n)); cell := n - 1; down ())

        pub let counted () : int ! {cell} =
            with state steps 0 handle
                while !cell > 0 do decr cell; incr steps done; !steps
    }
}

struct Counter(i64);

impl counting::CellHandler for Counter {
    type Error = Infallible;

    fn lookup(&mut self) -> Result<i64, Infallible> {
        Ok(self.0)
    }

    fn update(&mut self, value: i64) -> Result<(), Infallible> {
        self.0 = value;
        Ok(())
    }
}

impl counting::LogHandler for Counter {
    type Error = Infallible;

    fn log(&mut self, text: &str, n: i64) -> Result<(), Infallible> {
        assert_eq!((text, n), ("tick", self.0));
        Ok(())
    }
}

#[test]
fn a_whole_call_allocates_nothing() {
    assert_eq!(allocations(|| drop(std::hint::black_box(Box::new(1)))), 1);
    assert_eq!(allocations(|| assert_eq!(counting::down().run(&mut Counter(1000)), Ok(0))), 0);
    assert_eq!(
        allocations(|| assert_eq!(counting::counted().run(&mut Counter(1000)), Ok(1000))),
        0
    );
}
