//! The primitives on bytes. Each number that is to be a byte is one.

use alloc::vec::Vec;

use super::array;
pub use super::array::{append, empty, length, slice};
use super::buffer::Counted;
use super::string::Text;
use crate::compiled::values::Pointer;

#[inline]
pub fn get(bytes: &[u8], index: i64) -> i64 {
    array::get(bytes, index).into()
}

#[inline]
pub fn set<P: Pointer<Vec<u8>>>(bytes: P, index: i64, byte: i64) -> P {
    array::set(bytes, index, byte as u8)
}

#[inline]
pub fn push<P: Pointer<Vec<u8>>>(bytes: P, byte: i64) -> P {
    array::push(bytes, byte as u8)
}

pub fn of_text<P: Pointer<Vec<u8>>>(text: &str) -> P {
    P::new(text.into())
}

pub fn to_text<P: Counted>(bytes: &[u8]) -> Option<Text<P>> {
    str::from_utf8(bytes).ok().map(Text::from)
}
