//! Modules and files as Cargo builds them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A directory with a program, and any packages that it depends on.
struct Project(PathBuf);

impl Project {
    fn new(name: &str) -> Self {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("names").join(name);
        if directory.exists() {
            fs::remove_dir_all(&directory).unwrap();
        }
        let project = Self(directory);
        project
            .write("Cargo.lock", &fs::read_to_string(Path::new(ROOT).join("Cargo.lock")).unwrap());
        project
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.0.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// `rest` follows the dependency on this crate.
    fn package(&self, directory: &str, name: &str, rest: &str) {
        let workspace =
            if directory == "." { "[workspace]\n[profile.dev]\ndebug = false" } else { "" };
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n{workspace}\n\
             [dependencies]\neff-lang = {{ path = {ROOT:?} }}\n{rest}\n"
        );
        self.write(&format!("{directory}/Cargo.toml"), &manifest);
    }

    /// What Cargo and the program print, and as an error if either fails.
    fn cargo(&self, command: &str) -> Result<String, String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(command.split(' ')).args(["--offline", "--color=never"]);
        let output = cargo.env("CARGO_TARGET_DIR", target()).current_dir(&self.0).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() { Ok(text) } else { Err(text) }
    }

    #[track_caller]
    fn passes(&self, command: &str) -> String {
        self.cargo(command).unwrap_or_else(|text| panic!("cargo {command}:\n{text}"))
    }
}

/// The other tests that run Cargo build the macro there too.
fn target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages/target")
}

#[test]
fn one_macro_makes_a_module_in_each_of_two_crates() {
    let project = Project::new("identity");
    project.package("maker", "maker", "");
    project.write(
        "maker/src/lib.rs",
        "#[macro_export] macro_rules! limits { ($n:literal) => {
            eff::eff! { pub mod limits { pub let most = $n } }
            eff::eff! { pub mod alike { pub let most () : int = rust { MOST } } }
        } }",
    );
    for (name, most) in [("shop", 10), ("bank", 99)] {
        project.package(&format!("{name}/api"), name, "maker.path = \"../../maker\"");
        let library = format!("const MOST: i64 = {most}; maker::limits!({most});");
        project.write(&format!("{name}/api/src/lib.rs"), &library);
    }
    project.package(".", "identity", "shop.path = \"shop/api\"\nbank.path = \"bank/api\"");
    project.write(
        "src/main.rs",
        "fn main() { print!(\"{:?}\", eff::eff! {
            #use shop::limits as s #use bank::limits as b #use shop::alike as t #use bank::alike as c
            (s.most, b.most, t.most (), c.most ())
        }) }",
    );
    assert_eq!(project.passes("run --quiet"), "(10, 99, 10, 99)");
}

#[test]
fn a_module_is_used_as_its_own_crate_configured_it() {
    let project = Project::new("features");
    project.package("library", "featured", "[features]\nfast = []");
    project.write(
        "library/src/lib.rs",
        "eff::eff! { pub mod m {
            #[cfg(feature = \"fast\")] pub let speed () = 2
            #[cfg(not(feature = \"fast\"))] pub let speed () = 1
        } }",
    );
    project.package(".", "features", "featured = { path = \"library\", features = [\"fast\"] }");
    project.write(
        "src/main.rs",
        "fn main() { print!(\"{}\", eff::eff! { #use featured::m speed () }) }",
    );
    assert_eq!(project.passes("run --quiet"), "2");
}

#[test]
fn another_crate_cannot_use_a_restricted_export() {
    let project = Project::new("restricted");
    project.package("library", "restricting", "");
    project.write(
        "library/src/lib.rs",
        "eff::eff! { pub mod m { pub(crate) let secret = 41 pub let open () = secret + 1 } }",
    );
    project.package(".", "restricted", "restricting.path = \"library\"");
    let run = |term: &str| {
        project.write("src/main.rs", &format!("fn main() {{ print!(\"{{}}\", {term}) }}"));
        project.cargo("run --quiet")
    };
    assert_eq!(run("eff::eff! { #use restricting::m open () }").unwrap(), "42");
    for (term, reason) in [
        ("eff::eff! { #use restricting::m secret }", "`m` shares it only within its own crate"),
        ("restricting::m::secret()", "`secret` is private"),
    ] {
        let error = run(term).unwrap_err();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn every_doc_comment_reaches_rustdoc() {
    let project = Project::new("documented");
    project.package(".", "documented", "");
    project.write(
        "src/lib.rs",
        "eff::eff! { pub mod m {
            pub type shape =
                /// Of a label.
                | Dot
                | /** Of another label. */ Line of int
            pub type point = {
                /// Of a field.
                x : int
            }
            /// Of an effect type.
            type log = effect
                /// Of an operation.
                operation write : string -> unit
            end
            /// Of an instance.
            instance journal : log
            /// Of an effect.
            effect Ask : int
            pub let f () : int ! {Ask, journal} = journal.write \"\"; perform Ask
        } }",
    );
    project.passes("doc --no-deps");
    for (page, comments) in [
        ("enum.Shape", &["Of a label.", "Of another label."][..]),
        ("struct.Point", &["Of a field."]),
        ("trait.JournalHandler", &["Of an effect type.", "Of an operation.", "Of an instance."]),
        ("trait.AskHandler", &["Of an effect."]),
        ("enum.FStep", &["Of an operation.", "Of an effect."]),
    ] {
        let html =
            fs::read_to_string(target().join(format!("doc/documented/m/{page}.html"))).unwrap();
        for comment in comments {
            assert!(html.contains(comment), "{page} lacks {comment:?}");
        }
    }
}

#[test]
fn a_generated_file_and_the_same_program_wherever_it_is_built() {
    let build = |place: &str| {
        let project = Project::new(place);
        project.package(".", "generated", "");
        project.write(
            "build.rs",
            "fn main() {
                let path = std::env::var(\"OUT_DIR\").unwrap() + \"/x.eff\";
                std::fs::write(path, \"pub let share n = 84 / n\").unwrap();
            }",
        );
        project.write(
            "src/main.rs",
            "eff::eff! { pub mod m { #use concat!(env!(\"OUT_DIR\"), \"/x.eff\") } }
            macro_rules! archive { ($text:tt) => { $text } }
            fn main() {
                println!(\"{}\", eff::eff! { #use m share 2 });
                println!(\"{}\", m::__eff_shared::source!([archive]));
            }",
        );
        project.passes("run --quiet")
    };
    // The second line is the module's archive, with its identity and the names of its files.
    let (here, there) = (build("generated"), build("elsewhere/deeper"));
    assert!(here.starts_with("42\n") && here.contains("$OUT_DIR/x.eff"), "{here}");
    assert_eq!(here, there);
}

#[test]
#[cfg(unix)]
fn pointing_a_link_elsewhere_rebuilds() {
    let project = Project::new("links");
    project.package(".", "links", "");
    project.write("one/value.eff", "1");
    project.write("two/value.eff", "2");
    for (used, link, file) in
        [("link.eff", "link.eff", "/value.eff"), ("link/value.eff", "link", "")]
    {
        project.write(
            "src/main.rs",
            &format!("fn main() {{ print!(\"{{}}\", eff::eff! {{ #use {used:?} }}) }}"),
        );
        for (directory, value) in [("one", "1"), ("two", "2")] {
            let link = project.0.join(link);
            std::os::unix::fs::symlink(format!("{directory}{file}"), link.with_extension("new"))
                .unwrap();
            fs::rename(link.with_extension("new"), link).unwrap();
            assert_eq!(project.passes("run --quiet"), value);
        }
    }
    project.write("src/main.rs", "fn main() { eff::eff! { #use \"one/value.eff\" }; }");
    assert!(project.passes("build").contains("Compiling links"));
    assert!(!project.passes("build").contains("Compiling links"));
}
