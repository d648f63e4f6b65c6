//! The primitives behind the resources of `std` and `rnd`.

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

/// Each `RandomState` has a key of its own, seeded by the operating system.
#[inline]
fn random_bits() -> u64 {
    RandomState::new().hash_one(())
}
