//! The verdicts, held against what the programs do when they run.

use eff_semantics::evaluate::Stop;

use crate::support::{ACCEPTED, ESCAPING, accept, check, derive, entries, run, with_preamble};

#[test]
fn a_program_that_lets_an_operation_escape_is_refused() {
    for program in entries(ESCAPING) {
        let text = with_preamble(program);
        let outcome = run(&text);
        assert!(matches!(outcome, Err(Stop::Unhandled(_))), "{program}\nends with {outcome:?}");
        assert!(check(&text).program.is_none(), "{program}");
    }
}

#[test]
fn idiomatic_programs_are_accepted_and_run() {
    for program in entries(ACCEPTED) {
        let text = with_preamble(program);
        derive(&text);
        assert_eq!(run(&text), Ok(()), "{program}");
    }
}

#[test]
fn a_law_may_have_any_dirt_but_its_annotations_hold() {
    let law = |left: &str| {
        with_preamble(&format!(
            "law same (c : bool ! {{penny}}) (r : coin) : {left} ~ dime#toss ()"
        ))
    };
    accept(&law("c && r#toss ()"));
    accept(&law("(with heads penny handle with heads r handle c && r#toss () : bool ! {})"));
    assert!(check(&law("(c : bool ! {})")).program.is_none());
    assert!(check(&law("(r#toss () : bool ! {penny})")).program.is_none());
}
