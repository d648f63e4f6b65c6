//! Rust values while Eff holds them.
//!
//! Eff sees each as a counted pointer of no particular type. A keeper, one for each Rust type, makes
//! those pointers and opens them again: `Typed` for the `'static` types of a module, and [`Store`]
//! for those of an expression, which may borrow.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Ref, RefCell};
use core::marker::PhantomData;
use core::ops::Deref;

use super::fault::present;

/// What Eff holds in place of a value in a [`Store`].
type Held = Rc<dyn core::any::Any>;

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

/// Keeps values on the caller's side, and gives Eff tickets for them.
pub struct Store<T> {
    values: RefCell<Vec<Option<T>>>,
    vacant: RefCell<Vec<usize>>,
    returned: Returned,
}

/// The places whose tickets Eff has dropped.
type Returned = Rc<RefCell<Vec<usize>>>;

struct Ticket {
    place: usize,
    returned: Returned,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.returned.borrow_mut().push(self.place);
    }
}

fn place(ticket: &Held) -> usize {
    present(ticket.downcast_ref::<Ticket>()).place
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self { values: RefCell::default(), vacant: RefCell::default(), returned: Rc::default() }
    }
}

impl<T> Store<T> {
    pub fn probe(&self) -> Probe<T> {
        Probe::NEW
    }

    pub fn keep(&self, value: T) -> Held {
        let mut values = self.values.borrow_mut();
        let place = self.vacant.borrow_mut().pop().unwrap_or_else(|| {
            values.push(None);
            values.len() - 1
        });
        values[place] = Some(value);
        Rc::new(Ticket { place, returned: self.returned.clone() })
    }

    pub fn take(&self, ticket: Held, cloner: Cloner<T>) -> T {
        if Rc::strong_count(&ticket) == 1 {
            present(self.values.borrow_mut()[place(&ticket)].take())
        } else {
            copy(self.lender().lend(&ticket), cloner)
        }
    }

    pub fn lender(&self) -> Lender<'_, T> {
        Lender(self.values.borrow())
    }

    /// Drops what Eff has let go of. It runs before any of the caller's code, which therefore cannot
    /// tell that the values were dropped late.
    pub fn sweep(&self) {
        while let Some(place) = self.next_returned() {
            let _value = self.values.borrow_mut()[place].take();
            self.vacant.borrow_mut().push(place);
        }
    }

    fn next_returned(&self) -> Option<usize> {
        self.returned.borrow_mut().pop()
    }
}

impl<T> Drop for Store<T> {
    fn drop(&mut self) {
        self.sweep();
    }
}

pub struct Lender<'a, T>(Ref<'a, Vec<Option<T>>>);

impl<T> Lender<'_, T> {
    pub fn lend(&self, ticket: &Held) -> &T {
        present(self.0[place(ticket)].as_ref())
    }
}

/// The keeper of a `'static` type, for one kind of pointer.
macro_rules! typed {
    ($counted:ident $(, $bound:ident)*) => {
        use $crate::compiled::opaque::{Cloner, Probe, copy};
        use $crate::compiled::fault::present;

        /// A Rust value that Eff passes around unopened.
        pub type Opaque = $counted<dyn core::any::Any $(+ $bound)*>;

        pub struct Typed<T>(core::marker::PhantomData<fn(T) -> T>);

        impl<T: 'static> Typed<T> {
            pub const NEW: Self = Self(core::marker::PhantomData);

            pub fn probe(&self) -> Probe<T> {
                Probe::NEW
            }

            pub fn keep(&self, value: T) -> Opaque where $(T: $bound,)* {
                $counted::new(value)
            }

            pub fn share(&self, value: Opaque) -> $counted<T> where $(T: $bound,)* {
                present(value.downcast().ok())
            }

            pub fn take(&self, value: Opaque, cloner: Cloner<T>) -> T where $(T: $bound,)* {
                $counted::try_unwrap(self.share(value))
                    .unwrap_or_else(|value| copy(&value, cloner))
            }

            pub fn lender(&self) -> Self {
                Self::NEW
            }

            #[inline]
            pub fn lend<'a>(&self, value: &'a Opaque) -> &'a T {
                present(value.downcast_ref())
            }
        }
    };
}
pub(super) use typed;
