//! The examples of version 0.1.0, with their tests, in one program.
//!
//! The files in `examples/` and `tests/` here are copies from that release. They stand for its users'
//! programs, so if one breaks, mend the compiler and leave the file as it is.

#![allow(dead_code, reason = "each example has a `main`")]

#[path = "examples/generator.rs"]
mod generator;
#[path = "examples/inference.rs"]
mod inference;
#[path = "examples/parser.rs"]
mod parser;
#[path = "examples/puzzle.rs"]
mod puzzle;
#[path = "examples/race.rs"]
mod race;
#[path = "examples/swap.rs"]
mod swap;
#[path = "examples/tour.rs"]
mod tour;
#[path = "examples/transactions.rs"]
mod transactions;
