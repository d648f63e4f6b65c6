//! The back end does not trust the effect checker. Here it compiles programs that the checker has
//! not seen, which nothing that users run can make it do.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use eff_compiler::backend::boundary::{self, RustTokens};
use eff_compiler::backend::{self, Options};
use eff_compiler::{NoFiles, check_skeletons, limits};
use quote::quote;

const COIN: &str =
    "type coin = effect operation toss : unit -> bool operation spin : unit -> int end\n";

/// Programs after [`COIN`], with what each prints and the operation that then escapes.
const ESCAPING: [(&str, &str, &str); 6] = [
    ("let c = new coin ;; print_endline 1; c.toss (); print_endline 2", "1\n", "toss"),
    ("effect Ask : int ;; ignore (perform Ask); print_endline 2", "", "Ask"),
    // The resource lacks the operation, and another of its type has it.
    (
        "let a = new coin @ () with operation toss () @ s -> (true, s) end
        let b = new coin @ () with operation spin () @ s -> (7, s) end
        ;; iter (fun c -> print_endline (c.spin ())) [b; a]",
        "7\n",
        "spin",
    ),
    // The handler is for another run of the same `new`.
    (
        "let make () = new coin
        let rec go n old = if n > 0 then (let c = make () in
            print_endline (handle (if n = 2 then c else old).toss () with c.toss () k -> k true);
            go (n - 1) c)
        ;; go 2 (make ())",
        "true\n",
        "toss",
    ),
    // A resource's case is outside the handlers around its call.
    (
        "let a = new coin
        let b = new coin @ () with operation toss () @ s -> (a.toss (), s) end
        ;; print_endline (handle (a.spin (), b.toss ()) with a.toss () k -> k true | a.spin () k -> k 1)",
        "",
        "toss",
    ),
    ("let e = new exception ;; print_endline (1 + raise e ())", "", "raise"),
];

/// What each program of `tests/cases/escape` prints, and the operation that then escapes.
const ESCAPE_CASES: [(&str, &str, &str); 6] = [
    ("ref_in_continuation", "[true]\n", "toss"),
    ("ref_of_inner_function", "[true]\n", "toss"),
    ("runner_reenters", "", "toss"),
    ("stream_reenters", "", "lookup"),
    ("worker_holds_parent", "", "raise"),
    ("wrong_instance_answers", "true\n", "toss"),
];

struct Case {
    text: String,
    output: String,
    escaping: Option<&'static str>,
}

fn cases() -> Vec<Case> {
    let read = |path: PathBuf| fs::read_to_string(path).unwrap();
    let escaping =
        |text, output: &str, name| Case { text, output: output.into(), escaping: Some(name) };
    let mut cases = Vec::from(
        ESCAPING.map(|(text, output, name)| escaping(COIN.to_owned() + text, output, name)),
    );
    cases.extend(ESCAPE_CASES.map(|(file, output, name)| {
        escaping(read(format!("../tests/cases/escape/{file}.eff").into()), output, name)
    }));
    for entry in fs::read_dir("../tests/cases/safe").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "out") {
            cases.push(Case {
                text: read(path.with_extension("eff")),
                output: read(path),
                escaping: None,
            });
        }
    }
    cases
}

fn expansion(text: &str, optimize: bool) -> String {
    limits::on_large_stack(|| {
        let checked = check_skeletons("case.eff", text, &NoFiles);
        let program = checked.program.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
        let compiled = backend::compile(&program, &checked.sources, &[], &Options { optimize });
        let mut rust = RustTokens::new(quote!(crate::eff), None, Vec::new());
        rust.adopt_files(&checked.sources);
        boundary::expression(&compiled.unwrap(), &rust).to_string()
    })
}

/// Builds a program that runs the expansion whose number it is given.
fn build(expansions: &[String], profile: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("unchecked");
    let runtime = Path::new("../eff-runtime").canonicalize().unwrap();
    let manifest = format!(
        "[package]\nname = \"unchecked\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n\
         [dependencies]\neff-runtime = {{ path = {runtime:?} }}\n"
    );
    let mut main = String::from(
        "mod eff { pub mod __private { pub use eff_runtime::compiled as runtime; } }
        fn main() { match std::env::args().nth(1).unwrap().parse().unwrap() {",
    );
    for (number, expansion) in expansions.iter().enumerate() {
        writeln!(main, "{number} => {{ let _ = {expansion}; }}").unwrap();
    }
    fs::create_dir_all(directory.join("src")).unwrap();
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::write(directory.join("src/main.rs"), format!("#![allow(warnings)] {main} _ => {{}} }} }}"))
        .unwrap();
    fs::copy("../Cargo.lock", directory.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--offline", "--quiet", "--target-dir=target", "--profile", profile]);
    assert!(cargo.current_dir(&directory).status().unwrap().success());
    directory.join("target").join(profile.replace("dev", "debug")).join("unchecked")
}

#[test]
fn an_operation_finds_its_own_handler_or_panics_with_its_name() {
    let cases = cases();
    let trials: Vec<_> = cases.iter().flat_map(|case| [(case, true), (case, false)]).collect();
    let expansions: Vec<_> =
        trials.iter().map(|(case, optimize)| expansion(&case.text, *optimize)).collect();
    for profile in ["dev", "release"] {
        let program = build(&expansions, profile);
        for (number, (case, optimize)) in trials.iter().enumerate() {
            let run = Command::new(&program).arg(number.to_string()).output().unwrap();
            let errors = String::from_utf8_lossy(&run.stderr);
            let context = format!("{profile}, optimize({optimize}):\n{}\n{errors}", case.text);
            assert_eq!(String::from_utf8_lossy(&run.stdout), case.output, "{context}");
            let escaped = errors
                .split_once("unhandled operation `")
                .and_then(|(_, rest)| rest.split_once("` at case.eff:"));
            assert_eq!(escaped.map(|(name, _)| name), case.escaping, "{context}");
            assert_eq!(
                run.status.code(),
                Some(if case.escaping.is_some() { 101 } else { 0 }),
                "{context}"
            );
        }
    }
}
