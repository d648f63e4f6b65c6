//! The search for programs that the checker accepts and in which an operation escapes.

use std::collections::HashSet;

use eff_semantics::search::{self, Ending, Idiom, Judgement, Program, Verdict, is_find};

/// Fails with the first finds among `programs`, shrunk.
fn assert_no_finds(programs: impl Iterator<Item = Program>) {
    let mut seen = HashSet::new();
    let finds: Vec<_> = programs
        .enumerate()
        .filter(|(_, program)| seen.insert(program.source()) && is_find(&program.source()))
        .map(|(number, program)| format!("(* program {number} *)\n{}", program.shrunk(is_find)))
        .take(32)
        .collect();
    assert!(finds.is_empty(), "the checker accepts these:\n{}", finds.join("----\n"));
}

#[test]
fn nothing_escapes_from_an_accepted_random_program() {
    assert_no_finds((0..15_000).map(search::random));
}

#[test]
fn nothing_escapes_from_an_accepted_small_program() {
    assert_no_finds(search::enumerate(1));
}

/// A search says little unless its programs are near the line, on both sides of it.
#[test]
fn many_programs_are_accepted_and_many_escape() {
    let programs = (0..1000).map(search::random);
    let tested: Vec<_> = programs.map(|each| (Verdict::of(&each.source()), each)).collect();
    let percent = |wanted: &dyn Fn(&Verdict, &Program) -> bool| {
        100 * tested.iter().filter(|(verdict, each)| wanted(verdict, each)).count() / tested.len()
    };
    for (verdict, program) in &tested {
        let has_skeleton = matches!(verdict.ending, Ending::Safe | Ending::Escapes);
        assert!(has_skeleton, "{verdict}:\n{}", program.source());
    }
    let accepted = percent(&|verdict, _| verdict.judgement == Judgement::Accepted);
    let escaping = percent(&|verdict, _| verdict.ending == Ending::Escapes);
    assert!(accepted >= 40 && escaping >= 12, "{accepted}% are accepted, and {escaping}% escape");
    for idiom in Idiom::ALL {
        let safe = percent(&|verdict, each| {
            verdict.ending == Ending::Safe && each.idioms.contains(&idiom)
        });
        assert!(safe >= 1, "{safe}% are safe and have {idiom:?}");
    }
}

#[test]
fn shrinking_keeps_an_escape_and_little_else() {
    let escapes = |source: &str| Verdict::of(source).ending == Ending::Escapes;
    let mut programs = (0..).map(search::random);
    let large = programs.find(|each| each.source().len() > 900 && escapes(&each.source())).unwrap();
    let small = large.shrunk(escapes);
    assert!(escapes(&small) && small.len() < large.source().len() / 2, "{small}");
}
