//! Runs `.eff` files through the macro and compares what they print with their `.out` files.

use std::path::Path;
use std::process::Command;
use std::{env, fs, thread};

/// Two tests for each file: with the optimiser and without. A third checks that none is left out.
macro_rules! programs {
    ($folder:ident $directory:literal { $($name:ident $path:literal)* }) => {
        mod $folder {
            $(mod $name {
                #[test]
                fn optimized() {
                    $crate::support::prints($path, || _ = eff::eff! { #![allow(unused_variable, unused_case)] #use $path });
                }

                #[test]
                fn unoptimized() {
                    $crate::support::prints($path, || _ = eff::eff! { #![optimize(false)] #![allow(unused_variable, unused_case)] #use $path });
                }
            })*

            #[test]
            fn every_program_is_listed() {
                $crate::support::lists_all($directory, &[$($path),*]);
            }
        }
    };
}

const CHILD: &str = "EFF_TEST_CHILD";
const MARK: &str = "\n-- the program's output --\n";

/// The test runs itself again in a child process, whose standard output it can read.
pub fn prints(path: &str, program: fn()) {
    if env::var_os(CHILD).is_some() {
        print!("{MARK}");
        thread::Builder::new().stack_size(2 << 20).spawn(program).unwrap().join().unwrap();
        print!("{MARK}");
        return;
    }
    let test = thread::current().name().unwrap().to_owned();
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.args([&test, "--exact", "--nocapture"]).env(CHILD, "").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let expected = fs::read_to_string(Path::new(path).with_extension("out")).unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap().split(MARK).nth(1), Some(&*expected));
}

/// Fails if a program in `directory` has a `.out` file and is not `listed`.
pub fn lists_all(directory: &str, listed: &[&str]) {
    for entry in fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "out") {
            let program = path.with_extension("eff");
            assert!(
                listed.iter().any(|listed| Path::new(listed) == program),
                "{program:?} is not run"
            );
        }
    }
}
