//! Crates under the target folder that depend on this one under the name `renamed`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Writes a crate, and gives its directory.
pub fn new(name: &str, main: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages").join(name);
    let manifest = format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n\
         [dependencies]\nrenamed = {{ package = \"eff-lang\", path = {ROOT:?} }}\n"
    );
    fs::create_dir_all(directory.join("src")).unwrap();
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    fs::write(directory.join("src/main.rs"), main).unwrap();
    directory
}

pub fn cargo(command: &str, directory: &Path) -> Output {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([command, "--offline", "--quiet", "--color=never", "--target-dir=../target"]);
    cargo.current_dir(directory).output().unwrap()
}
