//! A Rust iterator as the function that Eff calls for each item.

use core::cell::RefCell;

pub fn borrowed<I: IntoIterator>(items: I) -> impl FnMut() -> Option<I::Item> {
    let mut items = items.into_iter();
    move || items.next()
}

/// For a program that may keep it. Its continuations then share it, as they would a `ref`.
pub fn local<I: IntoIterator>(items: I) -> impl Fn() -> Option<I::Item> {
    let items = RefCell::new(items.into_iter());
    move || items.borrow_mut().next()
}

#[cfg(feature = "std")]
pub fn sync<I: IntoIterator>(items: I) -> impl Fn() -> Option<I::Item> {
    let items = std::sync::Mutex::new(items.into_iter());
    move || items.lock().unwrap_or_else(std::sync::PoisonError::into_inner).next()
}
