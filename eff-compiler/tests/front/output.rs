//! The same input expands to the same bytes.

use std::path::Path;

use eff_compiler::{NoFiles, expand};

const MODULE: &str = r#"::eff; pub mod m {
    pub type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
    type file = rust { std::fs::File }
    instance a : int ref
    instance b : int ref
    let count = ref 0
    pub let size (file : file) : nat = rust { file.metadata().unwrap().len() }
    pub let swap (f : int -> int) : int tree ! {a, b} = a := f !b; Node (Leaf, !a, Leaf)
    pub let next () = incr count; with state a !count handle incr a; to_string (!a, [1.5])
    law zero (n : int) : n * 0 ~ 0
}"#;

#[test]
fn a_module_expands_alike_each_time() {
    // Each parse would give the text another file name.
    let input: proc_macro2::TokenStream = MODULE.parse().unwrap();
    let expansion = || expand(input.clone(), Path::new(""), &NoFiles).to_string();
    let first = expansion();
    assert!(first.contains("SwapCall") && !first.contains("compile_error"), "{first}");
    assert!((0..5).all(|_| expansion() == first));
}
