//! Operators that come from `quote!`, whose tokens have no positions.

use std::path::Path;

use eff_compiler::{NoFiles, expand};
use proc_macro2::TokenStream;
use quote::quote;

/// The tokens compile to what the text does.
#[track_caller]
fn same(tokens: TokenStream, text: &str) {
    let [quoted, written] = [tokens, text.parse().unwrap()].map(|phrases| {
        let code = expand(quote!(eff; #phrases), Path::new(""), &NoFiles).to_string();
        // Between quotes stand the positions at which it may panic.
        code.split('"').step_by(2).collect::<String>()
    });
    assert!(!written.contains("compile_error"), "{written}");
    assert_eq!(quoted, written, "{text}");
}

#[test]
fn the_preludes_operators() {
    same(quote!(1 <> 2), "1 <> 2");
    same(quote!(1 |> abs |> pred), "1 |> abs |> pred");
    same(quote!(abs @@ 2 ** 3), "abs @@ 2 ** 3");
    same(quote!(fold_left (<>) true [(~-) 1 <> 2]), "fold_left (<>) true [(~-) 1 <> 2]");
    same(quote!(1.0 *. -. 2.0 +. 3.0), "1.0 *. -. 2.0 +. 3.0");
}

#[test]
fn signs_stay_with_the_term_after_them() {
    same(quote!(1 <> -2), "1 <> -2");
    same(
        quote!(let r = ref 1 in r := - !r * -2; !r <> !r),
        "let r = ref 1 in r := - !r * -2; !r <> !r",
    );
    same(quote!(let r = ref (ref 1) in 1 + ! !r), "let r = ref (ref 1) in 1 + ! !r");
    same(
        quote!(type t = | A | B ;; match -1 with | -1 -> A | _ -> B),
        "type t = | A | B ;; match -1 with | -1 -> A | _ -> B",
    );
}

#[test]
fn a_programs_own_operators() {
    same(
        quote!(let (<*>) a b = a * b let (|>>) a b = a - b let (+!) a b = a + 2 * b ;; (2 <*> 3 |>> 1) +! 4),
        "let (<*>) a b = a * b let (|>>) a b = a - b let (+!) a b = a + 2 * b ;; (2 <*> 3 |>> 1) +! 4",
    );
}
