//! The commonest words of a file: `cargo run --example word_count -- FILE`.

use eff::eff;

fn main() {
    let path = std::env::args().nth(1).unwrap_or_else(|| "README.md".into());
    eff! {
        #use "examples/word_count/count.eff";;
        let read : (string, string) result =
            rust { std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}")) }
        in
        match read with
        | Ok text ->
            commonest 10 text |> iter (fun (word, count) -> print_line (format "{count:>7} {word}"))
        | Err why -> print_line why
    }
}

#[test]
fn ranks_by_count_and_then_by_word() {
    let text = "The cat, the café; THE Café -- a dog.";
    let ranked = eff! { #use "examples/word_count/count.eff";; commonest 3 $text };
    assert_eq!(ranked, [("the".into(), 3), ("café".into(), 2), ("a".into(), 1)]);
}
