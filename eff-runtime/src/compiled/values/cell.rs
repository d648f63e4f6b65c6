//! The state of a resource, for one thread.
//!
//! A state is missing only while the program is sure to write it before anything reads it. So
//! whatever had been read from it has no other holder, and can be updated in place.

use super::heap::{Direct, Plain, Pointer, Shared};
use crate::compiled::fault::present;

/// A state that values may point to.
#[derive(Clone)]
pub struct Cell<T>(Shared<core::cell::Cell<Option<T>>, Plain, Direct>);

impl<T: Clone> Cell<T> {
    #[inline]
    pub fn new(state: T) -> Self {
        Self(Shared::new(Some(state).into()))
    }

    #[inline]
    pub fn read(&self) -> T {
        let state = self.take();
        core::mem::forget(self.0.replace(Some(state.clone())));
        state
    }

    #[inline]
    pub fn take(&self) -> T {
        present(self.0.replace(None))
    }

    #[inline]
    pub fn vacate(&self) {
        self.0.set(None);
    }

    #[inline]
    pub fn write(&self, state: T) {
        self.0.set(Some(state));
    }
}

/// The same operations, for a state that is in a variable.
pub mod slot {
    use super::present;

    #[inline]
    pub fn read<T: Clone>(slot: &mut Option<T>) -> T {
        present(slot.as_ref()).clone()
    }

    #[inline]
    pub fn take<T>(slot: &mut Option<T>) -> T {
        present(slot.take())
    }

    #[inline]
    pub fn vacate<T>(slot: &mut Option<T>) {
        *slot = None;
    }

    #[inline]
    pub fn write<T>(slot: &mut Option<T>, state: T) {
        drop(slot.replace(state));
    }
}
