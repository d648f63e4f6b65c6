//! The top-level values of a module, computed when it is first used.
//!
//! If computing them panics, the next use tries again.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::{Cell, OnceCell, RefCell};
use core::mem::ManuallyDrop;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, LocalKey, ThreadId};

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
    fn get(&self, compute: fn() -> T) -> T {
        let compute = || {
            assert!(!self.is_running.replace(true), "{CYCLE}");
            let _done = Finally(|| self.is_running.set(false));
            compute()
        };
        self.values.get_or_init(compute).clone()
    }
}

/// This thread's values.
#[inline]
pub fn local<T: Clone>(values: &'static LocalKey<Local<T>>, compute: fn() -> T) -> T {
    values.try_with(|values| values.get(compute)).unwrap_or_else(|_| late(compute))
}

/// A `Local<T>` for each of some modules. No two modules have the same `T`.
type Modules = RefCell<Vec<Rc<dyn Any>>>;

thread_local! {
    /// The modules that a destructor has used after the thread dropped their values. This is first
    /// touched in that destructor, and so is dropped after it.
    static LATE: Modules = const { RefCell::new(Vec::new()) };
    /// Those that are used later still. Nothing is left to drop them.
    static LAST: ManuallyDrop<Modules> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// New values for a thread that is ending.
#[cold]
fn late<T: Clone + 'static>(compute: fn() -> T) -> T {
    let find = |modules: &Modules| {
        let found = modules.borrow().iter().find_map(|module| module.clone().downcast().ok());
        found.unwrap_or_else(|| {
            let values = Rc::new(Local::<T>::new());
            modules.borrow_mut().push(values.clone());
            values
        })
    };
    LATE.try_with(find).unwrap_or_else(|_| LAST.with(|modules| find(modules))).get(compute)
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
