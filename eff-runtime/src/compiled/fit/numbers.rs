//! Rust's numbers of every width, as Eff's.

use core::fmt::Display;
use core::num::NonZero;

use crate::compiled::fault::Site;

/// Any integer, or a reference to one.
pub trait Integer: Display {
    fn widen(&self) -> Option<i128>;
}

#[diagnostic::on_unimplemented(
    message = "Rust expects `{Self}` here, but Eff gives an integer",
    label = "this is an integer"
)]
pub trait Width: Sized {
    fn from_wide(number: i128) -> Option<Self>;
}

macro_rules! integers {
    ($($width:ty)*) => {$(
        impl Integer for $width {
            #[inline]
            fn widen(&self) -> Option<i128> {
                (*self).try_into().ok()
            }
        }

        impl Integer for NonZero<$width> {
            #[inline]
            fn widen(&self) -> Option<i128> {
                self.get().widen()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Width for $width {
            #[inline]
            fn from_wide(number: i128) -> Option<Self> {
                number.try_into().ok()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Width for NonZero<$width> {
            #[inline]
            fn from_wide(number: i128) -> Option<Self> {
                Self::new(Width::from_wide(number)?)
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: Integer> Integer for &T {
    #[inline]
    fn widen(&self) -> Option<i128> {
        T::widen(self)
    }
}

/// The same number in another type, or a panic that says where it did not fit.
#[inline]
pub fn narrow<T: Width>(number: impl Integer, site: Site) -> T {
    let narrowed = number.widen().and_then(T::from_wide);
    narrowed.unwrap_or_else(|| too_wide(&number, core::any::type_name::<T>(), site))
}

#[cold]
#[inline(never)]
fn too_wide(number: &dyn Display, ty: &str, site: Site) -> ! {
    panic!("{number} does not fit in `{ty}` at {site}")
}

#[diagnostic::on_unimplemented(
    message = "Rust expects `{Self}` here, but Eff gives a float",
    label = "this is a float"
)]
pub trait Precision {
    fn nearest(number: f64) -> Self;
}

impl Precision for f64 {
    fn nearest(number: f64) -> Self {
        number
    }
}

impl Precision for f32 {
    fn nearest(number: f64) -> Self {
        number as Self
    }
}

#[inline]
pub fn round<T: Precision>(number: f64) -> T {
    T::nearest(number)
}
