//! Stand-ins for the parts of the standard library that are slow to compile.
//!
//! Every user builds this compiler, and rustc copies generic code for each type that it is used at.
//! One `BTreeMap` or `sort` makes dozens of copies, and one `collect` or `flat_map` over ten, which
//! would add up to over half of the code that it generates here. These make a few each.
//!
//! Maps and sets keep the order of insertion, so the compiler's output never depends on a hash.

mod index;
mod iterator;
mod list;
mod map;
mod set;

pub use self::iterator::IteratorExt;
pub use self::list::{SliceExt, VecExt, both};
pub use self::map::Map;
pub use self::set::Set;
