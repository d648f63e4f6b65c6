//! The primitives on sets, which are maps to `()`.

use super::key::Key;
use super::map::{self, Table};
pub use super::map::{empty, has, keys as items, remove, size};
use crate::compiled::values::Pointer;

#[inline]
pub fn add<K: Key + Clone, P: Pointer<Table<K, ()>>>(set: P, key: K) -> P {
    map::add(set, key, ())
}
