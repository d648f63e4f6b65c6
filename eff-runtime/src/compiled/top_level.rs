//! The top-level values of a module, computed when it is first used.
//!
//! If computing them panics, the next use tries again.

use core::cell::{Cell, OnceCell};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

pub use std::thread_local;

const CYCLE: &str = "an Eff module was used while its top-level values were being computed";

/// For one thread.
pub struct Local<T> {
    values: OnceCell<T>,
    is_running: Cell<bool>,
}

impl<T: Clone> Local<T> {
    #[expect(clippy::new_without_default, reason = "it initialises constants")]
    pub const fn new() -> Self {
        Self { values: OnceCell::new(), is_running: Cell::new(false) }
    }

    #[inline]
    pub fn get(&self, compute: fn() -> T) -> T {
        let compute = || {
            assert!(!self.is_running.replace(true), "{CYCLE}");
            let _done = Finally(|| self.is_running.set(false));
            compute()
        };
        self.values.get_or_init(compute).clone()
    }
}

/// For all threads.
pub struct Global<T> {
    values: OnceLock<T>,
    runner: Mutex<Option<ThreadId>>,
}

impl<T: Clone> Global<T> {
    #[expect(clippy::new_without_default, reason = "it initialises statics")]
    pub const fn new() -> Self {
        Self { values: OnceLock::new(), runner: Mutex::new(None) }
    }

    #[inline]
    pub fn get(&self, compute: fn() -> T) -> T {
        self.values.get().unwrap_or_else(|| self.wait(compute)).clone()
    }

    #[cold]
    fn wait(&self, compute: fn() -> T) -> &T {
        let current = Some(thread::current().id());
        assert!(*self.runner() != current, "{CYCLE}");
        self.values.get_or_init(|| {
            *self.runner() = current;
            let _done = Finally(|| *self.runner() = None);
            compute()
        })
    }

    fn runner(&self) -> MutexGuard<'_, Option<ThreadId>> {
        self.runner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}
