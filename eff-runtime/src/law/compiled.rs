//! A law in a module, as a Rust test.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;
use core::cell::RefCell;
use std::panic::{catch_unwind, resume_unwind};

use super::search::{Bounds, Verdict, search};
use super::trial::{Ending, Halt, Trial};

std::thread_local! {
    /// The trial that the program on this thread is running for.
    static TRIAL: RefCell<Trial> = RefCell::default();
}

/// Tests the law `name`, whose program is `run`.
///
/// # Panics
/// With a smallest counterexample, if it finds one.
#[track_caller]
#[inline]
pub fn test(name: &str, run: fn()) {
    let verdict = search(Bounds::DEFAULT, &mut |trial| {
        TRIAL.set(core::mem::take(trial));
        let result = catch_unwind(run);
        *trial = TRIAL.take();
        let Some(payload) = result.err().filter(|payload| !payload.is::<Halt>()) else {
            return Ending::Stopped;
        };
        let literal = payload.downcast_ref::<&str>().copied();
        let message =
            payload.downcast_ref::<String>().map(String::as_str).or(literal).unwrap_or_default();
        Ending::Fault(message.rsplit_once(" at ").map_or(message, |(what, _)| what).to_owned())
    });
    assert!(matches!(verdict, Verdict::Passed { .. }), "law {name}: {verdict}");
}

/// The primitive `choose`.
#[inline]
pub fn choose(place: &str, forms: &str) -> i64 {
    TRIAL.with_borrow_mut(|trial| trial.choose(place, forms)).unwrap_or_else(halt)
}

/// The primitive `observe`.
#[inline]
pub fn observe(event: &str) -> String {
    TRIAL.with_borrow_mut(|trial| trial.observe(event)).unwrap_or_else(halt)
}

/// Unwinds without calling the panic hook, since nothing has gone wrong.
fn halt<T>(halt: Halt) -> T {
    resume_unwind(Box::new(halt))
}
