//! Large programs. A limit on steps would refuse each of these if its cost grew quadratically.

use eff_compiler::limits::EFFECT_DEPTH;

use crate::support::{accept, check, render, with_preamble};

const SIZE: usize = 2_000;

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
fn a_chain_that_doubles_the_instances_that_a_callback_is_given() {
    let (first, next) = ("let f0 g = with_coin g", "let fNEW g = fOLD g && fOLD g");
    accept(&chain(first, next, ";; fNEW (fun c -> c#toss ())", SIZE / 2));
}

#[test]
fn a_chain_that_is_inferred_again_for_a_type_with_dirt() {
    let use_it = ";; with heads penny handle fNEW penny#toss ()";
    accept(&chain("let f0 x = x", "let fNEW x = fOLD x", use_it, EFFECT_DEPTH - 10));
    let said = render(&check(&chain("let f0 x = x", "let fNEW x = fOLD x", use_it, EFFECT_DEPTH)));
    assert!(said.starts_with("Error: inferring regions and dirt"), "{said}");
}

#[test]
fn a_long_body_with_many_instances() {
    let next = "let rNEW = ref !rOLD in let cNEW = new coin in ignore (with heads cNEW handle cNEW#toss ());";
    accept(&chain("let main () : int ! {} = let r0 = ref 0 in", next, "!rNEW", SIZE));
}

#[test]
fn layers_of_functions_over_many_instances() {
    let coins: String = (0..100).map(|index| format!("let c{index} = new coin\n")).collect();
    let tosses: Vec<String> = (0..100).map(|index| format!("c{index}#toss ()")).collect();
    let first = format!("{coins}let f0 () = [{}]", tosses.join("; "));
    let handlers: String = (1..100).map(|index| format!("with heads c{index} handle ")).collect();
    let next = "let fNEW () = fOLD () @ fOLD () @ fOLD ()";
    let said = render(&check(&chain(&first, next, &format!(";; {handlers} fNEW ()"), SIZE)));
    assert!(
        said.starts_with("Error: unhandled operation `c0#toss`")
            && said.matches("Error").count() == 1,
        "{said}"
    );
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
    assert!(said.lines().count() < 10 && said.contains("1995 steps are not shown"), "{said}");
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
fn a_large_group_of_functions_that_pass_a_callback_on() {
    accept(&chain("let rec f0 g x = g x", "and fNEW g x = fOLD g x", "", SIZE));
}

#[test]
fn a_program_past_the_limit_on_steps_is_refused() {
    let checked = check(&chain("let rec f0 r = !r", "and fNEW r = fOLD r", "", SIZE));
    let said = render(&checked);
    assert!(said.starts_with("Error: inferring regions and dirt takes over"), "{said}");
}
