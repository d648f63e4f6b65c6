//! Builds snippets in a scratch package that depends on `eff-lang`, as a reader's would.
//!
//! All that should compile become modules of one test binary. Each of the others is checked alone.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use crate::page::{Expect, Fence, Kind};
use crate::{Outcome, root, scratch};

const MARK: char = '\u{1}';

/// Prints `NUMBER`, the output and whether all went well, each after a mark, and a closing mark.
const RUNNER: &str = r#"
#![cfg(test)]
#![deny(warnings)]
#![allow(dead_code, unused_variables)]

fn run<T: std::process::Termination>(number: usize, main: fn() -> T) {
    print!("\u{1}{number}\u{1}");
    let status = std::panic::catch_unwind(|| main().report());
    if let Err(panic) = &status {
        let literal = panic.downcast_ref::<&str>().copied();
        print!("{}", panic.downcast_ref::<String>().map(String::as_str).or(literal).unwrap());
    }
    print!("\u{1}{}\u{1}", matches!(status, Ok(std::process::ExitCode::SUCCESS)));
}
"#;

/// The outcome of each Rust snippet, and of each Eff program that should succeed, by place.
pub fn run<'a>(fences: impl Iterator<Item = &'a Fence>) -> HashMap<String, Outcome> {
    create_package();
    let (mut outcomes, mut batch, mut runner) = (HashMap::new(), Vec::new(), RUNNER.to_owned());
    for fence in fences {
        let number = batch.len();
        let name = module_name(&fence.place);
        let source = match fence.kind {
            Kind::Rust(Expect::Refusal) => {
                outcomes.insert(fence.place.clone(), check(&program(&fence.code)));
                continue;
            }
            Kind::Rust(_) => program(&fence.code),
            Kind::Eff(Expect::Success) => {
                write(&format!("tests/batch/{name}.eff"), &fence.code);
                let call = format!("eff::eff! {{ #use \"tests/batch/{name}.eff\" ;; () }}");
                // A page may show a program that has warnings.
                format!("#[allow(warnings)]\nfn main() {{ {call} }}\n")
            }
            _ => continue,
        };
        let test = format!("#[test]\nfn snippet() {{ crate::run({number}, main) }}\n");
        write(&format!("tests/batch/{name}.rs"), &(source + &test));
        writeln!(runner, "mod {name};").unwrap();
        batch.push(fence);
    }
    write("tests/batch/main.rs", &runner);
    write("src/main.rs", "fn main() {}\n");

    let output = cargo(&["test", "--test=batch", "--", "--nocapture", "--test-threads=1"]);
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|s| String::from_utf8_lossy(s));
    assert!(output.status.success(), "{stdout}{stderr}");
    let parts: Vec<_> = stdout.split(MARK).collect();
    for &[_, number, text, succeeded] in parts.as_chunks().0 {
        let place = &batch[number.parse::<usize>().unwrap()].place;
        let ended = if succeeded == "true" { Expect::Success } else { Expect::Panic };
        let text = text.replace(&format!("tests/batch/{}.rs", module_name(place)), "src/main.rs");
        outcomes.insert(place.clone(), Outcome { ended, text });
    }
    outcomes
}

/// An error in the batch then says which page and line it comes from.
fn module_name(place: &str) -> String {
    place.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// As in rustdoc, `# ` hides a line, and a snippet without a `main` is the body of one.
pub fn program(code: &str) -> String {
    let reveal = |line: &str| match line.trim_start() {
        "#" => "\n".to_owned(),
        hidden if hidden.starts_with("# ") => line.replacen("# ", "", 1) + "\n",
        _ => line.to_owned() + "\n",
    };
    let code: String = code.lines().map(reveal).collect();
    if code.contains("fn main") { code } else { format!("fn main() {{\n{code}}}\n") }
}

fn check(source: &str) -> Outcome {
    write("src/main.rs", source);
    let output = cargo(&["check"]);
    let errors = String::from_utf8(output.stderr).unwrap();
    let closing = ["error: could not compile", "For more information", "Some errors have"];
    let lines = errors.lines().filter(|line| !closing.iter().any(|start| line.starts_with(start)));
    Outcome {
        ended: if output.status.success() { Expect::Success } else { Expect::Refusal },
        text: lines.map(|line| line.trim_end().to_owned() + "\n").collect(),
    }
}

fn create_package() {
    let manifest = format!(
        r#"
        [package]
        name = "snippets"
        edition = "2024"

        [dependencies]
        eff-lang = {{ path = {root:?} }}
        eff-runtime = {{ path = {runtime:?} }}
        tokio = {{ version = "1", features = ["macros", "rt-multi-thread", "time"] }}

        [profile.dev]
        debug = false
        incremental = false

        [workspace]
        "#,
        root = root(),
        runtime = root().join("eff-runtime"),
    );
    write("Cargo.toml", &manifest);
    write("Cargo.lock", &fs::read_to_string(root().join("Cargo.lock")).unwrap());
}

fn write(path: &str, text: &str) {
    let path = scratch().join(Path::new(path));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn cargo(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO"))
        .args(["--offline", "--quiet", "--color=never"])
        .args(arguments)
        .current_dir(scratch())
        .env("CARGO_TARGET_DIR", "../target")
        .stdin(Stdio::null())
        .output()
        .unwrap()
}
