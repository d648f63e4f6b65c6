//! Each program in `tests/cases/host` prints its `.out` file, optimised by rustc or not.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use crate::package::{Package, files, quietly, target};

/// The release profile, but for the macro, which would take long to build again.
const OPTIMIZED: &str = " --config profile.dev.opt-level=3 --config profile.dev.debug-assertions=false \
    --config profile.dev.build-override.debug-assertions=true";

#[test]
fn in_debug_and_release() {
    let cases = files("tests/cases/host", "rs");
    let mut manifest = String::from("corosensei = \"0.3\"\nstacker = \"0.1\"\n");
    for case in &cases {
        writeln!(manifest, "[[bin]]\nname = {:?}\npath = {case:?}", case.file_stem().unwrap())
            .unwrap();
    }
    let package = Package::new("cases", &manifest);
    for profile in ["", OPTIMIZED] {
        quietly(&mut package.cargo(&format!("build{profile}")));
        for case in &cases {
            let program = target().join("debug").join(case.file_stem().unwrap());
            let expected = fs::read_to_string(case.with_extension("out")).unwrap();
            assert_eq!(quietly(&mut Command::new(program)), expected, "{case:?}{profile}");
        }
    }
}
