//! The three larger jobs in plain Rust.

mod interpreter;
mod parser;
mod scheduler;

pub use interpreter::interpreter;
pub use parser::parser;
pub use scheduler::scheduler;
