//! The values that live on the heap: [`local`] for one thread, [`sync`] for `#[send]` modules.

mod cell;
mod heap;

pub use self::heap::Pointer;
use super::opaque::typed;

macro_rules! values {
    ($counted:ident, $count:ident) => {
        use core::ops::Deref;

        pub use super::cell::slot;
        use super::heap;

        pub type Counted<T> = $counted<T>;

        /// A counted pointer to the fields of a variant.
        pub type Shared<T, D = heap::Direct> = heap::Shared<T, heap::$count, D>;

        /// The same, to cut a long chain of types.
        pub type Cut<T> = Shared<T, heap::Indirect<T>>;
    };
}

pub mod local {
    use alloc::rc::Rc;

    pub use super::cell::Cell;

    values!(Rc, Plain);

    super::typed!(Rc);
}

#[cfg(feature = "std")]
pub mod sync {
    use std::sync::Arc;

    values!(Arc, Atomic);

    super::typed!(Arc, Send, Sync);
}
