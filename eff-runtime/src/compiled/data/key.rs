//! The keys of maps and sets. Generated code implements [`Key`] for its own types.

use alloc::vec::Vec;
pub use core::cmp::Ordering;
use core::hash::Hash;
pub use core::hash::Hasher;

use super::buffer::Counted;
use super::string::Text;
use crate::compiled::{Never, stack, values};

/// Eff's comparison, made total: a NaN equals every other, and follows all numbers.
pub trait Key {
    fn order(&self, other: &Self) -> Ordering;

    /// Equal keys write the same, and no key writes a prefix of what an unequal one does.
    fn write(&self, hasher: &mut impl Hasher);
}

macro_rules! ordered {
    ($($ty:ty),*) => {$(
        impl Key for $ty {
            #[inline]
            fn order(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }

            #[inline]
            fn write(&self, hasher: &mut impl Hasher) {
                self.hash(hasher);
            }
        }
    )*};
}

ordered!((), bool, u8, i64, u64, usize, char);

/// No value of these types is ever in a key, but the type of an empty map can mention them.
macro_rules! absent {
    ($($ty:ty),*) => {$(
        impl Key for $ty {
            fn order(&self, _: &Self) -> Ordering {
                Ordering::Equal
            }

            fn write(&self, _: &mut impl Hasher) {}
        }
    )*};
}

absent!(Never, values::local::Opaque);
#[cfg(feature = "std")]
absent!(values::sync::Opaque);

impl Key for f64 {
    fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or_else(|| self.is_nan().cmp(&other.is_nan()))
    }

    fn write(&self, hasher: &mut impl Hasher) {
        // Adding zero makes one value of `0.0` and `-0.0`.
        hasher.write_u64(if self.is_nan() { u64::MAX } else { (self + 0.0).to_bits() });
    }
}

impl<P: Counted> Key for Text<P> {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.bytes().cmp(other.bytes())
    }

    #[inline]
    fn write(&self, hasher: &mut impl Hasher) {
        hasher.write(self.bytes());
        hasher.write_u8(0xff);
    }
}

impl<T: Key> Key for &T {
    fn order(&self, other: &Self) -> Ordering {
        T::order(self, other)
    }

    fn write(&self, hasher: &mut impl Hasher) {
        T::write(self, hasher);
    }
}

impl<A: Key, B: Key> Key for (A, B) {
    fn order(&self, other: &Self) -> Ordering {
        self.0.order(&other.0).then_with(|| self.1.order(&other.1))
    }

    fn write(&self, hasher: &mut impl Hasher) {
        self.0.write(hasher);
        self.1.write(hasher);
    }
}

impl<T: Key> Key for Vec<T> {
    fn order(&self, other: &Self) -> Ordering {
        let mut orders = self.iter().zip(other).map(|(a, b)| a.order(b));
        orders.find(|order| order.is_ne()).unwrap_or(self.len().cmp(&other.len()))
    }

    fn write(&self, hasher: &mut impl Hasher) {
        hasher.write_usize(self.len());
        self.iter().for_each(|item| item.write(hasher));
    }
}

macro_rules! pointers {
    ($values:ident) => {
        impl<T: Key> Key for values::$values::Shared<T> {
            fn order(&self, other: &Self) -> Ordering {
                stack::enter(|| T::order(self, other))
            }

            fn write(&self, hasher: &mut impl Hasher) {
                stack::enter(|| T::write(self, hasher));
            }
        }
    };
}

pointers!(local);
#[cfg(feature = "std")]
pointers!(sync);

/// A key as the standard collections want it.
#[derive(Clone)]
pub struct Keyed<K>(pub K);

impl<K: Key> Ord for Keyed<K> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.order(&other.0)
    }
}

impl<K: Key> PartialOrd for Keyed<K> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Key> PartialEq for Keyed<K> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: Key> Eq for Keyed<K> {}

impl<K: Key> Hash for Keyed<K> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.write(hasher);
    }
}
