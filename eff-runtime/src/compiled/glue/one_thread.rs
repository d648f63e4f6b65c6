//! What a module without `#[send]` gives to Rust.
//!
//! It holds `Rc`s, so it is neither `Send` nor `Sync`. Left to itself rustc would say so once for each
//! type inside. The `impl`s here never apply, and are there so that it names the cause instead.

use core::pin::Pin;
use core::task::{Context, Poll};

#[derive(Clone)]
pub struct OneThread<T>(pub T);

/// Nothing implements it.
#[diagnostic::on_unimplemented(
    message = "this comes from an Eff module that is not marked `#[send]`, so it must stay on its thread",
    label = "another thread could get it here",
    note = "write `#[send]` before `mod`, inside `eff!`"
)]
pub trait MarkedSend {}

// SAFETY: the bound holds for no type. Other crates can implement nothing for `()`.
unsafe impl<T> Send for OneThread<T> where for<'eff> (): MarkedSend {}

// SAFETY: as above.
unsafe impl<T> Sync for OneThread<T> where for<'eff> (): MarkedSend {}

impl<F: Future> Future for OneThread<F> {
    type Output = F::Output;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        // SAFETY: the field is pinned whenever the whole is, which has no `Drop` and is `Unpin` only if it is.
        unsafe { self.map_unchecked_mut(|this| &mut this.0) }.poll(context)
    }
}
