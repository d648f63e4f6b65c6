//! What the book's pages ask of the compiler and of the reference semantics.
//!
//! A request and its answer are JSON, and their offsets count UTF-16 units as JavaScript does.
//! `example` reads a text, `harness` reads the Rust around a call, and `wasm` is the way in.

mod example;
mod harness;
mod run;
#[cfg(target_family = "wasm")]
mod wasm;

use eff_compiler::limits;
use serde_json::{Value, json};

use self::example::Example;

/// Answers `{ ask, language, text, offset, seed }`. What a run prints goes to `print` as it comes.
pub fn answer(request: &Value, print: &(dyn Fn(&str) + Sync)) -> Value {
    let number = |name: &str| request[name].as_u64().unwrap_or_default();
    limits::on_large_stack(|| {
        let text = request["text"].as_str().unwrap_or_default();
        let example = match request["language"].as_str() {
            Some("rust") => Example::rust(text),
            _ => Example::eff(text),
        };
        match request["ask"].as_str() {
            Some("check") => {
                json!({ "problems": example.problems(), "obstacle": run::obstacle(&example) })
            }
            Some("hover") => example.hover(number("offset") as usize),
            Some("complete") => example.completions(number("offset") as usize),
            Some("run") => run::run(&example, number("seed"), print),
            Some("trace") => run::trace(&example, number("seed")),
            _ => Value::Null,
        }
    })
}

#[cfg(test)]
mod tests;
