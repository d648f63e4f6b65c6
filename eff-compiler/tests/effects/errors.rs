//! The whole message of each kind of error. `cargo insta review` shows a change.

use crate::support::{
    REFUSED, accept, check, derive, entries, render, run, snapshot, transcript, with_preamble,
};

#[test]
fn refused() {
    for program in entries(REFUSED) {
        assert!(check(&with_preamble(program)).program.is_none(), "{program}");
    }
    snapshot!(transcript(REFUSED, render));
}

#[test]
fn the_handler_that_a_help_shows_mends_the_program() {
    let mut mended = 0;
    for program in entries(REFUSED) {
        let checked = check(&with_preamble(program));
        let [error] = &checked.diagnostics[..] else { continue };
        let help = error.help.as_deref().expect("each error has a help");
        if !help.starts_with("put a") && !help.starts_with("handle each") {
            continue;
        }
        let handler = help.split('`').nth(1).expect("the help shows a handler");
        let handler = handler.replace("INITIAL", "0").replace("RESULT", "()");
        let (before, last) = program.rsplit_once(";;").unwrap_or(("()", program));
        accept(&with_preamble(&format!(
            "{before};;\n{}",
            handler.replace("...", &format!("({last})"))
        )));
        mended += 1;
    }
    assert!(mended >= 12, "only {mended} helps were followed");
}

/// After `==>` in each entry comes the program as its help says to rewrite it.
#[test]
fn leaking() {
    let mut said = String::new();
    for entry in entries(include_str!("programs/leaking.txt")) {
        let (refused, rewritten) = entry.split_once("\n==>\n").expect("an entry has a rewrite");
        said += &transcript(refused, render);
        assert!(check(&with_preamble(refused)).program.is_none(), "{refused}");
        derive(&with_preamble(rewritten));
        assert_eq!(run(&with_preamble(rewritten)), Ok(()), "{rewritten}");
    }
    snapshot!(said);
}
