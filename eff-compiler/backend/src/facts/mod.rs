//! What several stages need to know of a program's types.

mod exposed;
mod holders;
pub mod type_set;

pub use self::exposed::Exposed;
pub use self::holders::Holders;
