//! The primitives on arrays.

use alloc::vec::Vec;

use crate::compiled::values::Pointer;

#[inline]
pub fn empty<T, P: Pointer<Vec<T>>>() -> P {
    P::new(Vec::new())
}

#[inline]
pub fn make<T: Clone, P: Pointer<Vec<T>>>(length: i64, item: T) -> P {
    P::new(alloc::vec![item; length.try_into().unwrap_or(usize::MAX)])
}

#[inline]
pub fn length<T>(items: &[T]) -> i64 {
    items.len() as i64
}

#[inline]
pub fn get<T: Clone>(items: &[T], index: i64) -> T {
    items[index as usize].clone()
}

#[inline]
pub fn set<T: Clone, P: Pointer<Vec<T>>>(mut items: P, index: i64, item: T) -> P {
    items.edit()[index as usize] = item;
    items
}

#[inline]
pub fn swap<T: Clone, P: Pointer<Vec<T>>>(mut items: P, index: i64, other: i64) -> P {
    items.edit().swap(index as usize, other as usize);
    items
}

#[inline]
pub fn push<T: Clone, P: Pointer<Vec<T>>>(mut items: P, item: T) -> P {
    items.edit().push(item);
    items
}

#[inline]
pub fn truncate<T: Clone, P: Pointer<Vec<T>>>(mut items: P, length: i64) -> P {
    items.edit().truncate(length as usize);
    items
}

pub fn append<T: Clone, P: Pointer<Vec<T>>>(mut items: P, more: &P) -> P {
    items.edit().extend_from_slice(more);
    items
}

pub fn slice<T: Clone, P: Pointer<Vec<T>>>(items: &P, start: i64, end: i64) -> P {
    P::new(items[start as usize..end as usize].into())
}
