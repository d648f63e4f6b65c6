//! A backtracking parser in direct style: no combinators, and no threading of the input.
//!
//! The input is state, and its handler is inside the one that backtracks. So an alternative that
//! fails gives back what it has read.

use eff::eff;

/// The value of a sum of products, such as `2 * (3 + 4)`.
fn evaluate(text: &str) -> Option<i64> {
    eff! {
        type search = effect
            operation branch : unit -> bool
            operation fail : unit -> empty
        end
        instance parse : search
        instance input : char list ref

        let fail () = absurd (parse.fail ())
        let either first second = if parse.branch () then first () else second ()

        let first_success = handler
            | val x -> Some x
            | parse.fail () _ -> None
            | parse.branch () k -> (match k true with None -> k false | found -> found)

        let next () = match !input with
            | [] -> fail ()
            | c :: rest -> input := rest; c
        let rec expect wanted =
            let c = next () in
            if c = ' ' then expect wanted else if c <> wanted then fail ()
        let digit () = match Char.to_digit (next ()) with Some d -> d | None -> fail ()
        let rec digits n = either (fun () -> digits (10 * n + digit ())) (fun () -> n)

        // `item`, any number of times, with `sign` in between.
        let chain item sign combine =
            let rec more left =
                either (fun () -> expect sign; more (combine left (item ()))) (fun () -> left)
            in
            more (item ())

        let rec sum () = chain product '+' (+)
        and product () = chain atom '*' (fun a b -> a * b)
        and atom () = match !input with
            | ' ' :: rest -> input := rest; atom ()
            | _ ->
                either
                    (fun () -> digits (digit ()))
                    (fun () -> expect '('; let inner = sum () in expect ')'; inner)
        ;;
        with first_success handle
        with state input (chars (trim $text)) handle
            let value = sum () in
            if is_empty !input then value else fail ()
    }
}

fn main() {
    for text in ["1 + 2 * 3", "(1 + 2) * 30", "1 +", "2 * (3"] {
        match evaluate(text) {
            Some(value) => println!("{text} = {value}"),
            None => println!("{text} does not parse"),
        }
    }
}

#[test]
fn follows_precedence_and_brackets() {
    assert_eq!(evaluate("1 + 2 * 3"), Some(7));
    assert_eq!(evaluate(" ( 1+2 ) * 30 "), Some(90));
}

#[test]
fn refuses_anything_else() {
    for text in ["", "1 +", "2 * (3", "1 2", "x"] {
        assert_eq!(evaluate(text), None, "{text}");
    }
}
