//! The primitives on maps.
//!
//! A program sees the entries only in the order of their keys, so a hash table can have a secret
//! seed. Where there is no system to give one, a tree takes its place.

use alloc::vec::Vec;

use super::crossing::Items;
use super::key::{Hasher, Key, Keyed, Ordering};
use crate::compiled::fault::present;
use crate::compiled::values::Pointer;

core::cfg_select! {
    all(feature = "std", not(target_os = "unknown")) => {
        use std::collections::HashMap as Entries;
    }
    _ => {
        use alloc::collections::BTreeMap as Entries;
    }
}

#[derive(Clone)]
pub struct Table<K, V>(Entries<Keyed<K>, V>);

impl<K: Key, V> Table<K, V> {
    fn sorted(&self) -> Vec<(&K, &V)> {
        let mut entries: Vec<_> = self.items().collect();
        entries.sort_unstable_by(|a, b| a.0.order(b.0));
        entries
    }
}

impl<K: Key, V: Key> Key for Table<K, V> {
    fn order(&self, other: &Self) -> Ordering {
        self.sorted().order(&other.sorted())
    }

    fn write(&self, hasher: &mut impl Hasher) {
        self.sorted().write(hasher);
    }
}

impl<K: Key, V> Items for Table<K, V> {
    type Item = (K, V);
    type Lent<'a>
        = (&'a K, &'a V)
    where
        Self: 'a;

    fn from_items(items: impl Iterator<Item = (K, V)>) -> Self {
        Self(items.map(|(key, value)| (Keyed(key), value)).collect())
    }

    fn into_items(self) -> impl Iterator<Item = (K, V)> {
        self.0.into_iter().map(|(key, value)| (key.0, value))
    }

    fn items(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().map(|(key, value)| (&key.0, value))
    }
}

#[inline]
pub fn empty<K, V, P: Pointer<Table<K, V>>>() -> P {
    P::new(Table(Entries::new()))
}

#[inline]
pub fn size<K, V>(table: &Table<K, V>) -> i64 {
    table.0.len() as i64
}

#[inline]
pub fn has<K: Key, V>(table: &Table<K, V>, key: K) -> bool {
    table.0.contains_key(&Keyed(key))
}

#[inline]
pub fn find<K: Key, V: Clone>(table: &Table<K, V>, key: K) -> Option<V> {
    table.0.get(&Keyed(key)).cloned()
}

#[inline]
pub fn get<K: Key, V: Clone>(table: &Table<K, V>, key: K) -> V {
    present(find(table, key))
}

#[inline]
pub fn add<K: Key + Clone, V: Clone, P: Pointer<Table<K, V>>>(mut table: P, key: K, value: V) -> P {
    table.edit().0.insert(Keyed(key), value);
    table
}

#[inline]
pub fn remove<K: Key + Clone, V: Clone, P: Pointer<Table<K, V>>>(mut table: P, key: K) -> P {
    table.edit().0.remove(&Keyed(key));
    table
}

pub fn keys<K: Key + Clone, V, P: Pointer<Vec<K>>>(table: &Table<K, V>) -> P {
    let mut keys: Vec<_> = table.0.keys().map(|key| key.0.clone()).collect();
    keys.sort_unstable_by(K::order);
    P::new(keys)
}
