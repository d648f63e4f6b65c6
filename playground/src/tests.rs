//! `scripts/check-playground` tries the pages themselves.

use std::sync::Mutex;

use serde_json::{Value, json};

/// The answer and the output, for a text in which ‸ marks the offset.
fn ask(ask: &str, language: &str, text: &str) -> (Value, String) {
    let offset = text.split('‸').next().unwrap().encode_utf16().count();
    let request = json!({ "ask": ask, "language": language, "text": text.replace('‸', ""), "offset": offset });
    let printed = Mutex::new(String::new());
    let answer = crate::answer(&request, &|text| printed.lock().unwrap().push_str(text));
    (answer, printed.into_inner().unwrap())
}

fn main_with(statements: &str) -> String {
    format!("use eff::eff;\nfn main() {{\n{statements}\n}}")
}

#[test]
fn offsets_count_utf16_units() {
    let (answer, _) = ask("check", "eff", "let face = \"😀é\" ^ nothing");
    let problem = &answer["problems"][0];
    assert_eq!((&problem["from"], &problem["to"]), (&json!(19), &json!(26)));
    let (answer, _) = ask("hover", "rust", &main_with("eff! { let f x = \"😀\" ^ ‸x ;; () };"));
    assert_eq!(answer["symbol"]["signature"], "x : string");
}

#[test]
fn the_value_of_a_call_is_printed_as_rust_would() {
    let call = r#"let (a, b) = eff! { print_line "x"; (1.0, [Some ("s", 'c', 2.0); None]) };"#;
    let (answer, printed) =
        ask("run", "rust", &main_with(&format!(r#"{call} println!("{{a}}\t{{b:?}}");"#)));
    assert_eq!(answer["failure"], Value::Null);
    assert_eq!(printed, format!("x\n{}\t{:?}\n", 1.0, [Some(("s", 'c', 2.0)), None]));
}

#[test]
fn other_rust_is_checked_and_not_run() {
    for (statements, why) in [
        ("let n = eff! { rust { 1 } + 1 };", "Rust blocks"),
        ("let n = eff! { 1 } + 1;", "the Rust around"),
        ("let n = eff! { 1 }; println!(\"{}\", n + 1);", "the Rust around"),
        ("eff! { mod one { pub let n = 1 } } eff! { #use one ;; n + 1 };", "the Rust around"),
    ] {
        let (answer, _) = ask("check", "rust", &main_with(statements));
        assert_eq!(answer["problems"], json!([]), "{statements}");
        assert!(answer["obstacle"].as_str().unwrap().contains(why), "{statements}: {answer}");
        assert_eq!(ask("run", "rust", &main_with(statements)).0["failure"], answer["obstacle"]);
    }
}

#[test]
fn endless_output_ends_the_run() {
    let (answer, printed) = ask("run", "eff", "while true do print_line \"again\" done");
    assert_eq!(
        answer["failure"],
        "error: the program prints more than the page can show at main.eff:1:15"
    );
    assert!(printed.starts_with("again\nagain\n"));
}
