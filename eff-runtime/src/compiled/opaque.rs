//! Rust values while Eff holds them.
//!
//! Eff sees each as a counted pointer of no particular type, which leads to the value or to a
//! [`Part`](super::part::Part). A keeper, one for each Rust type, makes those pointers and opens them
//! again: `Typed` for the `'static` types of a module, and `Store` for those of an expression.

use core::marker::PhantomData;
use core::ops::Deref;

/// How to copy a value, if its type is `Clone`.
pub type Cloner<T> = Option<fn(&T) -> T>;

/// Copies a value that Rust is to own while Eff still holds it.
pub(super) fn copy<T>(value: &T, cloner: Cloner<T>) -> T {
    let Some(clone) = cloner else {
        let name = core::any::type_name::<T>();
        panic!("Eff cannot give away a `{name}` that it still holds, as that type is not `Clone`")
    };
    clone(value)
}

/// Finds which traits a type has where it is used: methods whose bounds fail yield to [`Lacking`].
pub struct Probe<T>(Lacking<T>);

pub struct Lacking<T>(PhantomData<fn(T) -> T>);

impl<T> Probe<T> {
    pub(super) const NEW: Self = Self(Lacking(PhantomData));
}

impl<T: Clone> Probe<T> {
    pub fn cloner(&self) -> Cloner<T> {
        Some(T::clone)
    }

    pub fn copy(&self) {}
}

impl<T: Copy> Probe<T> {
    /// The value if it is `Copy`, and otherwise the reference.
    pub fn view(&self, value: &T) -> T {
        *value
    }
}

impl<T> Lacking<T> {
    pub fn cloner(&self) -> Cloner<T> {
        None
    }

    #[deprecated = "this result may hold one Rust value twice, and would then panic, as its type is not `Clone`"]
    pub fn copy(&self) {}

    pub fn view<'a>(&self, value: &'a T) -> &'a T {
        value
    }
}

impl<T> Deref for Probe<T> {
    type Target = Lacking<T>;

    fn deref(&self) -> &Lacking<T> {
        &self.0
    }
}

/// A value from Rust, or a reference to one.
pub enum Found<'a, T> {
    Owned(T),
    Borrowed(&'a T),
}

impl<T> Found<'_, T> {
    #[inline]
    pub fn into_owned(self, cloner: Cloner<T>) -> T {
        match self {
            Self::Owned(value) => value,
            Self::Borrowed(value) => copy(value, cloner),
        }
    }
}

/// What Rust may pass where Eff only reads a `T`: the value, or a reference to it.
#[diagnostic::on_unimplemented(
    message = "Eff expects `{T}` here, but this is `{Self}`",
    label = "expected `{T}`, or a reference to one"
)]
pub trait ValueOrRef<T> {
    #[doc(hidden)]
    fn found<'a>(self) -> Found<'a, T>
    where
        Self: 'a;
}

#[diagnostic::do_not_recommend]
impl<T> ValueOrRef<T> for T {
    fn found<'a>(self) -> Found<'a, T>
    where
        Self: 'a,
    {
        Found::Owned(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T> ValueOrRef<T> for &T {
    fn found<'a>(self) -> Found<'a, T>
    where
        Self: 'a,
    {
        Found::Borrowed(self)
    }
}

/// The keeper of a `'static` type and what it holds, for one kind of pointer.
macro_rules! typed {
    ($counted:ident $(, $bound:ident)*) => {
        use $crate::compiled::fault::present;
        use $crate::compiled::opaque::{Cloner, Found, Probe, copy};
        use $crate::compiled::part::{self, Loan, Visit};

        /// A Rust value that Eff passes around unopened.
        pub type Opaque = $counted<dyn core::any::Any $(+ $bound)*>;

        type Whole<'s> = $counted<dyn part::Whole $(+ $bound)* + 's>;
        type Part<'s, T> = part::Part<'s, T, Whole<'s>>;
        type Reading<'a, 's> = part::Reading<'a, 's, Whole<'s>>;

        /// A Rust value whose type is known again.
        pub enum Held<'s, T> {
            Whole($counted<T>),
            Part(Part<'s, T>, Visit),
        }

        impl<T> Clone for Held<'_, T> {
            fn clone(&self) -> Self {
                match self {
                    Self::Whole(value) => Self::Whole(value.clone()),
                    Self::Part(part, _) => Self::Part(part.clone(), Visit::default()),
                }
            }
        }

        impl<T> Deref for Held<'_, T> {
            type Target = T;

            #[inline]
            fn deref(&self) -> &T {
                match self {
                    Self::Whole(value) => value,
                    Self::Part(part, visit) => part.get(visit),
                }
            }
        }

        impl<'s, T> Held<'s, T> {
            #[inline]
            pub fn found<'a>(reading: &Reading<'a, 's>, found: Found<'a, T>) -> Self {
                match found {
                    Found::Owned(value) => Self::Whole($counted::new(value)),
                    Found::Borrowed(value) => Self::Part(reading.part(value), Visit::default()),
                }
            }

            #[inline]
            pub fn read<R>(self, read: impl for<'a> FnOnce(Reading<'a, 's>, &'a T) -> R) -> R
            where
                T: 's $(+ $bound)*,
            {
                match self {
                    Self::Whole(value) => Part::from(value).read(read),
                    Self::Part(part, _) => part.read(read),
                }
            }

            /// The value itself if nothing else holds it, and otherwise a clone.
            pub fn take(self, cloner: Cloner<T>) -> T {
                match self {
                    Self::Whole(value) => {
                        $counted::try_unwrap(value).unwrap_or_else(|value| copy(&value, cloner))
                    }
                    part => copy(&part, cloner),
                }
            }
        }

        /// Reads what is around the program.
        #[inline]
        pub fn read_outside<'s, R>(read: impl for<'a> FnOnce(Reading<'a, 's>) -> R) -> R {
            part::read_outside(read)
        }

        pub struct Typed<T>(core::marker::PhantomData<fn(T) -> T>);

        impl<T: 'static> Typed<T> {
            pub const NEW: Self = Self(core::marker::PhantomData);

            pub fn probe(&self) -> Probe<T> {
                Probe::NEW
            }

            pub fn keep(&self, value: T) -> Opaque where $(T: $bound,)* {
                $counted::new(value)
            }

            #[inline]
            pub fn hold(&self, held: Held<'static, T>) -> Opaque where $(T: $bound,)* {
                match held {
                    Held::Whole(value) => value,
                    Held::Part(part, _) => $counted::new(part),
                }
            }

            /// Holds the argument of an export.
            #[inline]
            pub fn borrow<'a>(&self, loan: &Loan<'a>, found: Found<'a, T>) -> Opaque
            where
                $(T: $bound,)*
            {
                match found {
                    Found::Owned(value) => self.keep(value),
                    Found::Borrowed(value) => $counted::<Part<T>>::new(loan.part(value)),
                }
            }

            #[inline]
            pub fn open(&self, value: Opaque) -> Held<'static, T> where $(T: $bound,)* {
                value.downcast().map_or_else(
                    |part| Held::Part(present(part.downcast_ref().cloned()), Visit::default()),
                    Held::Whole,
                )
            }

            pub fn share(&self, value: Opaque, cloner: Cloner<T>) -> $counted<T>
            where
                $(T: $bound,)*
            {
                match self.open(value) {
                    Held::Whole(value) => value,
                    part => $counted::new(part.take(cloner)),
                }
            }

            #[inline]
            pub fn lender(&self) -> Lender<T> {
                Lender(Self::NEW, Visit::default())
            }

            /// Lends a value that is known to be no part of another.
            #[inline]
            pub fn lend<'a>(&self, value: &'a Opaque) -> &'a T {
                present(value.downcast_ref())
            }
        }

        pub struct Lender<T>(Typed<T>, Visit);

        impl<T: 'static> Lender<T> {
            #[inline]
            pub fn lend<'a>(&'a self, value: &'a Opaque) -> &'a T {
                match value.downcast_ref::<Part<T>>() {
                    Some(part) => part.get(&self.1),
                    None => self.0.lend(value),
                }
            }
        }
    };
}
pub(super) use typed;
