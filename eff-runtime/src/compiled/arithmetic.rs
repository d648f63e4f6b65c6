//! Arithmetic and comparison. That of integers is checked in every build profile.

use core::cmp::Ordering;

use super::fault::{Site, overflow};

macro_rules! checked {
    ($module:ident: $integer:ty) => {
        pub mod $module {
            use super::{Site, overflow};

            checked!(@binary $integer, add checked_add, subtract checked_sub, multiply checked_mul,
                divide checked_div, remainder checked_rem);
        }
    };
    (@binary $integer:ty, $($name:ident $method:ident),*) => {$(
        #[inline]
        pub fn $name(a: $integer, b: $integer, site: Site) -> $integer {
            match a.$method(b) {
                Some(result) => result,
                None => overflow(site),
            }
        }
    )*};
}

checked!(int: i64);
checked!(nat: u64);

/// Rust's own operators, which a user's lints may forbid in generated code.
pub mod float {
    macro_rules! operators {
        ($($name:ident $operator:tt $result:ty),*) => {$(
            #[inline(always)]
            pub fn $name(a: f64, b: f64) -> $result {
                a $operator b
            }
        )*};
    }

    operators!(
        add + f64,
        subtract - f64,
        multiply * f64,
        divide / f64,
        remainder % f64,
        equal == bool
    );

    #[inline(always)]
    pub fn negate(a: f64) -> f64 {
        -a
    }
}

#[inline]
pub fn int_of_nat(n: u64, site: Site) -> i64 {
    i64::try_from(n).unwrap_or_else(|_| overflow(site))
}

#[inline]
pub fn nat_of_int(n: i64, site: Site) -> u64 {
    u64::try_from(n).unwrap_or_else(|_| overflow(site))
}

/// -1, 0 or 1, or 2 if they are unordered, as with a NaN.
#[inline]
pub fn compare<T: PartialOrd + ?Sized>(a: &T, b: &T) -> i64 {
    match a.partial_cmp(b) {
        Some(Ordering::Less) => -1,
        Some(Ordering::Equal) => 0,
        Some(Ordering::Greater) => 1,
        None => 2,
    }
}
