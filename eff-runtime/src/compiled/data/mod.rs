//! Text, numbers and collections. The prelude's primitive `%array_get` is [`array::get`], and so on.
//!
//! A collection is behind a counted pointer. An update takes the pointer, and copies the
//! collection first only if there is another. The prelude has checked each index.

pub mod array;
pub mod bits;
mod buffer;
pub mod bytes;
pub mod character;
pub mod crossing;
#[cfg(feature = "std")]
pub mod float;
pub mod format;
pub mod key;
pub mod map;
pub mod queue;
pub mod set;
mod short;
mod string;
pub mod text;

macro_rules! types {
    ($values:ident, $counted:ty) => {
        /// The types as generated code names them.
        pub mod $values {
            use alloc::vec::Vec;

            use super::buffer::Buffer;
            use super::{map, queue, string};
            use crate::compiled::values::$values::Shared;

            pub type Text = string::Text<$counted>;
            pub type Array<T> = Shared<Vec<T>>;
            pub type Bytes = Shared<Vec<u8>>;
            pub type Map<K, V> = Shared<map::Table<K, V>>;
            pub type Set<K> = Map<K, ()>;
            pub type Queue<T> = Shared<queue::Stacks<T, Nodes>>;

            pub struct Nodes;

            impl queue::Nodes for Nodes {
                type Pointer<T> = Shared<T>;
            }
        }
    };
}

types!(local, alloc::rc::Rc<Buffer>);
#[cfg(feature = "std")]
types!(sync, alloc::sync::Arc<Buffer>);
