//! The `eff!` entry point: Rust tokens in, Rust tokens out.
