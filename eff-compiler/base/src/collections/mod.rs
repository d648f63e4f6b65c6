//! Stand-ins for the parts of the standard library that are slow to compile.
//!
//! Every user builds this compiler, and rustc copies generic code for each type that it is used at.
//! One `BTreeMap` or `sort` makes dozens of copies, and one `collect` or `flat_map` over ten. Together
//! they were a third of a first build. These make a few each, and run quicker unoptimised too.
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
