//! Eff's tokens as rustc and `macro_rules!` deliver them.

use eff::eff;

#[test]
fn adjacent_punctuation() {
    let step = 2i64;
    let sum: f64 = eff! {
        let r = ref 1.5;;
        r:=!r+.2.0*.r#lookup ();
        !r +. float ((fun (p:'a*'b)->fst p) (1+$step*$step, ()))
    };
    assert_eq!(sum, 9.5);
}

#[test]
fn in_the_body_of_a_macro() {
    macro_rules! scaled {
        ($name:ident, $sum:expr, $factor:literal, $ty:ty) => {
            eff! {
                let (|>>) x f = f x
                let $name : $ty ref = ref 0;;
                $name := $sum * $factor;
                float (!$name |>> abs) +. 0.5
            }
        };
    }
    assert_eq!(scaled!(cell, 1 + 2, -4, int), 12.5);
}

#[test]
fn rust_keywords_are_names_and_strings_are_data() {
    assert!(eff! {
        let fn self = self ^ r#"{"}"#;;
        string_codes (fn "\u{e9}\\") = [0xe9; 0x5c; 0x7b; 0x22; 0x7d]
    });
}
