//! How the time grows with ten times the work, where a careless implementation is quadratic.

mod support;

use support::Job;

const SMALL: i64 = 200_000;
const GOAL: f64 = 12.0;

/// A name, the job, and its result for an input.
const JOBS: [(&str, Job, Job); 5] = [
    ("generator", |n| eff::eff! { #use "benches/scaling/deep_generator.eff" ;; run $n }, sum),
    (
        "generator_general",
        |n| eff::eff! { #![optimize(false)] #use "benches/scaling/deep_generator.eff" ;; run $n },
        sum,
    ),
    ("unrelated", |n| eff::eff! { #use "benches/scaling/unrelated_handlers.eff" ;; run $n }, |n| n),
    (
        "unrelated_general",
        |n| eff::eff! { #![optimize(false)] #use "benches/scaling/unrelated_handlers.eff" ;; run $n },
        |n| n,
    ),
    (
        "unrelated_state",
        |n| eff::eff! { #use "benches/scaling/state_past_handlers.eff" ;; run $n },
        |n| n,
    ),
];

fn sum(n: i64) -> i64 {
    n * (n + 1) / 2
}

fn main() {
    support::serve(|name| JOBS.iter().find(|job| job.0 == name).unwrap().1);
    println!(
        "{:<20} {:>9} {:>9} {:>6} {:>10}  goal",
        "program", "n ms", "10 n ms", "ratio", "peak"
    );
    for (name, _, expected) in JOBS.into_iter().filter(|job| support::is_wanted(job.0)) {
        let [small, large] = support::best([(name, SMALL), (name, 10 * SMALL)]);
        assert_eq!((small.result, large.result), (expected(SMALL), expected(10 * SMALL)), "{name}");
        let (before, after) = (small.milliseconds(), large.milliseconds());
        let (ratio, peak) = (after / before, large.peak());
        println!(
            "{name:<20} {before:>9.1} {after:>9.1} {ratio:>6.2} {peak:>10}  {}",
            support::verdict(ratio, GOAL)
        );
    }
}
