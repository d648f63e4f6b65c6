//! Eff and Rust in one program.

#[path = "../support/mod.rs"]
#[allow(dead_code, unused_macros, reason = "the cases here are Rust programs")]
mod support;

mod blocks;
mod cases;
mod clean_up;
mod collections;
mod combining;
mod derives;
mod generators;
mod handlers;
mod inputs;
mod iterators;
mod modules;
mod private;
mod search;
mod sharing;
mod tasks;
mod threads;

/// The message with which `action` panics.
fn panic_message<T>(action: impl FnOnce() -> T) -> String {
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(action)).err().unwrap();
    let text = panic.downcast_ref::<&str>().map(|text| text.to_string());
    text.or_else(|| panic.downcast_ref::<String>().cloned()).unwrap()
}

/// Runs a test on a stack that recursion over its data would overflow.
fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(test).unwrap().join().unwrap();
}
