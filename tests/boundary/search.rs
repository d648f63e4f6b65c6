//! The search for tests.

use std::collections::BTreeSet;

use eff::eff;
use eff::search::{Search, check, choose, replay};

use crate::panic_message;

pub struct Secret;

eff! {
    mod plain {
        type secret = rust { Secret }
        effect Try : string * secret -> bool
        pub let rec attempts (count : int) : int ! {Try} =
            if perform (Try ("door", rust { Secret })) then count else attempts (count + 1)
    }
}

eff! {
    mod counters {
        type counter = effect operation add : int -> int end
        instance left : counter
        instance right : counter
        let oops : int exception = exception "oops"

        let on_left () = map left.add [1; 2]
        let on_right () = map right.add [3; 4]
        let unless_4 n = if n = 4 then raise oops n else n

        pub let same (count : int) : int list ! {left} = Task.map left.add (range 1 count)
        pub let apart () : int list ! {left, right} = flatten (Task.all [on_left; on_right])
        pub let three () : int list ! {left, right} = flatten (Task.all [on_left; on_right; on_left])
        pub let sharing () : int list ! {left, right} =
            let seen = ref [] in
            let note n = seen := n :: !seen in
            ignore (Task.both (fun () -> note (left.add 1)) (fun () -> note (right.add 3)));
            !seen
        pub let sharing_through_parameters () : int list ! {left, right} =
            let seen = ref [] in
            let note n = seen := n :: !seen in
            ignore (Task.all (map (fun add () -> note (add ())) [(fun () -> left.add 1); (fun () -> right.add 3)]));
            !seen
        pub let racing () : int list ! {left, right} = Task.race [on_left; on_right]
        pub let raising () : int list ! {left, right} =
            handle flatten (Task.all [
                (fun () -> map (fun n -> unless_4 (left.add n)) [1; 2]);
                (fun () -> map (fun n -> unless_4 (right.add n)) [3; 4])])
            with oops.raise n _ -> [n]
        pub let timed () : int list ! {left, right} =
            Task.race [(fun () -> flatten (Task.all [on_left; on_right])); (fun () -> [right.add 10])]
        pub let limited () : int list ! {left, right} =
            flatten (Task.map_limit 2 (fun task -> task ()) [on_left; on_right; on_left])
        pub let lock_step () : unit ! {left} =
            let (first, second) = (Channel.make 1, Channel.make 1) in
            let take a b () = Channel.send a (); ignore (left.add 0); Channel.send b (); iter (fun c -> ignore (Channel.receive c)) [a; b] in
            ignore (Task.both (take first second) (fun () -> ignore (left.add 1); take second first ()))
        pub let lend () : int ! {left} =
            Task.bracket (fun () -> left.add 1) (fun _ -> ignore (left.add (-1))) (fun _ -> left.add 0)
        pub let lend_carelessly () : int ! {left} =
            ignore (left.add 1);
            Task.ensure (fun () -> ignore (left.add (-1))) (fun () -> left.add 0)
    }
}

struct Door;

impl plain::TryHandler for Door {
    type Error = &'static str;

    fn r#try(&mut self, _: &str, _: &Secret) -> Result<bool, &'static str> {
        choose([Ok(false), Ok(true), Err("alarm")])
    }
}

/// Adds what it is asked to. If it is moody it may add one more, or fail to add 2.
#[derive(Default)]
struct Counter {
    total: i64,
    is_moody: bool,
}

impl Counter {
    fn add(&mut self, amount: i64) -> Result<i64, i64> {
        if self.is_moody && amount == 2 && choose([false, true]) {
            return Err(self.total);
        }
        self.total += amount + if self.is_moody { choose([0, 1]) } else { 0 };
        Ok(self.total)
    }
}

#[derive(Default)]
struct Left(Counter);

#[derive(Default)]
struct Right(Counter);

impl counters::LeftHandler for Left {
    type Error = i64;

    fn add(&mut self, amount: i64) -> Result<i64, i64> {
        self.0.add(amount)
    }
}

impl counters::RightHandler for Right {
    type Error = i64;

    fn add(&mut self, amount: i64) -> Result<i64, i64> {
        self.0.add(amount)
    }
}

#[test]
fn it_tries_every_order_once() {
    let mut results = Vec::new();
    let coverage = check(|| results.push(counters::same(4).explore(&mut Left::default())));
    assert_eq!(coverage.to_string(), "exhaustive: 24 paths passed");
    assert_eq!(BTreeSet::from_iter(results).len(), 24);
}

#[test]
fn it_reports_the_shortest_failure_and_replays_it() {
    let test = || {
        let count = plain::attempts(1).explore(&mut Door);
        assert!(count.is_ok_and(|count| count < 3) || count.is_err(), "too many");
    };
    let failure = Search::new().max_steps(8).run(test).unwrap_err();
    let step = |answer| format!("Try(\"door\", _) -> {answer}");
    assert_eq!(failure.steps, [step(false), step(false), step(true)]);
    assert_eq!(
        (&*failure.message, &*failure.path, failure.is_shortest),
        ("too many", "0.0.1", true)
    );
    assert!(failure.location.as_ref().unwrap().starts_with(file!()));
    assert_eq!(panic_message(|| replay(&failure.path, test)), "too many");
    assert_eq!(panic_message(|| Search::new().max_steps(8).check(test)), failure.to_string());
    assert!(panic_message(|| replay("0.7", test)).starts_with("the test has no such path"));
    assert!(panic_message(|| replay("x", test)).contains("not the path"));
}

#[test]
fn it_tells_errors_and_choices_outside_operations() {
    let test = || _ = plain::attempts(choose([1, 2])).explore(&mut Door).unwrap();
    let steps = Search::new().max_steps(5).run(test).unwrap_err().steps;
    assert!(
        steps[0].starts_with("choose at ") && steps[0].ends_with("-> option 1 of 2"),
        "{steps:?}"
    );
    assert_eq!(steps[1..], ["Try(\"door\", _) fails with \"alarm\""]);
}

#[test]
fn it_says_when_a_bound_has_cut_it_short() {
    let coverage = Search::new().max_steps(3).check(|| _ = plain::attempts(1).explore(&mut Door));
    assert_eq!(coverage.to_string(), "not exhaustive: 6 paths passed; 1 took too many steps");
    let coverage = Search::new().max_paths(5).samples(7).seed(3).check(|| _ = choose(0..100));
    assert_eq!(coverage.to_string(), "not exhaustive: 5 paths passed, and 7 sampled from seed 3");
    assert!(Search::new().max_paths(100).check(|| _ = choose(0..100)).is_exhaustive);
}

#[test]
fn samples_come_from_the_seed_and_find_what_the_first_paths_miss() {
    let sampled = |seed| {
        let mut results = Vec::new();
        let search = Search::new().max_paths(0).samples(20).seed(seed);
        search.check(|| results.push(counters::same(8).explore(&mut Left::default())));
        results
    };
    assert!(sampled(1) == sampled(1) && sampled(1) != sampled(2));
    let test = || assert_ne!(counters::same(8).explore(&mut Left::default()).unwrap()[7], 8);
    let failure = Search::new().max_paths(10).samples(100).run(test).unwrap_err();
    assert_eq!((&*failure.steps[0], failure.is_shortest), ("left.add(8) -> 8", false));
}

#[test]
fn it_finds_a_deadlock_that_one_order_has() {
    assert_eq!(counters::lock_step().run(&mut Left::default()), Ok(()));
    let failure =
        Search::new().run(|| _ = counters::lock_step().explore(&mut Left::default())).unwrap_err();
    assert!(failure.message.starts_with("deadlock: "), "{failure}");
    assert_eq!(failure.steps, ["left.add(1) -> 1", "left.add(0) -> 1", "left.add(0) -> 1"]);
}

#[test]
fn a_cancelled_operation_may_have_happened() {
    let mut left = Left::default();
    assert!(check(|| _ = counters::lend().explore_cancelling(&mut left)).paths > 3);
    assert_eq!(left.0.total, 0);
    let failure = Search::new().run(|| {
        let mut left = Left::default();
        _ = counters::lend_carelessly().explore_cancelling(&mut left);
        assert_eq!(left.0.total, 0);
    });
    let lost = "left.add(1) -> 1, but its branch is cancelled and the answer is lost";
    assert_eq!(failure.unwrap_err().steps, ["Rust cancels the call", lost]);
}

#[test]
fn a_test_that_keeps_state_is_refused() {
    let mut runs = 1;
    let message = panic_message(|| {
        check(|| {
            runs += 1;
            choose(0..runs);
        })
    });
    assert!(message.starts_with("the test did something else"), "{message}");
}

#[test]
fn outside_a_search_the_first_option_is_taken() {
    assert_eq!(counters::same(3).explore(&mut Left::default()), Ok(vec![1, 3, 6]));
    assert_eq!(choose(["a", "b"]), "a");
}

type Outcome = Result<Option<Vec<i64>>, i64>;

/// How many paths there are without the promise and with it. Both must end in the same states.
fn paths(is_moody: bool, run: impl Fn(&mut (Left, Right)) -> Outcome) -> [usize; 2] {
    let [(all, states), (fewer, kept)] =
        [Search::new(), Search::new().separate_instances()].map(|search| {
            let mut states = BTreeSet::new();
            let coverage = search.check(|| {
                let counter = || Counter { total: 0, is_moody };
                let mut fakes = (Left(counter()), Right(counter()));
                states.insert((run(&mut fakes), fakes.0.0.total, fakes.1.0.total));
            });
            assert!(coverage.is_exhaustive);
            (coverage.paths, states)
        });
    assert_eq!(states, kept);
    [all, fewer]
}

#[test]
fn orders_are_skipped_only_if_the_branches_cannot_interfere() {
    assert_eq!(paths(false, |fakes| counters::apart().explore(fakes).map(Some)), [6, 1]);
    assert_eq!(paths(false, |fakes| counters::three().explore(fakes).map(Some)), [90, 6]);
    assert_eq!(paths(false, |fakes| counters::sharing().explore(fakes).map(Some)), [2, 2]);
    assert_eq!(
        paths(false, |fakes| counters::sharing_through_parameters().explore(fakes).map(Some)),
        [2, 2]
    );
    assert_eq!(paths(false, |fakes| counters::racing().explore(fakes).map(Some)), [12, 12]);
}

#[test]
fn skipping_orders_loses_no_outcome_of_errors_exceptions_or_cancellation() {
    for [all, fewer] in [
        paths(true, |fakes| counters::apart().explore_cancelling(fakes)),
        paths(true, |fakes| counters::raising().explore_cancelling(fakes)),
        paths(true, |fakes| counters::timed().explore(fakes).map(Some)),
        paths(false, |fakes| counters::three().explore_cancelling(fakes)),
    ] {
        assert!(fewer < all, "{fewer} of {all}");
    }
    paths(false, |fakes| counters::limited().explore_cancelling(fakes));
}
