//! Recursion and sharing that no depth of term, list or continuation can overflow.

use std::ops::Deref;
use std::rc::Rc;

/// Runs `step`, on a fresh piece of stack if this one is nearly used up.
#[inline]
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}

/// An [`Rc`] whose last owner drops the contents through [`deep`]. It is `None` only while it drops.
pub struct Shared<T: ?Sized>(Option<Rc<T>>);

impl<T> Shared<T> {
    pub fn new(contents: T) -> Self {
        Self(Some(Rc::new(contents)))
    }
}

impl<T: ?Sized> From<Rc<T>> for Shared<T> {
    fn from(contents: Rc<T>) -> Self {
        Self(Some(contents))
    }
}

impl<T> FromIterator<T> for Shared<[T]> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Some(items.into_iter().collect()))
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("a shared value is empty only while it drops")
    }
}

impl<T: ?Sized> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|contents| Rc::strong_count(contents) == 1) {
            release(last);
        }
    }
}

#[cfg(not(target_family = "wasm"))]
#[inline]
fn release<T>(last: T) {
    deep(|| drop(last));
}

/// A browser limits the depth of calls, whatever the stack. So what lies too deep is never freed,
/// which is until the end of the run.
#[cfg(target_family = "wasm")]
fn release<T>(last: T) {
    thread_local!(static DEPTH: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
    let depth = DEPTH.replace(DEPTH.get() + 1);
    if depth < 500 {
        drop(last)
    } else {
        std::mem::forget(last)
    }
    DEPTH.set(depth);
}
