//! A hash set in the order of insertion.

use std::borrow::Borrow;
use std::fmt;
use std::hash::Hash;
use std::ops::Deref;

use super::index::{Index, hash};
use super::list::swaps_to_sort;

/// It can be read as a slice. Removing a key moves the last one into its place.
#[derive(Clone)]
pub struct Set<K> {
    keys: Vec<K>,
    index: Index,
}

impl<K> Set<K> {
    pub fn new() -> Self {
        Self { index: Index::default(), keys: Vec::new() }
    }

    pub fn clear(&mut self) {
        *self = Self::new();
    }

    pub fn into_vec(self) -> Vec<K> {
        self.keys
    }

    pub fn sort(&mut self)
    where
        K: Ord,
    {
        self.sort_beside(&mut |_, _| {});
    }

    /// Sorts, and tells `swap` of each exchange.
    pub(super) fn sort_beside(&mut self, swap: &mut dyn FnMut(usize, usize))
    where
        K: Ord,
    {
        for (a, b) in swaps_to_sort(self.len(), &|a, b| self.keys[a].cmp(&self.keys[b])) {
            self.keys.swap(a, b);
            self.index.swap(a, b);
            swap(a, b);
        }
    }
}

impl<K: Hash + Eq> Set<K> {
    pub fn place<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let (hash, keys) = (hash(key), &*self.keys);
        let mut found = self.index.next(hash, None);
        while let Some(place) = found
            && *keys[place].borrow() != *key
        {
            found = self.index.next(hash, found);
        }
        found
    }

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.place(key).is_some()
    }

    /// Whether the key is new.
    pub fn insert(&mut self, key: K) -> bool {
        self.len() == self.intern(key)
    }

    /// The place of the key, which is added if it is new.
    pub fn intern(&mut self, key: K) -> usize {
        if let Some(place) = self.place(&key) {
            return place;
        }
        self.index.push(hash(&key));
        self.keys.push(key);
        self.keys.len() - 1
    }

    pub fn extend(&mut self, keys: impl IntoIterator<Item = K>) {
        for key in keys {
            self.intern(key);
        }
    }

    /// Whether the key was there.
    pub fn remove(&mut self, key: &K) -> bool {
        self.take(key).is_some()
    }

    /// Removes the key, and gives the place that it had.
    pub(super) fn take<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let place = self.place(key)?;
        self.index.swap_remove(place);
        self.keys.swap_remove(place);
        Some(place)
    }
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Deref for Set<K> {
    type Target = [K];

    fn deref(&self) -> &[K] {
        &self.keys
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::new();
        set.extend(keys);
        set
    }
}

impl<K> IntoIterator for Set<K> {
    type Item = K;
    type IntoIter = std::vec::IntoIter<K>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter()
    }
}

impl<'a, K> IntoIterator for &'a Set<K> {
    type Item = &'a K;
    type IntoIter = std::slice::Iter<'a, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.iter()
    }
}

impl<K: fmt::Debug> fmt::Debug for Set<K> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.keys.fmt(out)
    }
}
