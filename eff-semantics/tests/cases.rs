//! The paper's three semantics on the written cases, which the command runs on the machine alone.

use std::fs;
use std::path::Path;

use eff_compiler::Disk;
use eff_semantics::compare::{Behaviour, agreed_behaviour};
use eff_semantics::translate::{Succ, translate};

#[test]
fn every_semantics_prints_the_recorded_output() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let entries = ["paper", "run", "safe"]
        .into_iter()
        .flat_map(|kind| fs::read_dir(cases.join(kind)).unwrap());
    let mut outputs: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    outputs.retain(|path| path.extension().is_some_and(|extension| extension == "out"));
    assert!(outputs.len() >= 30);
    for path in outputs {
        let checked = eff_compiler::check_file(&path.with_extension("eff"), &Disk);
        let program = translate(&checked.program.unwrap(), Succ::Function).unwrap();
        let expected = Behaviour { output: fs::read_to_string(&path).unwrap(), stop: None };
        assert_eq!(agreed_behaviour(&program, 100_000).unwrap(), (expected, true), "{path:?}");
    }
}
