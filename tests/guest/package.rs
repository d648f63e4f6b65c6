//! Packages under the target folder that depend on this one.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A library that makes the macro write each kind of code that it can.
pub const EVERY_FORM: &str = include_str!("every_form.rs");

pub struct Package(PathBuf);

impl Package {
    /// `rest` goes on from the manifest's table of dependencies.
    pub fn new(name: &str, rest: &str) -> Self {
        let package = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("guest").join(name));
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n\
             [dependencies]\neff = {{ package = \"eff-lang\", path = {ROOT:?} }}\n{rest}"
        );
        fs::create_dir_all(package.0.join("src")).unwrap();
        package.write("Cargo.toml", &manifest);
        fs::copy(Path::new(ROOT).join("Cargo.lock"), package.0.join("Cargo.lock")).unwrap();
        package
    }

    pub fn write(&self, file: &str, text: &str) -> PathBuf {
        let path = self.0.join(file);
        fs::write(&path, text).unwrap();
        path
    }

    /// Cargo with these arguments. The other tests that run Cargo build the macro in its folder too.
    pub fn cargo(&self, arguments: &str) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments.split(' ')).current_dir(&self.0);
        cargo.env("CARGO_TARGET_DIR", target()).env("CARGO_NET_OFFLINE", "true");
        cargo.env("CARGO_TERM_QUIET", "true").env("CARGO_TERM_COLOR", "never");
        cargo
    }
}

pub fn target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages/target")
}

/// The standard output of a command that must succeed with nothing to complain of.
#[track_caller]
pub fn quietly(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && errors.is_empty(),
        "{command:?}: {}\n{errors}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The files in a folder of this package that have the extension.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} files");
    paths
}
