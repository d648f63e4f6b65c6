//! Crates under the target folder, and Cargo and rustc run on them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use wait4::Wait4;

pub struct Project(PathBuf);

/// One run of rustc.
pub struct Cost {
    pub seconds: f64,
    pub peak_mib: f64,
    pub errors: Vec<String>,
}

impl Project {
    pub fn new(name: &str, dependency: &str, main: &str) -> Self {
        let project = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("builds").join(name));
        fs::create_dir_all(project.0.join("src")).unwrap();
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
        );
        project.write("Cargo.toml", &manifest);
        project.write("src/main.rs", main);
        project.cargo("update");
        project.cargo("fetch");
        project
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.0.join(file), text).unwrap();
    }

    pub fn cargo(&self, command: &str) {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([command, "--quiet"]).current_dir(&self.0).env_remove("CARGO_TARGET_DIR");
        assert!(cargo.status().unwrap().success());
    }

    /// In seconds.
    pub fn clean_build(&self) -> f64 {
        self.cargo("clean");
        let start = Instant::now();
        self.cargo("build");
        start.elapsed().as_secs_f64()
    }

    /// Runs rustc on a `main` with this body, as far as it must to list the files that it reads:
    /// it expands the macros and resolves names.
    pub fn expand(&self, body: &str) -> Cost {
        self.write("src/expand.rs", &format!("fn main() {{ {body} }}"));
        let log = self.0.join("errors.txt");
        let mut rustc = Command::new("rustc");
        rustc.args(["src/expand.rs", "--edition=2024", "--emit=dep-info", "--error-format=short"]);
        rustc.args(["-Ldependency=target/debug/deps", "--extern"]);
        rustc.arg(format!("eff={}", self.library().display()));
        rustc.current_dir(&self.0).env("CARGO_MANIFEST_DIR", &self.0);
        rustc.stderr(File::create(&log).unwrap());
        let start = Instant::now();
        let usage = rustc.spawn().unwrap().wait4().unwrap();
        let seconds = start.elapsed().as_secs_f64();
        let log = fs::read_to_string(log).unwrap();

        let errors = log.lines().filter_map(|line| Some(line.split_once(": error: ")?.1.into()));
        let errors: Vec<_> = errors.collect();
        assert_eq!(usage.status.code(), Some(i32::from(!errors.is_empty())), "{log}");
        Cost { seconds, peak_mib: usage.rusage.maxrss as f64 / f64::from(1 << 20), errors }
    }

    fn library(&self) -> PathBuf {
        let files = self.0.join("target/debug/deps").read_dir().unwrap();
        let is_library = |path: &PathBuf| {
            let name = path.file_name().unwrap().to_string_lossy();
            name.starts_with("libeff-") && name.ends_with(".rlib")
        };
        let libraries = files.map(|entry| entry.unwrap().path()).filter(is_library);
        libraries.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap()
    }
}
