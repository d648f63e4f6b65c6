//! The primitives that see an `int` or a `nat` as 64 bits. A count is from 0 to 63.

use core::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

pub trait Word:
    BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<i64, Output = Self>
    + Shr<i64, Output = Self>
    + Sized
{
    fn bits(self) -> u64;

    fn of(bits: u64) -> Self;
}

impl Word for i64 {
    #[inline]
    fn bits(self) -> u64 {
        self.cast_unsigned()
    }

    #[inline]
    fn of(bits: u64) -> Self {
        bits.cast_signed()
    }
}

impl Word for u64 {
    #[inline]
    fn bits(self) -> u64 {
        self
    }

    #[inline]
    fn of(bits: u64) -> Self {
        bits
    }
}

macro_rules! functions {
    ($($name:ident($($parameter:ident: $ty:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline]
        pub fn $name<W: Word>($($parameter: $ty),*) -> $result {
            $body
        }
    )*};
}

functions! {
    and(a: W, b: W) -> W = a & b;
    or(a: W, b: W) -> W = a | b;
    xor(a: W, b: W) -> W = a ^ b;
    not(a: W) -> W = !a;
    shift_left(a: W, count: i64) -> W = a << (count & 63);
    shift_right(a: W, count: i64) -> W = a >> (count & 63);
    rotate_left(a: W, count: i64) -> W = W::of(a.bits().rotate_left(count as u32));
    count_ones(a: W) -> i64 = a.bits().count_ones().into();
    leading_zeros(a: W) -> i64 = a.bits().leading_zeros().into();
    trailing_zeros(a: W) -> i64 = a.bits().trailing_zeros().into();
    as_int(a: W) -> i64 = i64::of(a.bits());
    as_nat(a: W) -> u64 = a.bits();
}
