//! Every program with a recorded result, through `eff run` and `eff check`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{eff, root};

fn programs(directory: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { programs(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "eff")).collect()
}

/// A program prints its `.out` file, or else starts with `(* error: WORDS *)`.
fn holds(directory: &str) {
    let programs = programs(&root().join(directory));
    assert!(!programs.is_empty());
    for path in programs {
        let (source, file) = (fs::read_to_string(&path).unwrap(), path.to_str().unwrap());
        let (run, check) = (eff(&["run", file]), eff(&["check", file]));
        if let Some((words, _)) =
            source.strip_prefix("(* error:").and_then(|rest| rest.split_once("*)"))
        {
            assert_eq!((check.status, check.stdout.as_str()), (1, ""), "{file}");
            assert_eq!(run, check, "{file}");
            let own =
                |line: &&str| ["error", "note", "help"].iter().any(|level| line.starts_with(level));
            let message = check.stderr.lines().filter(own).collect::<String>().to_lowercase();
            for word in words.to_lowercase().split_whitespace() {
                assert!(message.contains(word), "{file} lacks `{word}`:\n{}", check.stderr);
            }
        } else {
            assert_eq!((run.status, check.status), (0, 0), "{file}\n{}", run.stderr);
            assert_eq!(
                run.stdout,
                fs::read_to_string(path.with_extension("out")).unwrap(),
                "{file}"
            );
            assert!(!check.stdout.is_empty(), "{file}");
        }
    }
}

#[test]
fn paper() {
    holds("tests/cases/paper");
}

#[test]
fn data() {
    holds("tests/cases/data");
}

#[test]
fn run() {
    holds("tests/cases/run");
}

#[test]
fn reject() {
    holds("tests/cases/reject");
}

#[test]
fn escape() {
    holds("tests/cases/escape");
}

#[test]
fn safe() {
    holds("tests/cases/safe");
}

#[test]
fn deep() {
    holds("tests/cases/deep");
}

#[test]
fn longer_programs() {
    holds("tests/programs");
}

#[test]
fn forms() {
    holds("tests/forms");
}

#[test]
fn the_prelude() {
    holds("tests/prelude");
}

#[test]
fn names() {
    holds("tests/cases/names");
}
