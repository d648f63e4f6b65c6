//! Stack segments, and the few that are kept for reuse.
//!
//! A recursion's first segment has little room, so its thread can keep it without keeping much
//! memory. The later ones are deep. The thread keeps one of those until the recursion leaves its
//! first segment, so that a loop across a segment's end does not map one on each turn. It then goes
//! to the process, which keeps one for all threads.

use alloc::vec::Vec;
use core::cell::Cell;
use std::io;
use std::sync::Mutex;

use corosensei::stack::{DefaultStack, Stack as _};

use super::known::Stack;

/// Left free in each segment for what runs between two checks: 2 MiB for Rust blocks and callbacks,
/// and the rest for the calls that lead to them.
const RED_ZONE: usize = (2 << 20) + (512 << 10);
const FIRST_ROOM: usize = 128 << 10;
const DEEP_ROOM: usize = 8 << 20;
/// How many mappings may be tried to find a low one.
const MOST_TRIES: usize = 1024;

std::thread_local! {
    static FIRST: Cell<Option<DefaultStack>> = const { Cell::new(None) };
    static DEEP: Cell<Option<DefaultStack>> = const { Cell::new(None) };
    /// Whether the system gives out the highest address that is free, as far as this thread has seen.
    static CAN_MAP_BELOW: Cell<bool> =
        const { Cell::new(cfg!(any(target_os = "linux", target_os = "android"))) };
}

static SHARED_DEEP: Mutex<Option<DefaultStack>> = Mutex::new(None);

pub struct Segment {
    /// Present until the drop.
    memory: Option<DefaultStack>,
    stack: Stack,
}

impl Segment {
    /// The segment for this depth of a recursion that has come to the position `here`.
    pub fn take(depth: usize, here: usize) -> io::Result<Self> {
        let (room, spare) = if depth == 1 {
            (FIRST_ROOM, FIRST.try_with(Cell::take).ok().flatten())
        } else {
            (DEEP_ROOM, DEEP.try_with(Cell::take).ok().flatten().or_else(|| swap_shared(None)))
        };
        let memory = match spare {
            Some(spare) if is_well_placed(&spare, here) => spare,
            _ => map(RED_ZONE + room, here)?,
        };
        let stack = Stack::new(memory.limit().get()..memory.base().get(), room, depth);
        Ok(Self { memory: Some(memory), stack })
    }

    pub fn stack(&self) -> Stack {
        self.stack
    }

    pub fn run(&mut self, call: &mut dyn FnMut()) {
        corosensei::on_stack(self.memory.as_mut().expect("it is not dropped"), call);
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        // A thread that is ending keeps nothing.
        let is_first = self.stack.depth == 1;
        _ = if is_first { &FIRST } else { &DEEP }.try_with(|spare| spare.set(self.memory.take()));
        if is_first && let Ok(deep @ Some(_)) = DEEP.try_with(Cell::take) {
            swap_shared(deep);
        }
    }
}

fn swap_shared(new: Option<DefaultStack>) -> Option<DefaultStack> {
    core::mem::replace(&mut *SHARED_DEEP.lock().ok()?, new)
}

/// `stacker` takes the room that a block has to be the distance down to the last stack that it knew.
/// Below that stack it finds none, and makes its own. Above, it would run off the segment's end.
fn is_well_placed(memory: &DefaultStack, here: usize) -> bool {
    memory.base().get() < here || !CAN_MAP_BELOW.get()
}

fn map(size: usize, here: usize) -> io::Result<DefaultStack> {
    // These fill the gaps above, until there is none left.
    let mut too_high: Vec<DefaultStack> = Vec::new();
    loop {
        let memory = match DefaultStack::new(size) {
            Ok(memory) => memory,
            Err(error) => return too_high.pop().ok_or(error),
        };
        let has_risen = too_high.last().is_some_and(|last| memory.base() > last.base());
        if has_risen || too_high.len() == MOST_TRIES {
            CAN_MAP_BELOW.set(false);
        }
        if is_well_placed(&memory, here) {
            return Ok(memory);
        }
        too_high.push(memory);
    }
}
