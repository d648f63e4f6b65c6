//! Programs that are too long or too deep for rustc as they are written.

#[path = "support/scratch.rs"]
mod scratch;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

/// Zero, which the optimiser cannot know.
const ZERO: &str = "(string_length (std.read ()))";

/// What the program gives, in a crate that Cargo builds.
fn result(name: &str, program: &str) -> String {
    let main = format!("fn main() {{ print!(\"{{}}\", renamed::eff! {{ {program} }}); }}");
    let output = scratch::cargo("run", &scratch::new(name, &main));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_long_chain_of_calls() {
    let next = |n| format!("let f{n} x = if x > 0 then f{0} 1 * f{0} 2 else f{0} x + 1\n", n - 1);
    let program = format!("let f0 x = x {};; f7500 {ZERO}", lines(7500, next));
    assert_eq!(result("calls", &program), "7500");
}

#[test]
fn a_long_sequence_that_may_stop_at_each_step() {
    let steps = lines(1200, |n| format!("let sum = sum + perform (Step {n}) in\n"));
    let run = format!(
        "let run last = handle let sum = 0 in {steps} sum \
         with effect (Step n) k -> if n > last then -n else k n"
    );
    let program = format!(
        "effect Step : int -> int {run};; to_string (run (1200 + {ZERO}), run (1100 + {ZERO}))"
    );
    assert_eq!(result("sequence", &program), "(720600, -1101)");
}

#[test]
fn long_chains_and_cycles_of_types() {
    let chain = lines(150, |n| format!("type t{n} = T{n} of t{} * string\n", n - 1));
    let cycle = lines(150, |n| format!("and u{n} = U{n} of u{} list | V{n} of t0 ref\n", n - 1));
    let values = lines(150, |n| {
        format!(
            "let t = T{n} (t, text) in let u = if text = \"\" then U{n} [u; u] else V{n} cell in\n"
        )
    });
    let program = format!(
        "type t0 = T0 {chain} type u0 = U0 | Round of u150 {cycle};; \
         let text = std.read () and t = T0 and u = U0 and cell = ref T0 in {values} \
         string_length (to_string t) + (match Round u with Round (U150 parts) -> length parts | _ -> 0)"
    );
    let shown = (1..=150).fold("T0".to_owned(), |inner, n| format!("T{n} ({inner}, \"\")"));
    assert_eq!(result("types", &program), (shown.len() + 2).to_string());
}
