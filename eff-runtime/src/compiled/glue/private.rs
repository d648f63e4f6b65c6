//! Values of a module's private types, which Rust only carries from one export to the next.
//!
//! Each stays in Eff's form, so passing it takes constant time. It is converted if Rust looks at it, or
//! if it goes to code that has another form for it: another module, or an export of another type.

macro_rules! private {
    ($pointer:ident, $cell:ident, [$($bound:tt)*], $wrapper:ident) => {
        use alloc::boxed::Box;
        use core::any::Any;
        use core::cmp::Ordering;
        use core::hash::{Hash, Hasher};
        use core::ops::{Deref, DerefMut};
        use core::fmt;

        use crate::compiled::present;

        type Held = $pointer<dyn Any $($bound)*>;

        /// A `T`, in Eff's form or in Rust's or in both.
        pub struct Private<T> {
            held: Option<($wrapper<Held>, fn(Held) -> T)>,
            view: $cell<Box<T>>,
        }

        /// What `Private::hold` was given.
        pub fn held<Form: Clone + 'static>(held: Held) -> Form {
            present(held.downcast_ref::<Form>()).clone()
        }

        impl<T> Private<T> {
            #[inline]
            pub fn hold<Form: 'static $($bound)*>(value: Form, convert: fn(Held) -> T) -> Self {
                Self { held: Some(($wrapper($pointer::new(value)), convert)), view: $cell::new() }
            }

            pub fn converted(value: T) -> Self {
                Self { held: None, view: Box::new(value).into() }
            }

            /// The value in this form, or else in Rust's.
            #[inline]
            pub fn release<Form: Clone + 'static>(this: Self) -> Result<Form, T> {
                match (this.held, this.view.into_inner()) {
                    (Some(($wrapper(value), _)), _) if value.is::<Form>() => Ok(held(value)),
                    (_, Some(view)) => Err(*view),
                    (held, None) => {
                        let ($wrapper(value), convert) = present(held);
                        Err(convert(value))
                    }
                }
            }
        }

        impl<T> Deref for Private<T> {
            type Target = T;

            fn deref(&self) -> &T {
                self.view.get_or_init(|| {
                    let ($wrapper(value), convert) = present(self.held.clone());
                    Box::new(convert(value))
                })
            }
        }

        impl<T> DerefMut for Private<T> {
            fn deref_mut(&mut self) -> &mut T {
                if let Some(($wrapper(value), convert)) = self.held.take() {
                    self.view.get_or_init(|| Box::new(convert(value)));
                }
                present(self.view.get_mut().map(Box::as_mut))
            }
        }

        impl<T: Clone> Clone for Private<T> {
            fn clone(&self) -> Self {
                let view = if self.held.is_some() { $cell::new() } else { self.view.clone() };
                Self { held: self.held.clone(), view }
            }
        }

        impl<T: fmt::Debug> fmt::Debug for Private<T> {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                T::fmt(self, formatter)
            }
        }

        impl<T: PartialEq> PartialEq for Private<T> {
            fn eq(&self, other: &Self) -> bool {
                T::eq(self, other)
            }
        }

        impl<T: Eq> Eq for Private<T> {}

        impl<T: PartialOrd> PartialOrd for Private<T> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                T::partial_cmp(self, other)
            }
        }

        impl<T: Ord> Ord for Private<T> {
            fn cmp(&self, other: &Self) -> Ordering {
                T::cmp(self, other)
            }
        }

        impl<T: Hash> Hash for Private<T> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                T::hash(self, state);
            }
        }
    };
}

pub mod local {
    use alloc::rc::Rc;
    use core::cell::OnceCell;

    use crate::compiled::glue::OneThread;

    private!(Rc, OnceCell, [], OneThread);
}

#[cfg(feature = "std")]
pub mod sync {
    use std::sync::{Arc, OnceLock};

    #[derive(Clone)]
    struct AnyThread<T>(T);

    private!(Arc, OnceLock, [+ Send + Sync], AnyThread);
}
