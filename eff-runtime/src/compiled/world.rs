//! The primitives behind the resources of `std` and `rnd`.

use core::cell::Cell;
use std::hash::{BuildHasher, RandomState};
use std::io::{Write, stdin, stdout};
use std::string::String;

pub use crate::law::{choose, observe};

#[inline]
pub fn print(text: &str) {
    std::print!("{text}");
}

/// Input that cannot be read counts as its end.
#[inline]
pub fn read_line() -> String {
    // A prompt has no newline, so it is still in the buffer.
    let _ = stdout().flush();
    stdin().lines().next().and_then(Result::ok).unwrap_or_default()
}

#[inline]
pub fn random_int(bound: i64) -> i64 {
    ((u128::from(random_bits()) * bound.max(0) as u128) >> 64) as i64
}

#[inline]
pub fn random_float(bound: f64) -> f64 {
    (random_bits() >> 11) as f64 / (1u64 << 53) as f64 * bound
}

std::thread_local! {
    static ENTROPY: Cell<u64> = const { Cell::new(0) };
}

/// Mixes random bits into all that `rnd` draws on this thread from now on.
///
/// Call it on `wasm32-unknown-unknown`, where there is no system to ask for any, and `rnd` would
/// draw the same numbers in every run. It does not make the numbers repeatable elsewhere.
pub fn add_entropy(bits: u64) {
    ENTROPY.set(random_bits() ^ bits);
}

/// Each `RandomState` has a key of its own, seeded by the operating system if there is one.
#[inline]
fn random_bits() -> u64 {
    RandomState::new().hash_one(ENTROPY.get())
}
