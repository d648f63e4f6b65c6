//! Generated programs, through the semantics and through rustc.

use std::path::Path;

use eff_compiler::{NoFiles, check_text};
use eff_semantics::compare::{Plan, Verdict, Workshop, through_rustc, through_semantics};
use eff_semantics::evaluate::{World, run};
use eff_semantics::generate::{Choices, Feature, core, scopes, shrink, surface};
use eff_semantics::terms::{Notation, Printer};
use eff_semantics::translate::{Succ, translate};

#[test]
fn the_theorems_hold_and_inference_is_sound_and_complete() {
    let [core, whole] = through_semantics(0..10_000).unwrap_or_else(|found| panic!("{found}"));
    println!("Core Eff: {core}\nThe whole language: {whole}");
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
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages/generated");
    let workshop = Workshop::new(&directory, &root).unwrap();
    let plan = Plan { seed: 0, count: 300, plain: true, shrinks: Plan::SHRINKS };
    let result = through_rustc(plan, &workshop).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(result.unwrap_or_else(|found| panic!("{found}")).programs, 300);
}

#[test]
fn clean_up_runs_once_on_each_way_out_and_from_the_inside() {
    let mut entered = 0;
    for seed in 0..200 {
        let source = scopes::generate(&mut Choices::random(seed, 8.0));
        let program = check_text("scopes.eff", &source, &NoFiles).program.expect(&source);
        let program = translate(&program, Succ::Function).unwrap();
        let mut output = String::new();
        let stop = run(&program, false, &mut World::new(&program.signature, &mut output));
        assert_eq!(stop, Ok(()), "{source}");
        entered += scopes::check(&output).unwrap_or_else(|line| panic!("{line}\n{source}"));
    }
    assert!(entered > 500, "{entered}");
    for wrong in ["+1/0", "+1/0\n-1\n-1", "+1/0\n+2/1\n-1\n-2"] {
        assert!(scopes::check(wrong).is_err(), "{wrong}");
    }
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

#[test]
fn a_printed_type_without_variables_is_valid_as_an_annotation() {
    let mut monomorphic = 0;
    for seed in 0..500 {
        let core = core::generate(&mut Choices::random(seed, 6.0));
        let printer = || Printer::new(&core.signature, Notation::Annotated);
        let (declarations, term) = (printer().declarations(), printer().print(&core.term));
        let checked =
            check_text("plain.eff", &format!("{declarations}let main () = {term}"), &NoFiles);
        let Some(program) = &checked.program else { continue };
        let ty = checked.effects.signatures(program, &checked.sources).pop().unwrap().ty;
        if !ty.contains('\'') {
            monomorphic += 1;
            let source = format!("{declarations}let main = ((fun () -> {term}) : {ty})");
            assert!(check_text("annotated.eff", &source, &NoFiles).program.is_some(), "{source}");
        }
    }
    assert!(monomorphic > 400, "{monomorphic}");
}
