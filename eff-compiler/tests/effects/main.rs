//! Tests of the effect system: what it accepts and refuses, what it says, and how it scales.

mod errors;
mod exports;
mod recheck;
mod scale;
mod soundness;
mod support;
mod types;
