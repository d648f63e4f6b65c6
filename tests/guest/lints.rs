//! Generated code builds in a crate that forbids every lint of rustc and clippy.

use std::fmt::Write;

use crate::package::{EVERY_FORM, Package, files, quietly};

/// These object to the interface that the user asks of a module.
const OF_INTERFACES: [&str; 4] = [
    "clippy::exhaustive_enums",
    "clippy::exhaustive_structs",
    "clippy::impl_trait_in_params",
    "clippy::pub_use",
];

/// The first two would object to the list itself. The last reads no code, and needs the packages of
/// every platform, which a build does not download.
const UNSETTABLE: [&str; 3] =
    ["linker_messages", "unknown_lints", "clippy::multiple_crate_versions"];

/// The lints that `-W help` lists. It has a table of them for each tool, and one of their groups.
fn lints() -> Vec<String> {
    let help = quietly(std::process::Command::new("clippy-driver").args(["-W", "help"]));
    let rows = help.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let is_lint = |row: &Vec<_>| matches!(row[..], [_, "allow" | "warn" | "deny" | "forbid", ..]);
    rows.filter(is_lint).map(|row| row[0].replace('-', "_")).collect()
}

/// The top of a crate that forbids all lints but these.
fn forbidding(except: &[&str]) -> String {
    let mut lints = lints();
    for known in ["unreachable_code", "warnings", "clippy::unwrap_used"] {
        assert!(lints.iter().any(|lint| lint == known), "{known} is not in {lints:?}");
    }
    lints.retain(|lint| !except.contains(&lint.as_str()) && !UNSETTABLE.contains(&lint.as_str()));
    // Some in the list are unstable, and so unknown.
    let start = "//! A crate.\n#![allow(unknown_lints, reason = \"unstable\")]\n";
    format!("{start}#![forbid({})]\n", lints.join(",\n"))
}

#[test]
fn around_whole_programs() {
    let mut library = forbidding(&[]);
    let folders = ["tests/cases/run", "tests/prelude", "tests/programs", "tests/shapes"];
    for (place, folder) in folders.into_iter().enumerate() {
        writeln!(library, "/// Programs.\n#[inline]\npub fn programs_{place}() {{").unwrap();
        for file in files(folder, "eff") {
            for optimize in [true, false] {
                let program = format!("#![optimize({optimize})] #use {file:?} ;; ()");
                writeln!(library, "eff::eff! {{ {program} }};").unwrap();
            }
        }
        library += "}\n";
    }
    let package = Package::new("lints_programs", "");
    package.write("src/lib.rs", &library);
    quietly(&mut package.cargo("clippy"));
}

#[test]
fn around_every_form() {
    let package = Package::new("lints_forms", "");
    let levels = forbidding(&OF_INTERFACES) + "#![deny(clippy::pub_use)]\n";
    package.write("src/lib.rs", &(levels + EVERY_FORM));
    quietly(&mut package.cargo("clippy --all-targets"));
}
