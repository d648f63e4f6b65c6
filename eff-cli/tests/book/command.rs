//! Runs snippets through the `eff` command.

use std::fs;
use std::io::{self, Read};
use std::process::{Command, Stdio};

use crate::page::Expect;
use crate::{Outcome, root, scratch};

pub fn run(program: &str) -> Outcome {
    let (ran, text) = eff(&["run", "main.eff"], Some(program));
    let ended = match ran {
        true => Expect::Success,
        false if eff(&["check", "main.eff"], Some(program)).0 => Expect::Panic,
        false => Expect::Refusal,
    };
    Outcome { ended, text }
}

/// The session with the same commands, and what they print now.
pub fn replay(session: &str, program: Option<&str>) -> String {
    let mut replayed = String::new();
    for line in session.lines().filter(|line| line.starts_with("$ ")) {
        let arguments = line.strip_prefix("$ eff").unwrap_or_else(|| panic!("cannot run `{line}`"));
        let (_, text) = eff(&arguments.split_whitespace().collect::<Vec<_>>(), program);
        replayed += &format!("{line}\n{}\n", text.trim_end());
    }
    replayed
}

/// A file that the arguments name is one of the repository's, or else it holds `program`.
fn eff(arguments: &[&str], program: Option<&str>) -> (bool, String) {
    let mut directory = root().to_owned();
    if let Some(file) = arguments.iter().find(|argument| argument.ends_with(".eff"))
        && !directory.join(file).exists()
    {
        directory = scratch().join("command");
        fs::create_dir_all(&directory).unwrap();
        fs::write(directory.join(file), program.expect("no program to run")).unwrap();
    }
    // One pipe keeps the two streams in the order in which a terminal shows them.
    let (mut reader, writer) = io::pipe().unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_eff"))
        .args(arguments)
        .current_dir(directory)
        .env("NO_COLOR", "1")
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    (child.wait().unwrap().success(), text)
}
