//! The stacks whose bounds a thread knows: its own, and those that Eff is running or suspended on.

use alloc::vec::Vec;
use core::cell::{LazyCell, RefCell};
use core::mem::ManuallyDrop;
use core::ops::Range;

use super::bounds;

/// A thread's stack is of no use below this size, since blocks and panics need the most of it.
const SMALLEST: usize = 512 << 10;
/// Eff's share of a thread's stack.
const SHARE: usize = 8;
/// A main thread without a limit reports a size that it may never be able to reach.
const LARGEST_SHARE: usize = 8 << 20;

/// The top part of a stack, in which there is room for another call.
#[derive(Clone, Copy)]
pub struct Window {
    start: usize,
    size: usize,
}

impl Window {
    pub const EMPTY: Self = Self { start: 0, size: 0 };

    #[inline(always)]
    pub fn contains(self, position: usize) -> bool {
        position.wrapping_sub(self.start) < self.size
    }
}

#[derive(Clone, Copy)]
pub struct Stack {
    bottom: usize,
    pub window: Window,
    /// How many segments the recursion on it has taken, itself included.
    pub depth: usize,
}

impl Stack {
    pub fn new(Range { start: bottom, end: top }: Range<usize>, room: usize, depth: usize) -> Self {
        Self { bottom, window: Window { start: top - room, size: room }, depth }
    }

    fn of_thread(bounds: Range<usize>) -> Self {
        let room = if bounds.len() < SMALLEST { 0 } else { bounds.len() / SHARE };
        Self::new(bounds, room.min(LARGEST_SHARE), 0)
    }

    fn holds(&self, position: usize) -> bool {
        (self.bottom..self.window.start + self.window.size).contains(&position)
    }
}

// Neither has a destructor, so that both serve in other thread-locals' destructors.
std::thread_local! {
    static OWN: LazyCell<Option<Stack>> =
        const { LazyCell::new(|| bounds::of_thread().map(Stack::of_thread)) };
    /// From the highest to the lowest, which is the usual order of their making.
    static VISITED: ManuallyDrop<RefCell<Vec<Stack>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static SWEEPER: Sweeper = const { Sweeper };
}

/// The stack that holds a position.
pub fn around(position: usize) -> Option<Stack> {
    let visited = VISITED.with(|stacks| {
        let stacks = stacks.borrow();
        stacks.get(place(&stacks, position)).copied().filter(|stack| stack.holds(position))
    });
    visited.or_else(|| OWN.with(|own| **own).filter(|stack| stack.holds(position)))
}

/// The same, where the system knows the bounds of the running stack but not how long it lasts.
pub fn passing(position: usize) -> Option<Stack> {
    bounds::of_running_stack().map(Stack::of_thread).filter(|stack| stack.holds(position))
}

pub fn add(stack: Stack) {
    VISITED.with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        let place = place(&stacks, stack.bottom);
        stacks.insert(place, stack);
    });
}

pub fn remove(stack: Stack) {
    VISITED.with(|stacks| {
        let mut stacks = stacks.borrow_mut();
        let place = place(&stacks, stack.bottom);
        let is_there = stacks.get(place).is_some_and(|known| known.bottom == stack.bottom);
        assert!(is_there, "a coroutine moved to another thread in the middle of an Eff program");
        stacks.remove(place);
    });
    if SWEEPER.try_with(|_| ()).is_err() {
        sweep();
    }
}

/// The place of the highest stack that starts at or below the position.
fn place(stacks: &[Stack], position: usize) -> usize {
    stacks.partition_point(|stack| stack.bottom > position)
}

/// Frees the list of an ending thread, once it is empty.
fn sweep() {
    VISITED.with(|stacks| stacks.borrow_mut().shrink_to_fit());
}

struct Sweeper;

impl Drop for Sweeper {
    fn drop(&mut self) {
        sweep();
    }
}
