//! What the parser makes of a text, shown by comparing it with a plainer one.

use eff_compiler::NoFiles;
use eff_compiler::typed::{Literal, Phrase, TermKind};

use crate::support::{accept, inline_errors};

const CONTEXT: &str = "
    type point = {x : int; y : int; cell : int ref}
    let (a, b, c, p, q, r, xs) = (1, 2, 3, true, false, ref 0, [0])
    let f x = x
    let at = {x = 1; y = 2; cell = r};;
";

/// The typed tree without its positions.
fn tree(text: &str) -> String {
    let dump = format!("{:?}", accept(&format!("{CONTEXT}{text}")).phrases);
    dump.split("Span {")
        .map(|piece| piece.split_once('}').map_or(piece, |(_, rest)| rest))
        .collect()
}

#[track_caller]
fn same(pairs: &[(&str, &str)]) {
    for (text, plainer) in pairs {
        assert!(tree(text) == tree(plainer), "`{text}` is not read as `{plainer}`");
    }
}

#[test]
fn the_comparison_sees_grouping() {
    assert_ne!(tree("a - b - c"), tree("a - (b - c)"));
}

#[test]
fn precedence_and_associativity() {
    same(&[
        ("a - b - c", "(a - b) - c"),
        ("a + b * c mod 2", "a + ((b * c) mod 2)"),
        ("a * b ** c ** a", "a * (b ** (c ** a))"),
        ("- a ** b", "(- a) ** b"),
        ("- f a", "- (f a)"),
        ("a -1", "a - 1"),
        ("a + b :: c :: xs @ xs @ xs", "((a + b) :: (c :: xs)) @ (xs @ xs)"),
        ("xs @ xs = xs = p", "((xs @ xs) = xs) = p"),
        ("p || q && a < b || p", "p || ((q && (a < b)) || p)"),
        ("p or q & p", "p || q && p"),
        ("r := a + b, c", "(r := (a + b)), c"),
        ("if p then a, b else b, c", "if p then (a, b) else (b, c)"),
        ("if p then r := a; b", "(if p then (r := a)); b"),
        ("if p then f (); a else b; c", "(if p then (f (); a) else b); c"),
        ("if p then if q then a; b else c else a", "if p then (if q then (a; b) else c) else a"),
        ("if p then f (); if q then a; b else c", "(if p then f ()); (if q then (a; b) else c)"),
        ("if p then (if q then a; () else ())", "if p then (if q then (a; ()) else ()) else ()"),
        (
            "if p then let x = a in if q then (); x else b",
            "if p then (let x = a in (if q then ()); x) else b",
        ),
        ("function 1, 2 | 3, 4 as z -> z", "function ((1, 2) | (3, 4)) as z -> z"),
        ("function (1 | 2, 3 | 4) -> a", "function ((1 | 2), (3 | 4)) -> a"),
        ("function Some _ | None when p -> a", "function ((Some _) | None) when (p) -> a"),
        ("{f at with x = a; y = b}", "{(f at) with x = (a); y = (b);}"),
        ("if p then if q then () else ()", "if p then (if q then () else ())"),
        ("f !r + !at.cell", "(f (!r)) + (!(at.cell))"),
        ("f r#lookup ()", "(f (r#lookup) ())"),
        ("Some a :: []", "(Some a) :: []"),
        ("a + let b = c in b + b; a", "a + (let b = c in (b + b); a)"),
        ("a + if p then b else c + a", "a + (if p then b else (c + a))"),
        ("fun x -> x; x, x", "fun x -> (x; (x, x))"),
        ("let (+++) a b = a in a +++ b * c +++ a", "let (+++) a b = a in (a +++ (b * c)) +++ a"),
        ("function x :: _, Some y as z -> 1", "function (((x :: _), (Some y)) as z) -> 1"),
    ]);
}

#[test]
fn types_group_as_stated() {
    same(&[
        ("fun (g : int -> int -> int ! {}) -> g", "fun (g : int -> ((int -> (int ! {})))) -> g"),
        ("fun (g : int * int list -> int) -> g", "fun (g : (int * (int list)) -> int) -> g"),
        ("fun (g : int ref^{r} list) -> g", "fun (g : ((int ref)^{r}) list) -> g"),
        ("(1 : int ! {r})", "(1 : int ! {r#lookup, r.update})"),
    ]);
}

#[test]
fn sugar() {
    same(&[
        ("val f a", "f a"),
        ("begin a end, begin end", "a, ()"),
        ("(a; b;)", "a; b"),
        ("[a; b;]", "[a; b]"),
        ("r.lookup", "r #lookup"),
        ("fun x y -> x", "fun x -> function y -> x"),
        ("let g x : int = x in g", "let g = fun x -> (x : int) in g"),
        ("function [x; y] -> x", "function x :: y :: [] -> x"),
        ("fun {x; _} -> x", "fun {x = x} -> x"),
        ("handler x -> x", "handler | val x -> x"),
        ("(*) (* a (* nested *) comment *)", "( * )"),
        ("0x10, 0b11, 0o7, 1_000, 1., 1e-1", "16, 3, 7, 1000, 1.0, 0.1"),
    ]);
}

#[test]
fn escapes_of_both_languages() {
    let program = accept("\"\\n\\t\\\\\\\"\\065\\x41\\u{e9}\\0 a\\\n   b\"");
    let [Phrase::Term(term)] = &program.phrases[..] else { panic!("expected one term") };
    let TermKind::Literal(literal) = &term.kind else { panic!("expected a literal") };
    assert_eq!(*literal, Literal::String("\n\t\\\"AAé\0 ab".into()));
}

#[test]
fn contextual_keywords_are_names_elsewhere() {
    accept(
        "let f instance law pub perform rust succ check = instance law (pub, perform, rust, succ)
         let g law x = (law x : int)
         let self' fn = fn
         type file = effect operation use : string -> unit end
         let h file = file#use \"text\"
         instance i : int ref instance j : int ref
         law twice (x : int) (c : int ! {i}) : c; x ~ c + x
         effect Tick : int effect Tock : int",
    );
}

#[test]
fn rust_tokens_regroup_into_eff_tokens() {
    for text in [
        "let r = ref 1.0;; r:=!r+.2.0*.r#lookup (); r #update 1.; r.update (-.1e3);;",
        "let r = ref 1 ; ; r : = 2;;; 1.0 + . 2.0",
        "(fun (p:'a*'b)->p) (1+$x, 2*$r#type)",
        "(*) 1 2 ** 3",
        "let (>>=) x f = f x;; 1 >>= id",
        "let fn self = self;; fn r#\"raw \"text\"\"#",
        "/// A comment.\n let x = /** Another. */ 1",
        "#[send] pub(crate) mod m { /// Exported.\n pub let one = 1 }",
    ] {
        assert_eq!(inline_errors(text, &NoFiles), "", "{text}");
    }
}
