//! Whole programs without annotations, and the shapes of handler that the optimiser knows.

#[macro_use]
mod support;

programs!(programs "tests/programs" {
    backtracking "tests/programs/backtracking.eff"
    choice "tests/programs/choice.eff"
    clean_up "tests/programs/clean_up.eff"
    exceptions "tests/programs/exceptions.eff"
    lazy_values "tests/programs/lazy_values.eff"
    probability "tests/programs/probability.eff"
    redirection "tests/programs/redirection.eff"
    selection "tests/programs/selection.eff"
    shift_reset "tests/programs/shift_reset.eff"
    state "tests/programs/state.eff"
    tasks "tests/programs/tasks.eff"
    threads "tests/programs/threads.eff"
    transactions "tests/programs/transactions.eff"
});

programs!(shapes "tests/shapes" {
    appended_handlers "tests/shapes/appended_handlers.eff"
    chain_of_types "tests/shapes/chain_of_types.eff"
    computed_states "tests/shapes/computed_states.eff"
    delayed_states "tests/shapes/delayed_states.eff"
    exits_in_recursion "tests/shapes/exits_in_recursion.eff"
    exits_on_local_instances "tests/shapes/exits_on_local_instances.eff"
    fused_lists "tests/shapes/fused_lists.eff"
    handed_over "tests/shapes/handed_over.eff"
    late_overflow "tests/shapes/late_overflow.eff"
    local_state "tests/shapes/local_state.eff"
    many_literals "tests/shapes/many_literals.eff"
    nested_scopes "tests/shapes/nested_scopes.eff"
    pipeline "tests/shapes/pipeline.eff"
    recursive_choice "tests/shapes/recursive_choice.eff"
    retry_loop "tests/shapes/retry_loop.eff"
    state_after_a_test "tests/shapes/state_after_a_test.eff"
    state_around_exits "tests/shapes/state_around_exits.eff"
    state_around_layers "tests/shapes/state_around_layers.eff"
    state_around_threads "tests/shapes/state_around_threads.eff"
    state_under_choice "tests/shapes/state_under_choice.eff"
    stored_generators "tests/shapes/stored_generators.eff"
    stored_thunks "tests/shapes/stored_thunks.eff"
    zipped_generators "tests/shapes/zipped_generators.eff"
});

programs!(forms "tests/forms" {
    alternatives "tests/forms/alternatives.eff"
    format "tests/forms/format.eff"
    guards "tests/forms/guards.eff"
    own_names "tests/forms/own_names.eff"
    records "tests/forms/records.eff"
    results "tests/forms/results.eff"
    todays_eff "tests/forms/todays_eff.eff"
});

/// Each string, with the values that it takes, as Eff and as Rust write it.
macro_rules! both_formats {
    ($($string:literal $($value:literal)*;)*) => {
        (
            eff::eff! { [$(map (fun x -> format $string x) [$($value);*]);*] },
            [$(vec![$(format!($string, $value)),*]),*],
        )
    };
}

#[test]
fn format_writes_what_rust_does() {
    let (eff, rust): (Vec<Vec<String>>, _) = both_formats! {
        "{}" 1.0 -0.0 1e21 1e-7;
        "{:?}" 1.0 1e21;
        "{:+.0}" 0.5 1.5 -2.5;
        "{:08.2}" 3.21059 -3.21059 123456789.0;
        "{:*^+9.1?}" 2.25 -1.0;
        "{:e}" 1234.5 0.0;
        "{:+012.1E}" 1234.5 -0.001;
        "{:5}" 7 -7 1234567;
        "{:<05}" 7 -7;
        "{:é^6}" 7 -7;
        "{:+#010x}" 255 0;
        "{:#X}" 255;
        "{:>#8b}" 5;
        "{:#o}" 8;
        "{:5}" "é" "" "too long";
        "{:->5.2}" "été" "a";
        "{:^4}" 'a' 'é';
        "{:?}" "a\"\n";
        "{:>6}" true;
        "{{{0}}}{0 }" 1;
    };
    assert_eq!(eff, rust);
    let special: String = eff::eff! { format "{:x} {nan:+05} {infinity:+05}" (-1) };
    assert_eq!(special, format!("{:x} {:+05} {:+05}", -1_i64, f64::NAN, f64::INFINITY));
}

#[test]
fn a_result_crosses_as_rusts_own() {
    let parsed: Vec<Result<i64, String>> = vec![Ok(4), Err("no".into())];
    let halves: Vec<Result<i64, String>> =
        eff::eff! { map (result_map (fun n -> n / 2)) ($parsed : (int, string) result list) };
    assert_eq!(halves, [Ok(2), Err("no".into())]);
}
