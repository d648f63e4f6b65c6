//! Building and running many Eff programs as one crate, through the macro.

use std::fmt::Write;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::seeds::FILE;

/// A program that runs for this long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(20);

/// How much of a program's output is read.
const OUTPUT_BYTES: u64 = 1 << 24;

const MAIN: &str = r#"
fn main() {
    std::panic::set_hook(Box::new(|info| eprint!("{}", info.payload_as_str().unwrap_or("?"))));
    PROGRAMS[std::env::args().nth(1).unwrap().parse::<usize>().unwrap()]();
}
"#;

/// A scratch package that depends on `eff-lang`.
pub struct Workshop {
    directory: PathBuf,
}

pub(super) enum Build {
    Done,
    /// The errors of each program. Not all are empty.
    Failed(Vec<String>),
}

/// What a program printed, and its panic message or however else it failed.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub output: String,
    pub failure: Option<String>,
}

impl Workshop {
    /// Sets one up in `directory`, for the `eff-lang` whose workspace is at `root`. It shares a
    /// `target` folder with the packages beside it.
    pub fn new(directory: &Path, root: &Path) -> io::Result<Self> {
        let root = root.canonicalize()?;
        let manifest = format!(
            "[package]\nname = \"generated\"\nedition = \"2024\"\n\n\
             [dependencies]\neff-lang = {{ path = {root:?} }}\n\n\
             [profile.dev]\ndebug = false\nincremental = false\n\n[workspace]\n"
        );
        fs::create_dir_all(directory.join("src"))?;
        fs::write(directory.join("Cargo.toml"), manifest)?;
        fs::copy(root.join("Cargo.lock"), directory.join("Cargo.lock"))?;
        Ok(Self { directory: directory.canonicalize()? })
    }

    /// Compiles each source, with the optimiser or without.
    pub(super) fn build(&self, programs: &[(&str, bool)]) -> io::Result<Build> {
        // Program `n` is on line `n + 1`, which is how errors are told apart.
        let mut main = String::new();
        for (index, (source, optimize)) in programs.iter().enumerate() {
            fs::write(self.directory.join(file(index)), source)?;
            let option = if *optimize { "" } else { "#![optimize(false)] " };
            let _ = writeln!(
                main,
                "fn p{index}() {{ eff::eff! {{ {option}#use {:?} }}; }}",
                file(index)
            );
        }
        let names: Vec<_> = (0..programs.len()).map(|index| format!("p{index}")).collect();
        let _ = write!(main, "const PROGRAMS: &[fn()] = &[{}];\n{MAIN}", names.join(", "));
        fs::write(self.directory.join("src/main.rs"), main)?;

        let build = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args([
                "build",
                "--offline",
                "--quiet",
                "--message-format=short",
                "--target-dir=../target",
            ])
            .current_dir(&self.directory)
            .output()?;
        if build.status.success() {
            return Ok(Build::Done);
        }
        let log = String::from_utf8_lossy(&build.stderr);
        let errors = |index: usize| -> Vec<_> {
            let place = format!("src/main.rs:{}:", index + 1);
            log.lines()
                .filter(|line| line.starts_with(&place) && line.contains(": error"))
                .collect()
        };
        let errors: Vec<_> = (0..programs.len()).map(errors).collect();
        if errors.iter().all(Vec::is_empty) {
            return Err(io::Error::other(format!("the generated crate does not build:\n{log}")));
        }
        Ok(Build::Failed(errors.into_iter().map(|lines| lines.join("\n")).collect()))
    }

    /// Runs the program at `index` of the last build.
    pub(super) fn run(&self, index: usize) -> io::Result<Run> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| self.directory.join(name));
        let mut child = Command::new(self.directory.join("../target/debug/generated"))
            .arg(index.to_string())
            .stdin(Stdio::null())
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?)
            .spawn()?;
        let start = Instant::now();
        while child.try_wait()?.is_none() {
            if start.elapsed() > PATIENCE || fs::metadata(&stdout)?.len() > OUTPUT_BYTES {
                child.kill()?;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        let (status, message) = (child.wait()?, read(&stderr)?);
        // The reference knows the program by another name.
        let failure = match message.rsplit_once(" at ").zip(message.rsplit_once(&file(index))) {
            Some(((what, _), (_, position))) => format!("{what} at {FILE}{position}"),
            None => format!("{message} ({status})"),
        };
        Ok(Run { output: read(&stdout)?, failure: (!status.success()).then_some(failure) })
    }
}

fn file(index: usize) -> String {
    format!("p{index}.eff")
}

fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(OUTPUT_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
