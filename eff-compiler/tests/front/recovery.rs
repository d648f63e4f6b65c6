//! One mistake gives one error, and hides none in the other phrases.

use eff_compiler::NoFiles;
use eff_compiler::diagnostic::Severity;
use eff_compiler::typed::{Ground, Phrase, Program, Skeleton, Term, TermKind};

use crate::support::{programs, render};

/// A phrase for each stage, with the start of its error.
const WITNESSES: [(&str, &str); 3] = [
    ("let witness = 1 + then", "expected a term"),
    ("let _ = (true : unit)", "mismatched types"),
    ("effect Witness : int;; perform Witness", "unhandled operation `Witness`"),
];

/// The cases that are accepted, with their trees.
fn cases() -> Vec<(String, Program)> {
    let all =
        ["run", "paper"].into_iter().flat_map(|name| programs(&format!("tests/cases/{name}")));
    let accepted = |(_, text): (_, String)| {
        let program = eff_compiler::check_text("main.eff", &text, &NoFiles).program?;
        Some((text, program))
    };
    all.filter_map(accepted).collect()
}

/// With `mistake` in the place of `range`, the text has that error and those of the witnesses.
#[track_caller]
fn only_error(text: &str, range: std::ops::Range<usize>, mistake: &str, error: &str) {
    let witnesses = WITNESSES.map(|(phrase, _)| phrase).join(";;\n");
    let text = format!("{}{mistake}{}\n;;\n{witnesses}", &text[..range.start], &text[range.end..]);
    let checked = eff_compiler::check_text("main.eff", &text, &NoFiles);
    let errors = checked.diagnostics.iter().filter(|each| each.severity == Severity::Error);
    let errors: Vec<_> = errors.map(|each| &each.message).collect();
    let expected = [error].into_iter().chain(WITNESSES.map(|(_, error)| error));
    let agrees = errors.len() == 4 && errors.iter().zip(expected).all(|(a, b)| a.starts_with(b));
    assert!(agrees, "{text}\n{}", render(&checked));
}

#[test]
fn a_stray_character_anywhere() {
    let mut tried = 0;
    for (text, _) in cases() {
        let start = text.rfind("*)").map_or(0, |end| end + 2);
        let in_code = |&at: &usize| at >= start && text[start..at].matches('"').count() % 2 == 0;
        for at in text.match_indices(' ').map(|(at, _)| at).filter(in_code) {
            only_error(&text, at..at, " \\ ", "unexpected character");
            tried += 1;
        }
    }
    assert!(tried > 500, "{tried}");
}

#[test]
fn an_unknown_name_for_any_variable() {
    let mut tried = 0;
    for (text, program) in cases() {
        for range in variables(&program, &text) {
            only_error(&text, range, " misspelt ", "unknown name `misspelt`");
            tried += 1;
        }
    }
    assert!(tried > 200, "{tried}");
}

/// Makes the mistake in turn at each place where `length` finds something after `before`.
#[track_caller]
fn everywhere(before: &str, length: impl Fn(&str) -> Option<usize>, mistake: &str, least: usize) {
    let mut tried = 0;
    for (text, _) in cases() {
        let code = text.rfind("*)").unwrap_or(0);
        for (at, _) in text.match_indices(before).filter(|&(at, _)| at >= code) {
            let start = at + before.len();
            let Some(length) = length(&text[start..]) else { continue };
            only_error(&text, start..start + length, mistake, "");
            tried += 1;
        }
    }
    assert!(tried >= least, "{tried}");
}

#[test]
fn an_unknown_operation_in_any_dirt() {
    let lacks = "the type `ref` has no operation `nope`";
    for (phrase, error) in [
        ("let f () : unit ! {i.nope} = ()", lacks),
        ("let f (r : int ref) : unit ! {r.nope} = ()", lacks),
        ("let f r : unit ! {r.nope} = ()", "unknown operation"),
        ("type t = T of (unit -> unit ! {i.nope})", lacks),
        ("law l (c : unit ! {i.nope}) : c ~ c", lacks),
    ] {
        only_error("instance i : int ref ", 21..21, phrase, error);
    }
}

#[test]
fn a_declaration_without_its_name() {
    for (keyword, after) in [("\nlet ", " = "), ("operation ", " : "), ("\ninstance ", " : ")] {
        let name = |rest: &str| rest.find(' ').filter(|&end| rest[end..].starts_with(after));
        everywhere(keyword, name, "", 5);
    }
}

#[test]
fn an_operation_without_its_sign() {
    everywhere("", |rest| rest.starts_with('#').then_some(1), " ", 100);
}

#[test]
fn a_definition_without_its_let() {
    everywhere("\n", |rest| rest.starts_with("let ").then_some(4), "", 50);
}

#[test]
fn what_is_sound_keeps_its_type() {
    let text = "
        instance cell : int ref
        let half = 1 +
        ;;
        let read () = cell#lookup () + half
        let faulty (flag : bool) = let label = \"a\" in (nowhere label, flag + 1)
        let later = (read, faulty true)";
    let checked = eff_compiler::check_text("main.eff", text, &NoFiles);
    assert_eq!(checked.diagnostics.len(), 3, "{}", render(&checked));
    let eff_compiler::Typed { program, set_aside } = checked.partial.unwrap();
    let signatures = checked.effects.signatures(&program, &checked.sources);
    let read = signatures.iter().find(|signature| signature.name == "read").unwrap();
    assert_eq!(read.ty, "unit -> int ! {cell#lookup}");
    assert!(signatures.iter().any(|signature| signature.name == "later"));

    // Inside a phrase with errors too, names are resolved and variables are typed.
    let [Phrase::Let { definition, .. }] = &set_aside[..] else { panic!("{set_aside:?}") };
    let (mut pending, mut uses) = (vec![&definition.bindings[0].term], Vec::new());
    while let Some(term) = pending.pop() {
        if let TermKind::Var(var, _) = term.kind
            && let Skeleton::Ground(ground) = program.skeletons[program.vars[var].skeleton]
        {
            uses.push((program.vars[var].name.as_str(), ground));
        }
        term.for_each_child(&mut |child| pending.push(child));
    }
    assert_eq!(uses, [("flag", Ground::Bool), ("label", Ground::String)]);
}

/// Where the program uses a variable by its name.
fn variables(program: &Program, text: &str) -> Vec<std::ops::Range<usize>> {
    let mut pending: Vec<&Term> = Vec::new();
    for phrase in &program.phrases {
        match phrase {
            Phrase::Let { definition, .. } => {
                pending.extend(definition.bindings.iter().map(|each| &each.term));
            }
            Phrase::Term(term) => pending.push(term),
            Phrase::Law(_) | Phrase::TypeOf(_) => {}
        }
    }
    let mut found = Vec::new();
    while let Some(term) = pending.pop() {
        let range = term.span.start as usize..term.span.end as usize;
        if matches!(term.kind, TermKind::Var(..))
            && !term.span.in_prelude()
            && text[range.clone()].chars().all(|letter| letter.is_lowercase() || letter == '_')
            && !["mod", "perform"].contains(&&text[range.clone()])
        {
            found.push(range);
        }
        term.for_each_child(&mut |child| pending.push(child));
    }
    found
}
