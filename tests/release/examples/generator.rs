//! Recursive generators, consumed as a Rust `Iterator`.
//!
//! An export that leaves `out.emit` to its caller can be run a step at a time. Each step holds the
//! emitted value and the continuation, which is all that `next` needs.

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

fn moves(discs: i64) -> impl Iterator<Item = (String, String)> {
    let mut step = Some(hanoi::solve(discs).step());
    std::iter::from_fn(move || match step.take()? {
        hanoi::SolveStep::Done(()) => None,
        hanoi::SolveStep::OutEmit(source, target, rest) => {
            step = Some(rest.resume(()));
            Some((source, target))
        }
    })
}

fn main() {
    // The whole solution has 2^64 - 1 moves, and the iterator computes only one ahead.
    for (number, (source, target)) in (1..).zip(moves(64).take(7)) {
        println!("{number}. {source} to {target}");
    }
}

#[test]
fn ends_after_the_last_move() {
    let names: Vec<_> = moves(2).map(|(source, target)| format!("{source} {target}")).collect();
    assert_eq!(names, ["left middle", "left right", "middle right"]);
    assert_eq!(moves(10).count(), 1023);
}

#[test]
fn is_lazy() {
    assert_eq!(moves(64).nth(3), Some(("left".into(), "middle".into())));
}
