//! Eff on Rust's own types: their fields, methods, patterns and constructors.

mod copies;
mod members;
mod numbers;
mod patterns;
mod shop;
