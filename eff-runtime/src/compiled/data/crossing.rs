//! Collections on their way between Eff and the types of Rust's standard library.

pub use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
pub use alloc::vec::Vec;

use crate::compiled::glue::Input;
use crate::compiled::values::Pointer;

/// What is behind the pointer of one of Eff's collections.
pub trait Items {
    type Item;
    type Lent<'a>
    where
        Self: 'a;

    fn from_items(items: impl Iterator<Item = Self::Item>) -> Self;

    fn into_items(self) -> impl Iterator<Item = Self::Item>;

    fn items(&self) -> impl Iterator<Item = Self::Lent<'_>>;
}

impl<T> Items for Vec<T> {
    type Item = T;
    type Lent<'a>
        = &'a T
    where
        Self: 'a;

    fn from_items(items: impl Iterator<Item = T>) -> Self {
        items.collect()
    }

    fn into_items(self) -> impl Iterator<Item = T> {
        self.into_iter()
    }

    fn items(&self) -> impl Iterator<Item = &T> {
        self.iter()
    }
}

pub fn to_eff<P: Pointer<C>, C: Items, I: IntoIterator>(
    items: I,
    convert: impl FnMut(I::Item) -> C::Item,
) -> P {
    P::new(C::from_items(items.into_iter().map(convert)))
}

pub fn to_rust<R: FromIterator<T>, C: Items + Clone, T>(
    collection: impl Pointer<C>,
    convert: impl FnMut(C::Item) -> T,
) -> R {
    collection.take().into_items().map(convert).collect()
}

pub fn lend<'a, R: FromIterator<T>, C: Items + 'a, T>(
    collection: &'a impl Pointer<C>,
    convert: impl FnMut(C::Lent<'a>) -> T,
) -> R {
    C::items(collection).map(convert).collect()
}

/// One of Rust's collections, from the items of a borrowed one.
pub fn copy<R: FromIterator<T>, I: Iterator, T>(items: I, copy: impl FnMut(I::Item) -> T) -> R {
    items.map(copy).collect()
}

macro_rules! inputs {
    ($([$($generics:tt)*] $from:ty => $to:ty = |$it:ident| $convert:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Input<$to> for $from {
            fn into_input(self) -> $to {
                let $it = self;
                $convert
            }
        }
    )*};
}

inputs! {
    [K: Ord, V, const N: usize] [(K, V); N] => BTreeMap<K, V> = |entries| entries.into();
    [T: Ord, const N: usize] [T; N] => BTreeSet<T> = |items| items.into();
    [T, const N: usize] [T; N] => VecDeque<T> = |items| items.into();
}

#[cfg(feature = "std")]
inputs! {
    [K: Ord, V, S] std::collections::HashMap<K, V, S> => BTreeMap<K, V> =
        |map| map.into_iter().collect();
    [K: Ord + Clone, V: Clone, S] &std::collections::HashMap<K, V, S> => BTreeMap<K, V> =
        |map| copy(map.iter(), |(key, value)| (key.clone(), value.clone()));
    [T: Ord, S] std::collections::HashSet<T, S> => BTreeSet<T> = |set| set.into_iter().collect();
    [T: Ord + Clone, S] &std::collections::HashSet<T, S> => BTreeSet<T> =
        |set| copy(set.iter(), T::clone);
}
