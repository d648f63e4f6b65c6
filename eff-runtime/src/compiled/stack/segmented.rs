//! Stack segments on the heap.

use core::cell::Cell;
use core::mem::MaybeUninit;

use corosensei::stack::Stack;

core::cfg_select! {
    all(target_os = "linux", target_pointer_width = "64") => {
        #[allow(unsafe_code, reason = "the module says what it gains, and why each use is sound")]
        mod mapping;
        use mapping::Mapping as Segment;
    }
    _ => {
        use corosensei::stack::DefaultStack as Segment;
    }
}

/// How much of its caller's stack a program uses before it moves to a segment.
const BORROWED: usize = 128 << 10;
const SEGMENT: usize = 8 << 20;
/// Left free in each segment for what runs between two checks: Rust blocks and panics too.
const RED_ZONE: usize = 1 << 20;
/// Recursion that fills this many segments panics, so that it does not exhaust the memory.
const MOST_SEGMENTS: usize = 512;
/// Outside any program nothing is known of the stack, so it always counts as low.
const UNKNOWN: usize = usize::MAX;

std::thread_local! {
    static LIMIT: Cell<usize> = const { Cell::new(UNKNOWN) };
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
    /// Kept so that a loop that straddles a segment's end does not map one on each turn.
    static SPARE: Cell<Option<Segment>> = const { Cell::new(None) };
}

/// Runs a program from Rust.
#[inline]
pub fn enter<T>(program: impl FnOnce() -> T) -> T {
    let _restore = Restore::current();
    if LIMIT.get() == UNKNOWN {
        LIMIT.set(position().saturating_sub(BORROWED));
    }
    program()
}

#[inline(always)]
pub fn is_low() -> bool {
    position() < LIMIT.get()
}

/// Makes the call on a fresh segment.
#[cold]
#[inline(never)]
pub fn grow<T>(call: impl FnOnce() -> T) -> T {
    let (mut call, mut result) = (Some(call), None);
    on_segment(&mut || result = call.take().map(|call| call()));
    result.expect("the call ran")
}

fn on_segment(call: &mut dyn FnMut()) {
    let _restore = Restore::current();
    SEGMENTS.set(SEGMENTS.get() + 1);
    // Destructors must be able to run while the panic unwinds.
    assert!(SEGMENTS.get() <= MOST_SEGMENTS || std::thread::panicking(), "recursion is too deep");
    let spare = SPARE.try_with(Cell::take).ok().flatten();
    let mut segment = spare.unwrap_or_else(|| Segment::new(SEGMENT).expect("out of stack"));
    LIMIT.set(segment.limit().get() + RED_ZONE);
    corosensei::on_stack(&mut segment, call);
    // While the thread is ending there is nowhere to keep it.
    let _ = SPARE.try_with(|spare| spare.set(Some(segment)));
}

#[inline(always)]
fn position() -> usize {
    let marker = MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

struct Restore {
    limit: usize,
    segments: usize,
}

impl Restore {
    #[inline]
    fn current() -> Self {
        Self { limit: LIMIT.get(), segments: SEGMENTS.get() }
    }
}

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        LIMIT.set(self.limit);
        SEGMENTS.set(self.segments);
    }
}
