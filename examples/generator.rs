//! Recursive generators, consumed as a Rust `Iterator`.
//!
//! An export that leaves only `out.emit` to its caller, and returns nothing, is an iterator over what
//! it emits.

use eff::eff;

eff! {
    mod hanoi {
        type generator = effect operation emit : string * string -> unit end
        instance out : generator

        /// Emits the moves that carry a tower of discs from the left peg to the right.
        pub let solve (discs : int) : unit ! {out} =
            let rec carry discs source spare target =
                if discs > 0 then (
                    carry (discs - 1) source target spare;
                    out.emit (source, target);
                    carry (discs - 1) spare source target)
            in
            carry discs "left" "middle" "right"
    }
}

fn main() {
    // The whole solution has 2^64 - 1 moves, and the iterator computes only those that are asked for.
    for (number, (source, target)) in (1..).zip(hanoi::solve(64).take(7)) {
        println!("{number}. {source} to {target}");
    }
}

#[test]
fn ends_after_the_last_move() {
    let names: Vec<_> =
        hanoi::solve(2).map(|(source, target)| format!("{source} {target}")).collect();
    assert_eq!(names, ["left middle", "left right", "middle right"]);
    assert_eq!(hanoi::solve(10).count(), 1023);
}

#[test]
fn is_lazy() {
    assert_eq!(hanoi::solve(64).nth(3), Some(("left".into(), "middle".into())));
}
