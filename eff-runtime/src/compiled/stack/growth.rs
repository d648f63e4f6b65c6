//! The check, and the move to a segment when it fails.
//!
//! Any Rust that a program calls may switch stacks, and may come back at any time or never. So the
//! check does not ask how far the stack has grown, but whether its position is in a [`Window`].
//! That is false on every other stack, and each thread keeps it true to one rule: its window lies
//! in a stack that still exists. A check that fails for a switch costs a look-up, and no more.

use core::cell::Cell;
use core::mem::MaybeUninit;

use super::known::{self, Stack, Window};
use super::segment::Segment;

/// Recursion that fills this many segments panics, so that it does not exhaust the memory.
const MOST_SEGMENTS: usize = if usize::BITS < 64 { 64 } else { 512 };

std::thread_local! {
    static WINDOW: Cell<Window> = const { Cell::new(Window::EMPTY) };
}

#[inline(always)]
pub fn is_low() -> bool {
    !WINDOW.get().contains(position())
}

/// Makes the call where there is room for it.
#[cold]
#[inline(never)]
pub fn grow<T>(call: impl FnOnce() -> T) -> T {
    let (mut call, mut result) = (Some(call), None);
    with_room(&mut || result = call.take().map(|call| call()));
    result.expect("the call ran")
}

fn with_room(call: &mut dyn FnMut()) {
    let here = position();
    let Some(stack) = known::around(here) else {
        return match known::passing(here) {
            Some(stack) if stack.window.contains(here) => visit(stack, None, call),
            _ => on_segment(None, call),
        };
    };
    if stack.window.contains(here) {
        WINDOW.set(stack.window);
        call();
    } else {
        on_segment(Some(stack), call);
    }
}

fn on_segment(from: Option<Stack>, call: &mut dyn FnMut()) {
    let depth = from.map_or(0, |stack| stack.depth) + 1;
    // Destructors must be able to run while these panics unwind.
    assert!(depth <= MOST_SEGMENTS || std::thread::panicking(), "recursion is too deep");
    match Segment::take(depth, position()) {
        Ok(mut segment) => visit(segment.stack(), from, &mut || segment.run(call)),
        Err(_) if std::thread::panicking() => call(),
        Err(error) => panic!("there is no memory for more stack: {error}"),
    }
}

/// Makes a call during which `stack` exists, from the stack `from`.
fn visit(stack: Stack, from: Option<Stack>, call: &mut dyn FnMut()) {
    struct Leave(Stack, Window);

    impl Drop for Leave {
        fn drop(&mut self) {
            WINDOW.set(self.1);
            known::remove(self.0);
        }
    }

    known::add(stack);
    let _leave = Leave(stack, from.map_or(Window::EMPTY, |from| from.window));
    WINDOW.set(stack.window);
    call();
}

#[inline(always)]
fn position() -> usize {
    let marker = MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
