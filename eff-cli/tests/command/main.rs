//! The `eff` command, run as a user runs it.

mod cases;
mod expand;
mod laws;
mod run;
mod trace;
mod usage;
mod warnings;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Debug, PartialEq)]
struct Output {
    status: i32,
    stdout: String,
    stderr: String,
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Runs `eff` in the root of the repository.
fn eff(arguments: &[&str]) -> Output {
    eff_in(&root(), arguments, "")
}

/// Runs `eff` on `source`, as the file `name`, with `input` on standard input.
fn eff_on(arguments: &[&str], name: &str, source: &str, input: &str) -> Output {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command");
    std::fs::create_dir_all(&directory).unwrap();
    std::fs::write(directory.join(name), source).unwrap();
    eff_in(&directory, &[arguments, &[name]].concat(), input)
}

fn eff_in(directory: &Path, arguments: &[&str], input: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_eff"))
        .args(arguments)
        .current_dir(directory)
        .env_remove("CLICOLOR_FORCE")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}
