//! Large programs. A limit on steps would refuse each of these if its cost grew quadratically.

use crate::support::{accept, check, render, with_preamble};

const SIZE: usize = 3_000;

/// `first`, then `next` with `NEW` and `OLD` for the numbers of each definition and the one before.
fn chain(first: &str, next: &str, last: &str, size: usize) -> String {
    let number = |text: &str, index: usize| {
        text.replace("NEW", &index.to_string()).replace("OLD", &(index - 1).to_string())
    };
    let links: Vec<String> = (1..=size).map(|index| number(next, index)).collect();
    with_preamble(&format!("{first}\n{}\n{}", links.join("\n"), number(last, size)))
}

#[test]
fn a_chain_of_polymorphic_functions() {
    let first = "let f0 g x = with heads penny handle g x";
    accept(&chain(
        first,
        "let fNEW g x = fOLD g (fOLD g x)",
        ";; fNEW (fun _ -> penny#toss ()) true",
        SIZE,
    ));
}

#[test]
fn a_chain_of_annotated_functions() {
    let next = "let fNEW g : bool ! {dime} = with_coin (fun c -> c#toss () && fOLD g)";
    accept(&chain(
        "let f0 g = with_coin g",
        next,
        ";; with heads dime handle fNEW (fun c -> c#toss ())",
        SIZE,
    ));
}

#[test]
fn a_chain_that_doubles_its_instances() {
    let first = "let f0 () = let r = ref 0 in fun () -> incr r";
    let next = "let fNEW () = let a = fOLD () and b = fOLD () in fun () -> a (); b ()";
    accept(&chain(first, next, "let pure () : unit ! {} = fNEW () ()", SIZE / 10));
}

#[test]
fn a_long_body_with_many_instances() {
    let next = "let rNEW = ref !rOLD in let cNEW = new coin in ignore (with heads cNEW handle cNEW#toss ());";
    accept(&chain("let main () : int ! {} = let r0 = ref 0 in", next, "!rNEW", SIZE));
}

#[test]
fn a_long_way_out_has_a_short_error() {
    let checked = check(&chain(
        "let f0 () = penny#toss ()",
        "let fNEW () = fOLD () && fOLD ()",
        ";; fNEW ()",
        SIZE,
    ));
    let said = render(&checked);
    assert!(said.lines().count() < 10 && said.contains("2995 steps are not shown"), "{said}");
}

#[test]
fn hidden_parameters_that_double_are_refused() {
    let checked =
        check(&chain("type t0 = T0 of (unit -> unit)", "type tNEW = TNEW of tOLD * tOLD", "", 40));
    let said = render(&checked);
    assert!(
        said.starts_with(
            "Error: this type is too large: it has over 20000 regions and dirts «t15»"
        ),
        "{said}"
    );
}

#[test]
fn a_program_past_the_limit_on_steps_is_refused() {
    let next = "let rNEW = new coin let fNEW () = rNEW#toss () && fOLD ()";
    let checked = check(&chain("let f0 () = true", next, "", SIZE));
    let said = render(&checked);
    assert!(said.starts_with("Error: inferring regions and dirt takes over"), "{said}");
}
