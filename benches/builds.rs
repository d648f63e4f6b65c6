//! What `eff!` adds to a build in the default debug profile.
//!
//! It makes crates under the target folder and runs Cargo and rustc on them, so that the macro is
//! measured as users meet it: unoptimised, and inside the compiler.

#[allow(dead_code, reason = "jobs here are commands, and not functions")]
mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use support::{is_wanted, verdict};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SNIPPET: &str = include_str!("speed/nqueens.eff");

/// A program of about this many lines.
type Shape = fn(usize) -> String;

const SHAPES: [(&str, Shape); 5] = [
    ("definitions", |n| {
        let each = |i| format!("let f{} x = if x > {i} then x - 1 else f{i} (x + 2)\n", i + 1);
        format!("let f0 x = x + 1\n{};; print (f{n} 1)", lines(n, each))
    }),
    ("sequence", |n| {
        format!(
            "let r = new ref;; with state r 0 handle\n{}()",
            lines(n, |i| format!("r := !r + {i}; print !r;\n"))
        )
    }),
    ("list", |n| format!("print [{}0]", lines(n, |i| format!("{i};\n")))),
    ("polymorphism", |n| {
        format!(
            "let p0 x = x\n{};; print (p{n} 1, p{n} true)",
            lines(n, |i| format!("let p{} x = p{i} x\n", i + 1))
        )
    }),
    ("handlers", |n| {
        let programs = [
            include_str!("larger/parser.eff"),
            include_str!("larger/scheduler.eff"),
            include_str!("larger/interpreter.eff"),
        ];
        let each = programs.map(|program| format!("{program};; print (run 1);;\n")).concat();
        lines(n / each.lines().count(), |copy| renamed(&each, copy))
    }),
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// The program with a number on its labels and operations, each of which may be declared only once.
fn renamed(program: &str, number: usize) -> String {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let rename = |piece: &str| {
        let (word, after) = piece.split_at(piece.trim_end_matches(|c| !is_name(c)).len());
        let is_declared = word.starts_with(char::is_uppercase)
            || program.contains(&format!("operation {word} :"));
        if is_declared { format!("{word}{number}{after}") } else { piece.into() }
    };
    program.split_inclusive(|c| !is_name(c)).map(rename).collect()
}

fn main() {
    let eff = project(
        "with_eff",
        &format!("eff-lang = {{ path = {ROOT:?} }}"),
        "eff::eff! { #use \"src/program.eff\" }",
    );
    fs::write(eff.join("src/program.eff"), format!("{SNIPPET};; print (run 5)")).unwrap();
    if is_wanted("clean") {
        let other = project("with_corophage", "corophage = \"0.7\"", "");
        let [ours, theirs] = [&eff, &other].map(|project| clean_build(project));
        let ratio = ours / theirs;
        println!(
            "clean build: {ours:.1} s, and {theirs:.1} s with corophage; ratio {ratio:.2}, goal {}",
            verdict(ratio, 1.0)
        );
    }
    if is_wanted("expansion") {
        cargo(&eff, "build");
        let (time, _) = expansion(&eff, &format!("{SNIPPET};; print (run 5)"));
        println!("{} lines: {time:.1} ms, goal {}", SNIPPET.lines().count(), verdict(time, 20.0));
        println!(
            "{:<14} {:>14} {:>15} {:>6} {:>7}  goals",
            "shape", "1,000 lines ms", "10,000 lines ms", "time", "memory"
        );
        for (name, shape) in SHAPES {
            let [small, large] = [1000, 10_000].map(|lines| expansion(&eff, &shape(lines)));
            let (time, memory) = (large.0 / small.0, large.1 / small.1);
            let goals =
                [verdict(small.0, 1000.0), verdict(time, 15.0), verdict(memory, 15.0)].join(", ");
            println!(
                "{name:<14} {:>14.0} {:>15.0} {time:>6.1} {memory:>7.1}  {goals}",
                small.0, large.0
            );
        }
    }
}

fn project(name: &str, dependency: &str, main: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(folder.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/main.rs"), format!("fn main() {{ {main} }}")).unwrap();
    cargo(&folder, "fetch");
    folder
}

fn cargo(project: &Path, command: &str) {
    let mut cargo = Command::new(env!("CARGO"));
    assert!(
        cargo
            .args([command, "--quiet"])
            .current_dir(project)
            .env_remove("CARGO_TARGET_DIR")
            .status()
            .unwrap()
            .success()
    );
}

/// Seconds, at the best of three.
fn clean_build(project: &Path) -> f64 {
    let once = |_| {
        cargo(project, "clean");
        let start = Instant::now();
        cargo(project, "build");
        start.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::MAX, f64::min)
}

/// Milliseconds and megabytes, at the best of three, by rustc's own account of expanding macros.
fn expansion(project: &Path, program: &str) -> (f64, f64) {
    fs::write(project.join("src/program.eff"), program).unwrap();
    // The missing module stops rustc once it has expanded the macros.
    let source = "fn main() { eff::eff! { #use \"src/program.eff\" } } mod stop;";
    fs::write(project.join("src/expand.rs"), source).unwrap();
    let once = |_| {
        let mut rustc = Command::new("rustc");
        rustc.args([
            "src/expand.rs",
            "--edition=2024",
            "--emit=metadata",
            "-Ztime-passes",
            "-Ztime-passes-format=json",
        ]);
        rustc
            .args(["-Ldependency=target/debug/deps", "--extern"])
            .arg(format!("eff={}", library(project).display()));
        let output = rustc
            .current_dir(project)
            .env("CARGO_MANIFEST_DIR", project)
            .env("RUSTC_BOOTSTRAP", "1")
            .output()
            .unwrap();
        let report = String::from_utf8(output.stderr).unwrap();
        // One error is the missing module and one is rustc's summary. A third is the program's.
        assert_eq!(
            report.matches("\nerror[").count() + report.matches("\nerror:").count(),
            2,
            "{report}"
        );
        let pass = report.lines().find(|line| line.contains("\"expand_crate\"")).unwrap();
        let field = |name: &str| {
            pass.split(name)
                .nth(1)
                .unwrap()
                .split([',', '}'])
                .next()
                .unwrap()
                .parse::<f64>()
                .unwrap()
        };
        (field("\"time\":") * 1e3, (field("\"rss_end\":") - field("\"rss_start\":")) / 1e6)
    };
    (0..3).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

fn library(project: &Path) -> PathBuf {
    let files =
        fs::read_dir(project.join("target/debug/deps")).unwrap().map(|entry| entry.unwrap().path());
    let is_library = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libeff-") && name.ends_with(".rlib")
    };
    files
        .filter(is_library)
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap()
}
