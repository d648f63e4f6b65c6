//! The state of a resource that threads share.
//!
//! No lock is held while a case runs. It takes a [`Cell::version`], reads, and at its end commits,
//! or starts over if another thread has written meanwhile. Its own thread may have written too,
//! since a case can reach its resource again through Rust. That is no conflict.

use core::time::Duration;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::fault::present;
use super::values::Pointer;
use super::values::sync::Shared;
use super::world::random_int;

/// A version is a cell's count of writes, above this many bits for the thread's. Both wrap around.
const THREAD_BITS: u32 = u16::BITS;
/// The longest wait after a conflict is two to this power, in microseconds.
const MOST_DOUBLINGS: u32 = 24;

#[derive(Clone)]
pub struct Cell<T>(Shared<Mutex<Written<T>>>);

struct Written<T> {
    /// Missing only as that of a cell for one thread is, and if no other thread can reach it.
    state: Option<T>,
    /// The count of writes, in its place in a version.
    version: u64,
    /// The thread that wrote last, and how many times in a row.
    writer: usize,
    in_a_row: u64,
}

struct Writer {
    /// To any cell.
    writes: core::cell::Cell<u16>,
    /// How many times in a row a case that writes on its way has had to start over.
    conflicts: core::cell::Cell<u32>,
}

std::thread_local! {
    static WRITER: Writer =
        const { Writer { writes: core::cell::Cell::new(0), conflicts: core::cell::Cell::new(0) } };
}

impl<T: Clone> Cell<T> {
    pub fn new(state: T) -> Self {
        Self(Shared::new(Mutex::new(Written {
            state: Some(state),
            version: 0,
            writer: 0,
            in_a_row: 0,
        })))
    }

    pub fn read(&self) -> T {
        present(self.lock().state.clone())
    }

    pub fn take(&self) -> T {
        present(self.lock().state.take())
    }

    pub fn vacate(&self) {
        let state = self.lock().state.take();
        drop(state);
    }

    pub fn version(&self) -> i64 {
        let writes = WRITER.with(|writer| writer.writes.get());
        (self.lock().version | u64::from(writes)).cast_signed()
    }

    pub fn write(&self, state: T) {
        WRITER.with(|writer| self.replace(state, None, writer));
    }

    /// Writes unless another thread has since `version`, and says whether it did.
    pub fn commit(&self, state: T, version: i64) -> bool {
        let (version, writes) = (version.cast_unsigned(), version as u16);
        WRITER.with(|writer| {
            let wrote_on_its_way = writer.writes.get() != writes;
            let is_written = self.replace(state, Some(version - u64::from(writes)), writer);
            if wrote_on_its_way {
                writer.give_way_unless(is_written);
            }
            is_written
        })
    }

    fn replace(&self, state: T, read_at: Option<u64>, writer: &Writer) -> bool {
        // `state` outlives the guard, so no destructor runs under the lock.
        let mut state = Some(state);
        let mut cell = self.lock();
        let own = if cell.writer == writer.id() { cell.in_a_row } else { 0 };
        if read_at.is_some_and(|version| cell.version.wrapping_sub(version) >> THREAD_BITS > own) {
            return false;
        }
        core::mem::swap(&mut cell.state, &mut state);
        cell.version = cell.version.wrapping_add(1 << THREAD_BITS);
        (cell.writer, cell.in_a_row) = (writer.id(), own + 1);
        writer.writes.set(writer.writes.get().wrapping_add(1));
        true
    }

    fn lock(&self) -> MutexGuard<'_, Written<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Writer {
    /// A number that no other running thread has. It is much quicker to get than a `ThreadId`.
    #[inline]
    fn id(&self) -> usize {
        core::ptr::from_ref(self).addr()
    }

    /// Two cases that write on their way could make each other start over for ever. So after each
    /// conflict one waits for a random time, of up to twice as long as before.
    fn give_way_unless(&self, is_written: bool) {
        let conflicts = if is_written { 0 } else { MOST_DOUBLINGS.min(self.conflicts.get() + 1) };
        self.conflicts.set(conflicts);
        if !is_written {
            std::thread::sleep(Duration::from_micros(random_int(1 << conflicts).cast_unsigned()));
        }
    }
}
