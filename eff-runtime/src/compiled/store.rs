//! The keeper of a Rust type in an expression, where values may borrow.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Ref, RefCell};

use super::fault::present;
use super::opaque::Probe;
use super::values::local::{Held, Opaque};

/// Keeps values on the caller's side, and gives Eff tickets for them.
pub struct Store<'s, T> {
    values: RefCell<Vec<Option<Held<'s, T>>>>,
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

fn place(ticket: &Opaque) -> usize {
    present(ticket.downcast_ref::<Ticket>()).place
}

impl<T> Default for Store<'_, T> {
    fn default() -> Self {
        Self { values: RefCell::default(), vacant: RefCell::default(), returned: Rc::default() }
    }
}

impl<'s, T> Store<'s, T> {
    pub fn probe(&self) -> Probe<T> {
        Probe::NEW
    }

    pub fn keep(&self, value: T) -> Opaque {
        self.hold(Held::Whole(Rc::new(value)))
    }

    pub fn hold(&self, held: Held<'s, T>) -> Opaque {
        let mut values = self.values.borrow_mut();
        let place = self.vacant.borrow_mut().pop().unwrap_or_else(|| {
            values.push(None);
            values.len() - 1
        });
        values[place] = Some(held);
        Rc::new(Ticket { place, returned: self.returned.clone() })
    }

    pub fn open(&self, ticket: Opaque) -> Held<'s, T> {
        present(match Rc::strong_count(&ticket) {
            1 => self.values.borrow_mut()[place(&ticket)].take(),
            _ => self.values.borrow()[place(&ticket)].clone(),
        })
    }

    pub fn lender(&self) -> Lender<'_, 's, T> {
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

impl<T> Drop for Store<'_, T> {
    fn drop(&mut self) {
        self.sweep();
    }
}

pub struct Lender<'a, 's, T>(Ref<'a, Vec<Option<Held<'s, T>>>>);

impl<T> Lender<'_, '_, T> {
    pub fn lend(&self, ticket: &Opaque) -> &T {
        present(self.0[place(ticket)].as_deref())
    }
}
