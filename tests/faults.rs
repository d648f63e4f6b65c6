//! A fault at run time is a panic that gives its place in the user's program.

use std::panic::{UnwindSafe, catch_unwind};

use eff::eff;

#[track_caller]
fn panics_here(
    program: impl FnOnce() -> i64 + UnwindSafe,
    message: &str,
    (below, column): (u32, u32),
) {
    let line = std::panic::Location::caller().line() + below;
    let panic = catch_unwind(program).unwrap_err().downcast::<String>().unwrap();
    assert_eq!(*panic, format!("{message} at tests/faults.rs:{line}:{column}"));
}

#[test]
#[rustfmt::skip]
fn faults_give_their_position() {
    let (most, zero) = (i64::MAX, 0);
    panics_here(|| eff! { 1 + (2 * $most) }, "integer overflow", (0, 32));
    panics_here(|| eff! { abs (0 - $most - 1) }, "integer overflow", (0, 27));
    panics_here(|| eff! { 7 / $zero }, "divisionByZero: division by zero", (0, 27));
    panics_here(|| eff! { 1 + hd [] }, "invalidArgument: head of an empty list", (0, 31));
    panics_here(|| eff! { 1 + failwith "no" }, "failure: no", (0, 31));
}

#[test]
#[rustfmt::skip]
fn an_earlier_stage_of_a_pipeline_faults_first() {
    let (most, nine) = (i64::MAX, 9);
    panics_here(|| eff! {
        range 1 $nine
        |> map (fun x -> $most - 8 + x)
        |> fold_left (fun sum x -> sum + x) 0
    }, "integer overflow", (2, 27));
    panics_here(|| eff! {
        range 1 $nine
        |> map (fun x -> $most - 9 + x)
        |> fold_left (fun sum x -> sum + x) 0
    }, "integer overflow", (3, 36));
    panics_here(|| eff! {
        range 1 $nine
        |> map (fun x -> 1 / (9 - x))
        |> map (fun x -> assert (x > 0); x)
        |> length
    }, "divisionByZero: division by zero", (2, 26));
    panics_here(|| eff! {
        if range 1 $nine |> map (fun x -> $most - 8 + x) |> exists (fun x -> x > 0) then 1 else 0
    }, "integer overflow", (1, 44));
}

eff! {
    mod journal {
        let text = ref ""

        let checked (more : int) old = old ^ "," ^ string_of_int (more * more)

        pub let add (more : int) : string = text := checked more !text; !text
    }
}

#[test]
fn a_fault_on_the_way_to_a_write_leaves_the_old_state() {
    assert_eq!(journal::add(2), ",4");
    assert!(catch_unwind(|| journal::add(i64::MAX)).is_err());
    assert_eq!(journal::add(3), ",4,9");
}

#[test]
#[allow(deprecated)]
#[rustfmt::skip]
fn a_failed_match_gives_its_position() {
    let zero = 0;
    panics_here(|| eff! { match $zero with 1 -> 2 }, "no case matches", (0, 27));
}

#[test]
#[rustfmt::skip]
fn an_overflow_in_a_state_waits_for_its_turn() {
    let (most, mut resumed) = (i64::MAX, false);
    panics_here(std::panic::AssertUnwindSafe(|| eff! {
        effect Bump : unit;;
        (handle perform Bump; (rust { resumed = true } : unit) with
         | () -> (fun n -> n)
         | effect Bump k -> (fun n -> k () (n + 1))) $most
    }), "integer overflow", (4, 45));
    assert!(resumed);
}
