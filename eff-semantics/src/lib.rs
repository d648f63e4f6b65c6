//! The reference semantics of Eff, after Bauer and Pretnar's *An Effect System for Algebraic
//! Effects and Handlers*.
//!
//! This crate is the inside of `eff-cli`, the `eff` command. It has no stable interface: any release
//! may change any of it. To use Eff from Rust, depend on `eff-lang`.
//!
//! `translate` turns a typed program into core `terms`, which the four evaluators in `evaluate` can
//! run. None of them shares code with the back end or the runtime, so their agreement with compiled
//! programs is evidence that those are right. `compare` tests that agreement on programs from
//! `generate`, and holds the compiler's inference to the paper's typing rules in `check`. `recheck`
//! validates what inference finds for any program, and `search` looks for one that it wrongly accepts.

#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod compare;
#[doc(hidden)]
pub mod data;
#[doc(hidden)]
pub mod evaluate;
#[doc(hidden)]
pub mod generate;
#[doc(hidden)]
pub mod laws;
#[doc(hidden)]
pub mod recheck;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod shared;
#[doc(hidden)]
mod signature;
pub mod terms;
#[doc(hidden)]
pub mod translate;
