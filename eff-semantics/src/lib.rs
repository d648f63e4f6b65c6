//! The reference semantics of Eff, after Bauer and Pretnar's *An Effect System for Algebraic
//! Effects and Handlers*.
//!
//! A typed program is [translated](translate) to core [terms], which four evaluators can
//! [run](evaluate). None of them shares code with the back end or the runtime, so their agreement
//! with compiled programs is evidence that those are right.

pub mod check;
pub mod compare;
pub mod data;
pub mod evaluate;
pub mod generate;
pub mod laws;
pub mod shared;
pub mod terms;
pub mod translate;
