//! Algebraic effects and handlers inside Rust, checked at compile time.
