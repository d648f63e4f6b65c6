//! Pointers into Rust values, which let Eff read a field or an argument without copying it.
//!
//! A [`Part`] is made from a reference, and stays valid for one of three reasons. It keeps alive the
//! value that the reference came from, which nothing can then move or change. Or the reference
//! outlives the part's own lifetime. Or the reference is on loan, and the part is shut when that ends.

#![allow(unsafe_code)]

use alloc::rc::Rc;
use core::cell::OnceCell;
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::fault::present;

core::cfg_select! {
    target_has_atomic = "ptr" => { use alloc::sync::{Arc as Token, Weak}; }
    _ => { use alloc::rc::{Rc as Token, Weak}; }
}

/// A value of any type, of which all that is asked is to stay where it is.
pub trait Whole {}

impl<T> Whole for T {}

/// A `&'s T` that may point into what it holds with the pointer `W`.
pub struct Part<'s, T, W> {
    value: NonNull<T>,
    origin: Origin<W>,
    lifetime: PhantomData<&'s ()>,
}

#[derive(Clone)]
struct Origin<W> {
    _whole: Option<W>,
    loan: Option<Weak<()>>,
}

// SAFETY: a part is a shared reference to a `T`, beside a `W`.
#[cfg(target_has_atomic = "ptr")]
unsafe impl<T: Sync, W: Send> Send for Part<'_, T, W> {}
// SAFETY: the same.
#[cfg(target_has_atomic = "ptr")]
unsafe impl<T: Sync, W: Sync> Sync for Part<'_, T, W> {}

impl<'s, T: 's> From<Rc<T>> for Part<'s, T, Rc<dyn Whole + 's>> {
    fn from(whole: Rc<T>) -> Self {
        Self::new(NonNull::from(&*whole), Origin { _whole: Some(whole), loan: None })
    }
}

#[cfg(feature = "std")]
impl<'s, T: Send + Sync + 's> From<Token<T>> for Part<'s, T, Token<dyn Whole + Send + Sync + 's>> {
    fn from(whole: Token<T>) -> Self {
        Self::new(NonNull::from(&*whole), Origin { _whole: Some(whole), loan: None })
    }
}

impl<T, W: Clone> Clone for Part<'_, T, W> {
    fn clone(&self) -> Self {
        Self::new(self.value, self.origin.clone())
    }
}

impl<'s, T, W: Clone> Part<'s, T, W> {
    fn new(value: NonNull<T>, origin: Origin<W>) -> Self {
        Self { value, origin, lifetime: PhantomData }
    }

    /// The value. If it is on loan, the loan must not end before `visit` does.
    #[inline]
    pub fn get<'a>(&'a self, visit: &'a Visit) -> &'a T {
        if let Some(loan) = &self.origin.loan {
            let token = visit.0.get_or_init(|| present(loan.upgrade()));
            assert!(core::ptr::eq(Token::as_ptr(token), loan.as_ptr()), "a visit is to one loan");
        }
        // SAFETY: the pointer comes from a reference that lasts for `'s`, or as long as the whole
        // or the loan. `self` holds the whole, and a loan cannot end while `visit` has its token.
        unsafe { self.value.as_ref() }
    }

    /// Runs `read` on the value, and lets it keep what it finds there.
    #[inline]
    pub fn read<R>(&self, read: impl for<'a> FnOnce(Reading<'a, 's, W>, &'a T) -> R) -> R {
        read(Reading { origin: &self.origin, lifetimes: PhantomData }, self.get(&Visit::default()))
    }
}

type Invariant<'a> = fn(&'a ()) -> &'a ();

/// A stay inside a value that may be on loan.
#[derive(Default)]
pub struct Visit(OnceCell<Token<()>>);

/// Turns references into parts.
///
/// Its holder knows of `'a` only that `'s` outlives it. So a `&'a T` either lasts for `'s`, or comes
/// from the value that is being read.
pub struct Reading<'a, 's: 'a, W> {
    origin: &'a Origin<W>,
    lifetimes: PhantomData<(Invariant<'a>, Invariant<'s>)>,
}

impl<'a, 's, W: Clone> Reading<'a, 's, W> {
    #[inline]
    pub fn part<T>(&self, value: &'a T) -> Part<'s, T, W> {
        Part::new(NonNull::from(value), self.origin.clone())
    }
}

/// Reads what is around the program, which outlives it.
#[inline]
pub fn read_outside<'s, W: 's, R>(read: impl for<'a> FnOnce(Reading<'a, 's, W>) -> R) -> R {
    read(Reading { origin: &Origin { _whole: None, loan: None }, lifetimes: PhantomData })
}

/// The references that the caller of an export lends for the length of the call.
pub struct Loan<'a> {
    token: OnceCell<Token<()>>,
    lifetime: PhantomData<Invariant<'a>>,
}

impl<'a> Loan<'a> {
    /// Parts that outlast `call`, as in a cycle that leaks, cannot be read any more.
    #[inline]
    pub fn during<R>(call: impl FnOnce(&Self) -> R) -> R {
        call(&Self { token: OnceCell::new(), lifetime: PhantomData })
    }

    pub fn part<T, W: Clone>(&self, value: &'a T) -> Part<'static, T, W> {
        let loan = Token::downgrade(self.token.get_or_init(Token::default));
        Part::new(NonNull::from(value), Origin { _whole: None, loan: Some(loan) })
    }
}

impl Drop for Loan<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.token.take().is_some_and(|token| Token::try_unwrap(token).is_err()) {
            abort();
        }
    }
}

/// Unwinding would free what is being read. It cannot leave a function of this kind.
#[cold]
extern "C" fn abort() -> ! {
    panic!("a loan ended while it was being read; this is a bug in eff-lang")
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    type Local<T> = Part<'static, T, Rc<dyn Whole>>;

    #[test]
    fn a_part_keeps_its_whole_alive_and_no_longer() {
        let whole = Rc::new((1, String::from("kept")));
        let watch = Rc::downgrade(&whole);
        let part: Local<String> = Local::from(whole).read(|reading, pair| reading.part(&pair.1));
        assert_eq!(part.get(&Visit::default()), "kept");
        drop(part);
        assert_eq!(watch.strong_count(), 0);
    }

    #[test]
    #[should_panic = "a checked Eff program went wrong"]
    fn what_was_found_in_a_loan_is_shut_with_it() {
        let pair = (1, 2);
        let second: Local<i32> = Loan::during(|loan| {
            let whole: Local<_> = loan.part(&pair);
            whole.read(|reading, pair| reading.part(&pair.1))
        });
        second.get(&Visit::default());
    }
}
