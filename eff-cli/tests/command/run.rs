//! `eff run` beyond the recorded cases: input, echo, faults and the primitives.

use crate::eff_on;

#[test]
fn echo_adds_the_value_of_each_term() {
    let output =
        eff_on(&["run", "--echo"], "echo.eff", "let x = 2;; x + 1;; print_string \"a\";; [id]", "");
    assert_eq!(output.stdout, "3\na()\n[<fun>]\n");
}

#[test]
fn input_is_read_by_lines() {
    let source = "print (std#read (), std#read (), std#read ())";
    assert_eq!(eff_on(&["run"], "input.eff", source, "one\r\ntwo").stdout, r#"("one", "two", "")"#);
}

#[test]
fn a_fault_names_the_place_in_the_program() {
    for (term, fault) in [
        ("max_int + 1", "integer overflow at fault.eff:2:1"),
        ("1 + sum [max_int; 1]", "integer overflow at fault.eff:2:5"),
        ("succ 18446744073709551615", "integer overflow at fault.eff:2:1"),
        ("min_int mod (0 - 1)", "integer overflow at fault.eff:2:1"),
        ("1 + (match 2 with 0 -> 0)", "no case matches at fault.eff:2:6"),
        ("map (fun x -> 1 / x) [0]", "divisionByZero: division by zero at fault.eff:2:15"),
        (
            "1 + head (map (fun x -> id x) [])",
            "invalidArgument: head of an empty list at fault.eff:2:5",
        ),
    ] {
        let output =
            eff_on(&["run"], "fault.eff", &format!("print_string \"so far\";;\n{term}"), "");
        assert_eq!((output.status, output.stdout.as_str()), (1, "so far"), "{term}");
        assert_eq!(output.stderr.lines().last().unwrap(), format!("error: {fault}"));
    }
}

#[test]
fn primitives_keep_to_their_specification() {
    let pairs = [
        ("(-7 / 2, -7 mod 2)", "(-3, -1)"),
        (
            "(Some (-1), Some (Some [1.0]), Some (1, \"\\n\"))",
            r#"(Some (-1), Some (Some [1.0]), Some (1, "\n"))"#,
        ),
        (
            "let nan = 0.0 /. 0.0 in (nan = nan, (0, nan) < (1, nan), [nan] <= [nan])",
            "(false, true, false)",
        ),
        ("(None < Some 0, [] < [0], \"b\" < \"ab\")", "(true, true, false)"),
        ("let r = ref 0 in (r = r, r = ref 0, r)", "(true, false, <instance>)"),
        ("(substring \"añob\" (-1) 3, string_find \"añob\" \"o\")", r#"("añ", Some 2)"#),
        ("string_of_codes (55296 :: string_codes (uppercase (trim \" ñ \")))", "\"\u{fffd}Ñ\""),
        ("(parse_int \"+4\", parse_float \"x\", int_of_float (0.0 -. 2.9))", "(Some 4, None, -2)"),
        ("(rnd#int 1, rnd#int (-5), rnd#float 1.0 < 1.0)", "(0, 0, true)"),
        ("for i = max_int to max_int do () done", "()"),
    ];
    let source = pairs.map(|(term, _)| term).join(";;\n");
    let output = eff_on(&["run", "--echo"], "primitives.eff", &source, "");
    assert_eq!(
        output.stdout.lines().collect::<Vec<_>>(),
        pairs.map(|(_, value)| value),
        "{}",
        output.stderr
    );
}
