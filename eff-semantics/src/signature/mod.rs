//! What both data and terms presume: names, types and declarations.

mod declarations;
mod ids;
mod types;

pub use declarations::*;
pub use ids::*;
pub use types::*;
