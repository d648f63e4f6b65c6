//! The values that live on the heap: [`local`] for one thread, [`sync`] for `#[send]` modules.

use core::mem::ManuallyDrop;
use core::ops::Deref;

use super::opaque::typed;
use super::{fault, stack};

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

/// The target of a pointer. It checks the stack when dropped, since it may head a long chain.
///
/// It is empty only once its value has been moved out. `ManuallyDrop` keeps rustc's drop check from
/// following a long chain of types through it, and giving up.
struct Node<T, D: Disposal<T>>(ManuallyDrop<Option<T>>, D);

impl<T, D: Disposal<T>> Drop for Node<T, D> {
    #[inline]
    fn drop(&mut self) {
        if self.0.is_some() && stack::is_low() {
            stack::grow(|| self.1.clear(&mut self.0));
        } else {
            self.1.clear(&mut self.0);
        }
    }
}

/// How a node drops its value.
pub trait Disposal<T> {
    const NEW: Self;

    fn clear(&self, value: &mut Option<T>);
}

/// At no cost.
pub struct Direct;

impl<T> Disposal<T> for Direct {
    const NEW: Self = Self;

    #[inline(always)]
    fn clear(&self, value: &mut Option<T>) {
        *value = None;
    }
}

/// Through a function pointer. rustc gives up on destructors that call one another some eighty
/// types deep, and cannot see through this.
pub struct Indirect<T>(fn(&mut Option<T>));

impl<T> Disposal<T> for Indirect<T> {
    const NEW: Self = Self(|value| *value = None);

    fn clear(&self, value: &mut Option<T>) {
        self.0(value);
    }
}

macro_rules! values {
    ($counted:ident) => {
        use core::ops::Deref;

        use super::{Direct, Disposal, Indirect, Node, Pointer, fault};

        pub type Counted<T> = $counted<T>;

        /// A counted pointer to the fields of a variant, which is safe to drop in a long chain.
        pub struct Shared<T, D: Disposal<T> = Direct>($counted<Node<T, D>>);

        /// The same, to cut a long chain of types.
        pub type Cut<T> = Shared<T, Indirect<T>>;

        impl<T, D: Disposal<T>> Pointer<T> for Shared<T, D> {
            #[inline]
            fn new(value: T) -> Self {
                Self($counted::new(Node(core::mem::ManuallyDrop::new(Some(value)), D::NEW)))
            }

            #[inline]
            fn take(mut self) -> T
            where
                T: Clone,
            {
                let only = $counted::get_mut(&mut self.0).and_then(|node| node.0.take());
                only.unwrap_or_else(|| T::clone(&self))
            }

            #[inline]
            fn edit(&mut self) -> &mut T
            where
                T: Clone,
            {
                if $counted::strong_count(&self.0) != 1 {
                    core::hint::cold_path();
                    *self = Self::new(T::clone(self));
                }
                self.only()
            }
        }

        impl<T: Clone, D: Disposal<T>> Shared<T, D> {
            /// Like `take`, but keeps the node if this was its only pointer.
            #[inline]
            pub fn empty(mut self) -> (T, Spare<T, D>) {
                match $counted::get_mut(&mut self.0).and_then(|node| node.0.take()) {
                    Some(value) => (value, Spare(Some(self))),
                    None => (T::clone(&self), Spare(None)),
                }
            }

            /// The value in a node that has just been built.
            #[inline]
            pub fn only(&mut self) -> &mut T {
                let value = $counted::get_mut(&mut self.0).and_then(|node| node.0.as_mut());
                value.unwrap_or_else(|| fault::impossible())
            }
        }

        /// An empty node, if there is one to reuse.
        pub struct Spare<T, D: Disposal<T>>(Option<Shared<T, D>>);

        impl<T, D: Disposal<T>> Spare<T, D> {
            #[inline]
            pub fn fill(&mut self, value: T) -> Shared<T, D> {
                let Some(mut shared) = self.0.take() else { return Shared::new(value) };
                let node = $counted::get_mut(&mut shared.0).unwrap_or_else(|| fault::impossible());
                super::super::fill(&mut *node.0, Some(value));
                shared
            }
        }

        impl<T, D: Disposal<T>> Clone for Shared<T, D> {
            #[inline]
            fn clone(&self) -> Self {
                Self($counted::clone(&self.0))
            }
        }

        impl<T, D: Disposal<T>> Deref for Shared<T, D> {
            type Target = T;

            #[inline]
            fn deref(&self) -> &T {
                match &*self.0.0 {
                    Some(value) => value,
                    None => fault::impossible(),
                }
            }
        }
    };
}

pub mod local {
    use alloc::rc::Rc;
    use core::cell::RefCell;

    values!(Rc);

    super::typed!(Rc);

    /// The state of a resource.
    #[derive(Clone)]
    pub struct Cell<T>(Shared<RefCell<T>>);

    impl<T: Clone> Cell<T> {
        #[inline]
        pub fn new(state: T) -> Self {
            Self(Shared::new(RefCell::new(state)))
        }

        #[inline]
        pub fn read(&self) -> T {
            self.0.borrow().clone()
        }

        #[inline]
        pub fn write(&self, state: T) {
            self.0.replace(state);
        }
    }
}

#[cfg(feature = "std")]
pub mod sync {
    use std::sync::Arc;

    values!(Arc);

    super::typed!(Arc, Send, Sync);
}
