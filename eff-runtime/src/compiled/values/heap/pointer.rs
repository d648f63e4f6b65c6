//! A counted pointer that is safe to drop at the head of a long chain.

use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;

use super::count::Count;
use super::pool;
use crate::compiled::{fault, stack};

/// A larger value is cloned into a node of its own before it is taken. If it could come from two
/// places it would go by way of the stack, and stall the processor even when nothing is cloned.
const IN_REGISTERS: usize = 4 * size_of::<usize>();

/// A counted pointer of either kind.
pub trait Pointer<T>: Clone + Deref<Target = T> {
    fn new(value: T) -> Self;

    /// The value itself if this is its only pointer, and otherwise a clone.
    fn take(self) -> T
    where
        T: Clone;

    /// The value, once it has been cloned if there is another pointer to it.
    fn edit(&mut self) -> &mut T
    where
        T: Clone;
}

/// Points to a node from the pool, whose count is the number of these that do.
pub struct Shared<T, C: Count, D: Disposal<T>>(NonNull<Node<T, C, D>>);

struct Node<T, C, D> {
    count: C,
    disposal: D,
    value: T,
}

/// A node without a value, if there is one to reuse.
pub struct Spare<T, C, D>(Option<NonNull<Node<T, C, D>>>);

/// How a node drops its value.
pub trait Disposal<T>: Copy + Send + Sync {
    const NEW: Self;

    /// Code that owned a plain `T` would lead rustc to its destructor, whether or not it ran that.
    fn dispose(self, value: ManuallyDrop<T>);
}

/// At no cost.
#[derive(Clone, Copy)]
pub struct Direct;

impl<T> Disposal<T> for Direct {
    const NEW: Self = Self;

    #[inline(always)]
    fn dispose(self, value: ManuallyDrop<T>) {
        drop(ManuallyDrop::into_inner(value));
    }
}

/// Through a function pointer. rustc gives up on destructors that call one another some eighty
/// types deep, and cannot see through this.
pub struct Indirect<T>(fn(ManuallyDrop<T>));

impl<T> Clone for Indirect<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Indirect<T> {}

impl<T> Disposal<T> for Indirect<T> {
    const NEW: Self = Self(|value| Direct.dispose(value));

    fn dispose(self, value: ManuallyDrop<T>) {
        self.0(value);
    }
}

impl<T, C: Count, D: Disposal<T>> Shared<T, C, D> {
    #[inline(always)]
    fn node(&self) -> &Node<T, C, D> {
        // SAFETY: this pointer keeps the node alive, and only an only pointer lends it mutably.
        unsafe { self.0.as_ref() }
    }

    /// Like `take`, but keeps the node if this was its only pointer.
    #[inline(always)]
    pub fn empty(mut self) -> (T, Spare<T, C, D>)
    where
        T: Clone,
    {
        if size_of::<T>() > IN_REGISTERS {
            self.edit();
        } else if !self.node().count.is_one() {
            return (T::clone(&self), Spare(None));
        }
        let this = ManuallyDrop::new(self);
        // SAFETY: the only pointer is given up, and a spare does not look at the value.
        (unsafe { (&raw const this.node().value).read() }, Spare(Some(this.0)))
    }

    #[cold]
    #[inline(never)]
    fn copy(value: &T) -> Self
    where
        T: Clone,
    {
        Self::new(value.clone())
    }

    /// The value in a node that has just been built.
    #[inline(always)]
    pub fn only(&mut self) -> &mut T {
        if !self.node().count.is_one() {
            fault::impossible();
        }
        // SAFETY: the only pointer is borrowed mutably.
        unsafe { &mut self.0.as_mut().value }
    }
}

impl<T, C: Count, D: Disposal<T>> Pointer<T> for Shared<T, C, D> {
    #[inline(always)]
    fn new(value: T) -> Self {
        Spare(Some(pool::allocate())).fill(value)
    }

    #[inline(always)]
    fn take(self) -> T
    where
        T: Clone,
    {
        self.empty().0
    }

    #[inline(always)]
    fn edit(&mut self) -> &mut T
    where
        T: Clone,
    {
        if !self.node().count.is_one() {
            drop(core::mem::replace(self, Self::copy(self)));
        }
        // SAFETY: the only pointer is borrowed mutably.
        unsafe { &mut self.0.as_mut().value }
    }
}

impl<T, C: Count, D: Disposal<T>> Spare<T, C, D> {
    #[inline(always)]
    pub fn fill(&mut self, value: T) -> Shared<T, C, D> {
        let node = self.0.take().unwrap_or_else(pool::allocate);
        // SAFETY: it is room for a node, which nothing else points to.
        unsafe { node.write(Node { count: C::one(), disposal: D::NEW, value }) };
        Shared(node)
    }
}

impl<T, C, D> Drop for Spare<T, C, D> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(node) = self.0 {
            // SAFETY: nothing else points to it.
            unsafe { pool::free(node) }
        }
    }
}

impl<T, C: Count, D: Disposal<T>> Clone for Shared<T, C, D> {
    #[inline(always)]
    fn clone(&self) -> Self {
        self.node().count.increase();
        Self(self.0)
    }
}

impl<T, C: Count, D: Disposal<T>> Deref for Shared<T, C, D> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.node().value
    }
}

impl<T, C: Count, D: Disposal<T>> Drop for Shared<T, C, D> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the node is alive. Only the count is borrowed, since another thread may free
        // the node as soon as that has gone down.
        if unsafe { &(*self.0.as_ptr()).count }.decrease() {
            // Registers are then saved here, and not all through the loops around.
            core::hint::cold_path();
            Last(self.0).destroy();
        }
    }
}

/// A node that still has its value, and no other pointer.
struct Last<T, C, D>(NonNull<Node<T, C, D>>);

impl<T, C, D: Disposal<T>> Last<T, C, D> {
    /// Dropping the value comes last, so that an optimised build goes down a list in a loop.
    #[inline(never)]
    fn destroy(self) {
        if is_low() { self.destroy_deeper() } else { self.destroy_here() }
    }

    #[cold]
    #[inline(never)]
    fn destroy_deeper(self) {
        stack::grow(move || self.destroy_here());
    }

    #[inline(always)]
    fn destroy_here(self) {
        // SAFETY: the node is this one's to use up.
        let (disposal, value) = unsafe {
            let node = self.0.as_ptr();
            ((*node).disposal, (&raw const (*node).value).cast::<ManuallyDrop<T>>().read())
        };
        // SAFETY: its contents have been moved out.
        unsafe { pool::free(self.0) };
        disposal.dispose(value);
    }
}

/// The check takes an address in its frame, and no tail call is made from such a frame.
#[inline(never)]
fn is_low() -> bool {
    stack::is_low()
}

// SAFETY: as for `Arc`. A count that is `Sync` is atomic.
unsafe impl<T: Send + Sync, C: Count + Sync, D: Disposal<T>> Send for Shared<T, C, D> {}
// SAFETY: the same.
unsafe impl<T: Send + Sync, C: Count + Sync, D: Disposal<T>> Sync for Shared<T, C, D> {}

impl<T: RefUnwindSafe, C: Count, D: Disposal<T>> UnwindSafe for Shared<T, C, D> {}
impl<T: RefUnwindSafe, C: Count, D: Disposal<T>> RefUnwindSafe for Shared<T, C, D> {}
