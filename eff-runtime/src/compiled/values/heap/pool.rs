//! Memory for nodes. With `std`, each thread keeps some of what it frees, in a list for each size.
//!
//! Every block comes from the global allocator on its own, so any thread may keep or free any of them.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use core::ptr::NonNull;

/// Room for an `N`.
#[inline(always)]
pub fn allocate<N>() -> NonNull<N> {
    let layout = const {
        assert!(size_of::<N>() > 0);
        Layout::new::<N>()
    };
    bins::take(layout).unwrap_or_else(|| from_allocator(layout)).cast()
}

/// # Safety
///
/// The block is from [`allocate`] for the same type, and nothing uses it afterwards.
#[inline(always)]
pub unsafe fn free<N>(block: NonNull<N>) {
    // SAFETY: that is the layout with which it was allocated.
    unsafe { bins::keep(block.cast(), const { Layout::new::<N>() }) }
}

#[cold]
#[inline(never)]
fn from_allocator(layout: Layout) -> NonNull<u8> {
    // SAFETY: `allocate` has checked that the size is not zero.
    NonNull::new(unsafe { alloc(layout) }).unwrap_or_else(|| handle_alloc_error(layout))
}

#[cfg(not(feature = "std"))]
mod bins {
    use super::{Layout, NonNull, dealloc};

    #[inline(always)]
    pub fn take(_: Layout) -> Option<NonNull<u8>> {
        None
    }

    #[inline(always)]
    pub unsafe fn keep(block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller gives up a block of this layout.
        unsafe { dealloc(block.as_ptr(), layout) }
    }
}

#[cfg(feature = "std")]
mod bins {
    use core::cell::Cell;

    use super::{Layout, NonNull, dealloc};

    const WORD: usize = size_of::<usize>();
    /// Blocks of fewer words than this are kept.
    const SIZES: usize = 25;
    /// The most that a thread keeps of each size.
    const BYTES_KEPT: usize = 1 << 20;

    /// A free block starts with the next one.
    type Link = Option<NonNull<u8>>;

    /// Free blocks of as many words as its place among the bins, each aligned to a word.
    struct Bin {
        first: Cell<Link>,
        /// How many more it takes. None until the thread has a `Sweeper`, nor after that has run.
        room: Cell<usize>,
    }

    std::thread_local! {
        // It has no destructor, so that using it needs no test.
        static BINS: [Bin; SIZES] =
            const { [const { Bin { first: Cell::new(None), room: Cell::new(0) } }; SIZES] };
        static SWEEPER: Sweeper = const { Sweeper };
    }

    #[inline(always)]
    fn is_kept(layout: Layout) -> bool {
        layout.align() == WORD && layout.size() < SIZES * WORD
    }

    #[inline(always)]
    pub fn take(layout: Layout) -> Link {
        if is_kept(layout) { BINS.with(|bins| bins[layout.size() / WORD].pop()) } else { None }
    }

    /// # Safety
    ///
    /// The caller gives up a block that the global allocator gave for this layout.
    #[inline(always)]
    pub unsafe fn keep(block: NonNull<u8>, layout: Layout) {
        // SAFETY: the bin is the one for this layout.
        let push = |bins: &[Bin; SIZES]| unsafe { bins[layout.size() / WORD].push(block) };
        if !(is_kept(layout) && BINS.with(push)) {
            // SAFETY: no bin has taken it.
            unsafe { to_allocator(block, layout) }
        }
    }

    /// Opens the bin instead, if it has no room because it has not been used.
    #[cold]
    #[inline(never)]
    unsafe fn to_allocator(block: NonNull<u8>, layout: Layout) {
        let open = |bins: &[Bin; SIZES]| {
            let bin = &bins[layout.size() / WORD];
            if bin.first.get().is_none() && SWEEPER.try_with(|_| ()).is_ok() {
                bin.room.set(BYTES_KEPT / layout.size());
            }
            // SAFETY: the bin is the one for this layout.
            unsafe { bin.push(block) }
        };
        if !(is_kept(layout) && BINS.with(open)) {
            // SAFETY: as for `keep`.
            unsafe { dealloc(block.as_ptr(), layout) }
        }
    }

    impl Bin {
        #[inline(always)]
        fn pop(&self) -> Link {
            let block = self.first.get()?;
            // SAFETY: `push` wrote the link, and the block has been the bin's since.
            self.first.set(unsafe { block.cast().read() });
            self.room.set(self.room.get().wrapping_add(1));
            Some(block)
        }

        /// Returns whether there was room.
        ///
        /// # Safety
        ///
        /// The caller gives up a block of this bin's size.
        #[inline(always)]
        unsafe fn push(&self, block: NonNull<u8>) -> bool {
            let Some(room) = self.room.get().checked_sub(1) else { return false };
            self.room.set(room);
            // SAFETY: the block has at least a word, and is aligned to one.
            unsafe { block.cast().write(self.first.replace(Some(block))) };
            true
        }
    }

    /// Empties and closes the bins of an ending thread.
    struct Sweeper;

    impl Drop for Sweeper {
        fn drop(&mut self) {
            BINS.with(|bins| {
                for (words, bin) in bins.iter().enumerate() {
                    let layout = Layout::from_size_align(words * WORD, WORD).expect("it is small");
                    while let Some(block) = bin.pop() {
                        // SAFETY: that is the layout of every block in this bin.
                        unsafe { dealloc(block.as_ptr(), layout) };
                    }
                    bin.room.set(0);
                }
            });
        }
    }
}
