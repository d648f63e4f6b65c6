//! Mapping, growing and sorting lists.

use std::cmp::Ordering;

use super::IteratorExt;

/// Like `pair.map(change)`.
pub fn both<T, U>([first, second]: [T; 2], mut change: impl FnMut(T) -> U) -> [U; 2] {
    [change(first), change(second)]
}

pub trait VecExt<T> {
    /// Like `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);

    /// Like `splice(0..0, items)`.
    fn prepend(&mut self, items: Vec<T>);
}

impl<T> VecExt<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }

    fn prepend(&mut self, mut items: Vec<T>) {
        items.append(self);
        *self = items;
    }
}

pub trait SliceExt<T> {
    /// Like `iter().map(change).collect::<Vec<_>>()`.
    fn mapped<'a, U>(&'a self, change: impl FnMut(&'a T) -> U) -> Vec<U>
    where
        T: 'a;

    /// Like `sort_by_key`: stable, with the least key first.
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> SliceExt<T> for [T] {
    fn mapped<'a, U>(&'a self, mut change: impl FnMut(&'a T) -> U) -> Vec<U>
    where
        T: 'a,
    {
        let (mut changed, mut left) = (Vec::with_capacity(self.len()), self);
        while let [first, rest @ ..] = left {
            changed.push(change(first));
            left = rest;
        }
        changed
    }

    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        for (a, b) in swaps_to_sort(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b]))) {
            self.swap(a, b);
        }
    }
}

/// The exchanges that sort a list whose places compare in this way.
pub(super) fn swaps_to_sort(
    length: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<(usize, usize)> {
    let mut sources = (0..length).collect_vec();
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for start in 0..length {
        let mut place = start;
        while let source = std::mem::replace(&mut sources[place], start)
            && source > start
        {
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}
