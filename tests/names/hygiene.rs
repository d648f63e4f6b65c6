//! A macro's names and its caller's are kept apart.

use eff::eff;

#[test]
fn inputs_of_one_name_may_have_two_types() {
    macro_rules! labelled {
        ($($text:tt)*) => {{
            let n = 7i64;
            eff! { string_of_int $n ^ $($text)* }
        }};
    }
    let n = " days";
    assert_eq!(labelled!($n), "7 days");
}

#[test]
fn an_input_is_still_moved_once_and_typed_once() {
    struct Token(i64);
    macro_rules! twice {
        ($($value:tt)*) => {
            eff! {
                type token = rust { Token }
                let read (it : token) : int = rust { it.0 } ;;
                read $($value)* + read $($value)*
            }
        };
    }
    let (token, n) = (Token(4), 5i64);
    assert_eq!(twice!($token), 8);
    assert_eq!(eff! { ignore ($n : int); to_string $n }, "5");
}

#[test]
fn a_block_sees_the_binder_of_its_own_author() {
    macro_rules! both {
        ($binder:ident, $block:expr) => {
            eff! {
                let $binder = 1 in
                let x = 10 in
                ((rust { $block } : int), (rust { x } : int), (rust { x * 100 + $block } : int))
            }
        };
    }
    assert_eq!(both!(x, x), (1, 10, 1001));
}

#[test]
fn no_kind_of_binder_captures_a_rust_variable() {
    macro_rules! around {
        ($block:expr) => {
            eff! {
                effect Ask : int -> int
                let x = 100
                let by_parameter x = x + (rust { $block } : int)
                let by_case = match Some 200 with Some x -> x + rust { $block } | None -> 0
                let by_handler = handle perform (Ask 300) with effect (Ask x) _ -> x + rust { $block } ;;
                (x + rust { $block }, by_parameter 0, by_case, by_handler)
            }
        };
    }
    let x = 1;
    assert_eq!(around!(x), (101, 1, 201, 301));
}

#[test]
fn a_format_string_captures_as_in_rust() {
    macro_rules! shown {
        ($text:expr) => {
            eff! { let x = "inner" in (rust { format!("{x} {}", $text) } : string) }
        };
    }
    let x = "outer";
    assert_eq!(shown!(format_args!("{x}")), "inner outer");
}

#[test]
fn a_macros_local_does_not_capture_its_callers() {
    macro_rules! plus_ten {
        ($binder:ident, $($term:tt)*) => {
            eff! { let $binder = 1 in let x = 10 in x + $($term)* }
        };
    }
    assert_eq!(plus_ten!(x, x), 11);
}

#[test]
fn a_macro_may_offer_its_caller_names() {
    macro_rules! with_library {
        ($($term:tt)*) => {
            eff! { let double n = 2 * n ;; (fun it -> $($term)*) 4 }
        };
    }
    assert_eq!(with_library!(double it), 8);
}

macro_rules! counter {
    ($outer:ident) => {
        pub mod $outer {
            eff::eff! { pub mod counter { let count = ref 0 pub let next () = incr count; !count } }
        }
    };
}

counter!(first);
counter!(second);

#[test]
fn modules_that_are_written_alike_are_two() {
    let counts = eff! { #use first::counter as a #use second::counter as b (a.next (), a.next (), b.next ()) };
    assert_eq!(counts, (1, 2, 1));
}

macro_rules! scaled {
    ($name:ident, $binder:ident, $block:expr) => {
        eff! { mod $name { pub let f ($binder : int) : int = let x = 10 in x * rust { $block } } }
    };
}

scaled!(tenfold, x, x + 1);

#[test]
fn hygiene_travels_with_a_module() {
    assert_eq!((tenfold::f(2), eff! { #use tenfold f 2 }), (30, 30));
}

#[test]
fn a_file_reads_the_variables_of_whoever_names_it() {
    macro_rules! hundreds_and {
        ($($term:tt)*) => {{
            let n = 3;
            eff! { #use "tests/names/hundreds.eff" ;; hundreds + $($term)* }
        }};
    }
    let n = 4;
    assert_eq!(hundreds_and!($n), 304);
}
