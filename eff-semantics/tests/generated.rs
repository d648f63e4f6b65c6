//! Generated programs, through the semantics and through rustc.

use std::path::Path;

use eff_semantics::compare::{Verdict, Workshop, through_rustc, through_semantics};
use eff_semantics::generate::{Choices, Feature, shrink, surface};

#[test]
fn the_theorems_hold_and_inference_is_sound_and_complete() {
    let [core, whole] = through_semantics(0..10_000).unwrap_or_else(|found| panic!("{found}"));
    // Agreement says little unless programs finish, mutants go wrong, and every feature turns up.
    for tally in [&core, &whole] {
        assert!(tally.with_verdict(Verdict::Finished) > tally.programs * 3 / 4, "{tally}");
        assert!(tally.with_verdict(Verdict::Escaped) > tally.programs / 100, "{tally}");
    }
    for feature in Feature::ALL {
        assert!(whole.with_feature(*feature) > whole.programs / 100, "{feature:?}\n{whole}");
    }
}

#[test]
fn compiled_programs_print_what_the_reference_prints() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
    let workshop = Workshop::new(&directory, &root).unwrap();
    let result =
        through_rustc(0, 300, &[false, true], &workshop).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(result.unwrap_or_else(|found| panic!("{found}")).programs, 300);
}

#[test]
fn shrinking_keeps_the_fault_and_little_else() {
    let generate = |choices: &mut Choices| {
        let source = surface::generate(choices).source;
        (source.clone(), source)
    };
    let faulty = |source: &String| source.contains("downto");
    let large = (0..).find_map(|seed| {
        let mut choices = Choices::random(seed, 15.0);
        let (source, _) = generate(&mut choices);
        (faulty(&source) && source.len() > 4000).then(|| choices.finish())
    });
    let small = shrink(large.unwrap(), 1, generate, |sources| sources.iter().position(faulty));
    assert!(faulty(&small) && small.len() < 300, "{small}");
}
