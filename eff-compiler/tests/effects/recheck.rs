//! The second checker, on derivations that are wrong. Those that are right go through it wherever
//! a test accepts a program.

use eff_compiler::effects::derivation::{Block, Derivation, Origin, Rule};
use eff_compiler::effects::derive;
use eff_compiler::{NoFiles, check_skeletons};
use eff_semantics::recheck::{Flaw, validate};

use crate::support::{ACCEPTED, ESCAPING, entries, with_preamble};

fn derivation(program: &str) -> Derivation {
    let checked = check_skeletons("main.eff", &with_preamble(program), &NoFiles);
    derive(&checked.program.unwrap()).unwrap()
}

#[test]
fn no_derivation_of_an_escape_is_valid() {
    for program in entries(ESCAPING) {
        let flaw = validate(&derivation(program));
        assert!(matches!(flaw, Err(Flaw::NotIncluded(_, None))), "{program}\n{flaw:?}");
    }
}

/// Each set is the least that the rules allow, so few members can be spared.
#[test]
fn a_member_that_is_left_out_is_missed() {
    let (mut tried, mut missed) = (0, 0);
    for program in entries(ACCEPTED).step_by(4) {
        let mut derivation = derivation(program);
        for node in derivation.sets.ids() {
            if let [only] = &derivation.sets[node][..]
                && matches!(only.origin, Origin::Name(_))
            {
                let members = std::mem::take(&mut derivation.sets[node]);
                tried += 1;
                missed += usize::from(validate(&derivation).is_err());
                derivation.sets[node] = members;
            }
        }
    }
    assert!(tried > 200 && missed > tried * 9 / 10, "{missed} of {tried}");
}

/// What a checker would find that took each family for the name of one instance.
fn without_families(mut derivation: Derivation) -> Derivation {
    for member in derivation.sets.rows_mut().flatten() {
        member.rename_origins(&|origin| origin.name().map_or(origin, Origin::Name));
    }
    derivation
}

#[test]
fn a_name_stays_in_its_scope() {
    let flaw = validate(&without_families(derivation("map (fun _ -> new coin) [1; 2]")));
    assert!(matches!(flaw, Err(Flaw::OutOfScope(Origin::Name(_), _))), "{flaw:?}");
}

#[test]
fn a_name_is_not_known_before_a_call_that_precedes_its_new() {
    let program = |between: &str| {
        format!("for _ = 1 to 2 do let last = ref None in {between}; last := Some (new coin) done")
    };
    assert_eq!(validate(&without_families(derivation(&program("()")))).map_err(drop), Ok(()));
    let flaw = validate(&without_families(derivation(&program("print 1"))));
    assert!(matches!(flaw, Err(Flaw::NotFresh(_))), "{flaw:?}");
}

#[test]
fn a_name_is_spent_once() {
    let mut derivation = derivation("new coin");
    let Block { rules, .. } = &mut derivation.program;
    let new = rules.iter().rfind(|rule| matches!(rule, Rule::New { .. })).unwrap().clone();
    rules.push(new);
    assert!(matches!(validate(&derivation), Err(Flaw::NotFresh(_))));
}
