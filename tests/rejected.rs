//! The cases that must not compile, through the macro, in a crate that Cargo builds.

#[path = "support/scratch.rs"]
mod scratch;

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What `cargo check` complains of.
fn complaints(directory: &Path) -> String {
    String::from_utf8(scratch::cargo("check", directory).stderr).unwrap()
}

/// Each case whose first line is `(* error: WORDS *)`, with those words.
fn cases() -> Vec<(PathBuf, String)> {
    let folders =
        ["escape", "paper", "reject"].map(|name| Path::new(ROOT).join("tests/cases").join(name));
    let files = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    let case = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let (words, _) = text.strip_prefix("(* error:")?.split_once("*)")?;
        Some((path, words.to_lowercase()))
    };
    files.filter_map(|file| case(file.unwrap().path())).collect()
}

/// An error without the positions and the source that it quotes.
fn own_text(error: &str) -> String {
    let quotes = |line: &&str| {
        let after_number = line.trim_start().trim_start_matches(char::is_numeric).trim_start();
        after_number.starts_with('|') || after_number.starts_with("-->")
    };
    let words = error.lines().filter(|line| !quotes(line)).flat_map(str::split_whitespace);
    words.filter(|word| !word.contains(".eff:")).collect::<Vec<_>>().join(" ").to_lowercase()
}

#[test]
fn each_case_gets_an_error_with_its_words() {
    let cases = cases();
    assert!(cases.len() >= 25);
    let calls = cases.iter().map(|(path, _)| format!("renamed::eff! {{ #use {path:?} }};\n"));
    let main = format!("fn main() {{\n{}}}", calls.collect::<String>());
    let said = complaints(&scratch::new("cases", &main));
    for ((path, words), line) in cases.iter().zip(2..) {
        let place = format!("--> src/main.rs:{line}:");
        let errors =
            said.split("\n\n").filter(|each| each.starts_with("error") && each.contains(&place));
        let text: String = errors.map(own_text).collect();
        for word in words.split_whitespace() {
            assert!(text.contains(word), "no `{word}` in the errors of {path:?}:\n{said}");
        }
    }
}

#[test]
fn editing_a_file_rebuilds_the_crate() {
    let directory = scratch::new("edited", r#"fn main() { renamed::eff! { #use "outer.eff" }; }"#);
    fs::write(directory.join("outer.eff"), r#"#use "inner.eff""#).unwrap();
    fs::write(directory.join("inner.eff"), "1").unwrap();
    assert_eq!(complaints(&directory), "");
    fs::write(directory.join("inner.eff"), "nowhere").unwrap();
    assert!(complaints(&directory).contains("unknown name `nowhere`"));
}
