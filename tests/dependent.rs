//! Crates that depend on this one: in each edition, under every lint, and without `std`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A workspace of generated manifests around the sources in `tests/dependent`.
struct Workspace(PathBuf);

impl Workspace {
    fn new(name: &str) -> Self {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("dependent").join(name);
        let manifest = "[workspace]\nmembers = [\"crates/*\"]\nresolver = \"3\"\n[profile.dev]\ndebug = false\n";
        fs::create_dir_all(&directory).unwrap();
        fs::write(directory.join("Cargo.toml"), manifest).unwrap();
        fs::copy(Path::new(ROOT).join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
        Self(directory)
    }

    /// Adds the package `NAME-EDITION`, whose `target` is made of `tests/dependent/NAME.rs`.
    fn add(&self, name: &str, edition: u32, target: &str, rest: &str) {
        let (directory, sources) = (
            self.0.join(format!("crates/{name}-{edition}")),
            Path::new(ROOT).join("tests/dependent"),
        );
        let source = sources.join(name).with_extension("rs");
        let manifest = format!(
            "[package]\nname = \"{name}-{edition}\"\nedition = \"{edition}\"\n\
             {target}\nname = \"{name}_{edition}\"\npath = {source:?}\n\
             [features]\nbare = []\n[dependencies]\n{rest}\n"
        );
        fs::create_dir_all(&directory).unwrap();
        fs::write(directory.join("Cargo.toml"), manifest).unwrap();
        fs::copy(sources.join("state.eff"), directory.join("state.eff")).unwrap();
    }

    /// What Cargo prints, and as an error if it fails.
    fn cargo(&self, command: &str) -> Result<String, String> {
        // The other tests that run Cargo build the macro there too.
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages/target");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(command.split(' ')).args(["--offline", "--quiet", "--color=never"]);
        let output = cargo.env("CARGO_TARGET_DIR", target).current_dir(&self.0).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() { Ok(text) } else { Err(text) }
    }

    #[track_caller]
    fn passes(&self, command: &str) -> String {
        self.cargo(command).unwrap_or_else(|text| panic!("cargo {command}:\n{text}"))
    }
}

fn eff(name: &str, std: bool) -> String {
    format!("{name} = {{ package = \"eff-lang\", path = {ROOT:?}, default-features = {std} }}\n")
}

fn sibling(name: &str, edition: u32) -> String {
    format!("{name} = {{ package = \"{name}-{edition}\", path = \"../{name}-{edition}\" }}\n")
}

#[test]
fn modules_cross_crates_quietly_in_each_edition() {
    let workspace = Workspace::new("editions");
    for (edition, other) in [(2018, 2024), (2021, 2018), (2024, 2021)] {
        let library = eff("eff", true) + &sibling("library", edition);
        workspace.add("library", edition, "[lib]", &eff("renamed", false));
        workspace.add("stateful", edition, "[lib]", &library);
        workspace.add("user", other, "[[bin]]", &(library + &sibling("stateful", edition)));
    }
    assert_eq!(workspace.passes("clippy"), "");
    assert_eq!(workspace.passes("run --package user-2018"), "");

    assert_eq!(workspace.passes("doc --no-deps --package library-2024"), "");
    let page = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("packages/target/doc/library_2024/shapes/fn.heads.html");
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("Counts heads."), "{page}");
    assert!(page.contains("heads : int -&gt; int ! {penny.toss, penny.move}"), "{page}");
}

#[test]
fn without_the_standard_library() {
    let workspace = Workspace::new("bare");
    workspace.add("library", 2024, "[lib]", &eff("renamed", false));
    workspace.add("needs_std", 2024, "[lib]", &eff("eff", false));
    assert_eq!(workspace.passes("check --package library-2024 --features bare"), "");
    assert!(workspace.passes("test --package library-2024 --lib").contains("1 passed"));

    let errors = workspace.cargo("check --package needs_std-2024").unwrap_err();
    let errors: Vec<_> = errors.lines().filter_map(|line| line.strip_prefix("error: ")).collect();
    let needs = [
        "`#[send]`",
        "state or an effect at the top level of a module",
        "an operation of `std` or `rnd` that no handler takes",
    ];
    assert_eq!(
        errors[..errors.len() - 1],
        needs.map(|need| format!("{need} needs the standard library"))
    );
}

/// Each of these is time in a user's first build: see `cargo bench --bench builds -- clean`.
#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn users_compile_few_other_crates() {
    let workspace = Workspace::new("few");
    workspace.add("library", 2024, "[lib]", &eff("renamed", true));
    let tree = workspace.passes("tree --prefix=none");
    let others = tree.lines().filter(|line| !line.contains(ROOT) && !line.starts_with("library"));
    let names: std::collections::BTreeSet<_> =
        others.filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(
        Vec::from_iter(names).join(" "),
        "autocfg cfg-if corosensei equivalent hashbrown indexmap libc proc-macro2 quote \
         rustc-literal-escaper scopeguard unicode-ident"
    );
}

#[test]
fn a_generator_is_a_stream_with_the_feature() {
    let workspace = Workspace::new("stream");
    let eff = eff("eff", true).replace(" }", ", features = [\"stream\"] }");
    let core = "futures-core = { version = \"0.3\", default-features = false }";
    workspace.add("streaming", 2024, "[[bin]]", &(eff + core));
    assert_eq!(workspace.passes("run"), "");
}
