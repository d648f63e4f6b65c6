//! How many pointers a node has.

use core::cell::Cell;

/// It cannot be named outside the runtime, which relies on its answers for safety.
pub trait Count {
    fn one() -> Self;

    fn is_one(&self) -> bool;

    fn increase(&self);

    /// Returns whether that was the last pointer, after which the count means nothing.
    fn decrease(&self) -> bool;
}

/// For one thread.
pub struct Plain(Cell<usize>);

impl Count for Plain {
    #[inline(always)]
    fn one() -> Self {
        Self(Cell::new(1))
    }

    #[inline(always)]
    fn is_one(&self) -> bool {
        self.0.get() == 1
    }

    #[inline(always)]
    fn increase(&self) {
        // Counting through 64 bits would take centuries.
        assert!(usize::BITS >= 64 || self.0.get() < usize::MAX, "a value has too many pointers");
        self.0.set(self.0.get().wrapping_add(1));
    }

    #[inline(always)]
    fn decrease(&self) -> bool {
        self.0.set(self.0.get().wrapping_sub(1));
        self.0.get() == 0
    }
}

#[cfg(feature = "std")]
pub use self::atomic::Atomic;

#[cfg(feature = "std")]
mod atomic {
    use core::sync::atomic::AtomicUsize;
    use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

    /// For all threads.
    pub struct Atomic(AtomicUsize);

    impl super::Count for Atomic {
        #[inline]
        fn one() -> Self {
            Self(AtomicUsize::new(1))
        }

        #[inline]
        fn is_one(&self) -> bool {
            self.0.load(Acquire) == 1
        }

        #[inline]
        fn increase(&self) {
            if self.0.fetch_add(1, Relaxed) > usize::MAX / 2 {
                std::process::abort();
            }
        }

        /// No other thread can clone an only pointer, so that one needs no write.
        #[inline]
        fn decrease(&self) -> bool {
            self.is_one() || self.0.fetch_sub(1, AcqRel) == 1
        }
    }
}
