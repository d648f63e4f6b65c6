//! Concurrency and clean-up under handlers in Rust. Time is tokio's paused clock.

use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use eff::eff;
use tokio::time::{Instant, sleep};

use crate::panic_message;

eff! {
    #[send]
    pub mod jobs {
        type service = effect
            /// Takes that many milliseconds, and fails if they are 13.
            operation work : int -> int
            operation note : string -> unit
            operation give_up : string -> empty
        end
        instance net : service
        effect Log : int -> unit
        effect Flip : bool

        let scope name body = Task.ensure (fun () -> net.note name) body
        let job n = scope (to_string n) (fun () -> net.work n)

        pub let all (times : int list) : int list ! {net} = Task.map net.work times
        pub let limited (limit : int) (times : int list) : int list ! {net} =
            Task.map_limit limit net.work times
        pub let guarded (times : int list) : int list ! {net} = scope "all" (fun () -> Task.map job times)
        pub let first (times : int list) : int ! {net} = Task.race (map (fun n () -> job n) times)
        pub let within (limit : int) (times : int list) : int option ! {net} =
            Task.timeout (fun () -> ignore (net.work limit)) (fun () -> sum (map net.work times))
        pub let slow_clean_up (time : int) (after : int) : int ! {net} =
            scope "outer" (fun () ->
                Task.ensure (fun () -> ignore (net.work after); net.note "inner") (fun () -> net.work time))
        pub let steps (times : int list) : unit ! {net} = Task.saga (fun saga ->
            let step n = Task.step saga (fun () -> net.work n) (fun n -> net.note (to_string n)) in
            iter (fun n -> ignore (step n)) times)
        pub let raising_clean_up () : int ! {net} =
            with default_catch failure 0 handle
                scope "outer" (fun () -> Task.ensure (fun () -> failwith "late") (fun () -> net.work 13))
        pub let logging (time : int) : unit ! {net} =
            handle ignore (Task.both (fun () -> job 20) (fun () -> scope "logger" (fun () -> perform (Log time))))
            with effect (Log time) k -> ignore (net.work time); k ()
        pub let mocked () : int list ! {net} =
            handle Task.map net.work [1; 50] with net.work n k -> k (if n = 1 then 0 else net.work n)
        pub let resign () : int list ! {net} =
            scope "all" (fun () -> Task.all [(fun () -> job 50); (fun () -> absurd (net.give_up "why"))])
        pub let pipeline (count : int) : int ! {net} =
            let (jobs, total) = (Channel.make 1, ref 0) in
            let produce () = iter (Channel.send jobs) (range 1 count); Channel.close jobs in
            let consume () = Channel.iter (fun _ -> let n = net.work 10 in total := !total + n) jobs in
            ignore (Task.all [produce; consume; consume]);
            !total
        pub let stuck () : int ! {net} =
            fst (Task.both (fun () -> net.work 1) (fun () -> (Channel.receive (Channel.make 1) : unit option)))
        pub let twice () : int list ! {net} =
            handle Task.all [(fun () -> net.work 1); (fun () -> if perform Flip then 1 else 2)]
            with effect Flip k -> k true @ k false
    }
}

#[derive(Clone, Default)]
struct Net(Arc<Mutex<Vec<String>>>);

impl Net {
    fn notes(&self) -> String {
        self.0.lock().unwrap().join(" ")
    }
}

impl jobs::NetHandler for Net {
    type Error = String;

    fn work(&mut self, time: i64) -> Result<i64, String> {
        if time == 13 { Err(format!("unlucky after [{}]", self.notes())) } else { Ok(time) }
    }

    fn note(&mut self, text: &str) -> Result<(), String> {
        self.0.lock().unwrap().push(text.into());
        Ok(())
    }

    fn give_up(&mut self, why: &str) -> Result<std::convert::Infallible, String> {
        Err(why.into())
    }
}

impl jobs::AsyncNetHandler for Net {
    type Error = String;

    async fn work(&mut self, time: i64) -> Result<i64, String> {
        sleep(Duration::from_millis(time.unsigned_abs())).await;
        jobs::NetHandler::work(self, time)
    }

    async fn note(&mut self, text: &str) -> Result<(), String> {
        jobs::NetHandler::note(self, text)
    }

    async fn give_up(&mut self, why: &str) -> Result<std::convert::Infallible, String> {
        jobs::NetHandler::give_up(self, why)
    }
}

/// The result, the notes, and how many milliseconds the paused clock has moved on.
async fn timed<F: Future>(run: impl FnOnce(Net) -> F) -> (F::Output, String, u128) {
    let (net, start) = (Net::default(), Instant::now());
    (run(net.clone()).await, net.notes(), start.elapsed().as_millis())
}

fn after(milliseconds: u64) -> impl Future {
    sleep(Duration::from_millis(milliseconds))
}

fn unlucky<T>() -> Result<T, String> {
    Err("unlucky after []".into())
}

#[tokio::test(start_paused = true)]
async fn ten_operations_of_100_ms_take_100_ms() {
    let (result, _, time) =
        timed(|net| tokio::spawn(jobs::all([100; 10]).run_concurrent(net))).await;
    assert_eq!((result.unwrap(), time), (Ok(vec![100; 10]), 100));
}

#[tokio::test(start_paused = true)]
async fn ten_thousand_keep_their_order() {
    let times: Vec<_> = (0..10_000).map(|n| 100 - n % 50).collect();
    let (result, _, time) = timed(|net| jobs::all(&times).run_concurrent(net)).await;
    assert_eq!((result, time), (Ok(times), 100));
}

#[tokio::test(start_paused = true)]
async fn a_limit_starts_the_next_as_soon_as_one_ends() {
    let found = timed(|net| jobs::limited(2, [100, 10, 20, 30, 50]).run_concurrent(net)).await;
    assert_eq!(found, (Ok(vec![100, 10, 20, 30, 50]), "".into(), 110));
}

#[tokio::test(start_paused = true)]
async fn losers_are_cancelled_and_cleaned_up() {
    let found = timed(|net| jobs::first([30, 10, 20]).run_concurrent(net)).await;
    assert_eq!(found, (Ok(10), "10 30 20".into(), 10));
}

#[tokio::test(start_paused = true)]
async fn a_time_out_is_a_race() {
    for (limit, result, time) in [(50, Some(40), 40), (30, None, 30)] {
        let found = timed(|net| jobs::within(limit, [20, 20]).run_concurrent(net)).await;
        assert_eq!(found, (Ok(result), "".into(), time));
    }
}

#[tokio::test(start_paused = true)]
async fn channels_connect_branches_that_wait_for_rust() {
    assert_eq!(timed(|net| jobs::pipeline(6).run_concurrent(net)).await, (Ok(60), "".into(), 30));
}

#[tokio::test(start_paused = true)]
async fn an_error_cancels_the_other_branches_and_comes_after_all_clean_up() {
    let found = timed(|net| jobs::guarded([50, 13, 60]).run_concurrent(net)).await;
    assert_eq!(found, (unlucky(), "13 50 60 all".into(), 13));
}

#[tokio::test(start_paused = true)]
async fn the_first_error_is_returned_and_one_in_clean_up_ends_only_that() {
    let found = timed(|net| jobs::slow_clean_up(13, 13).run_concurrent(net)).await;
    assert_eq!(found, (unlucky(), "outer".into(), 26));
    let found = timed(|net| jobs::raising_clean_up().run_concurrent(net)).await;
    assert_eq!(found, (unlucky(), "outer".into(), 13));
}

#[tokio::test(start_paused = true)]
async fn an_exception_that_rust_takes_comes_after_clean_up() {
    let found = timed(|net| jobs::resign().run_concurrent(net)).await;
    assert_eq!(found, (Err("why".into()), "50 all".into(), 0));
}

#[tokio::test(start_paused = true)]
async fn rust_cancels_a_call_and_waits_for_its_clean_up() {
    let found = timed(|net| jobs::guarded([10, 50]).run_until(net, after(20))).await;
    assert_eq!(found, (Ok(None), "10 50 all".into(), 20));
    let found = timed(|net| jobs::slow_clean_up(50, 30).run_until(net, after(20))).await;
    assert_eq!(found, (Ok(None), "inner outer".into(), 50));
    let found = timed(|net| jobs::all([10]).run_until(net, after(20))).await;
    assert_eq!(found, (Ok(Some(vec![10])), "".into(), 10));
}

#[tokio::test(start_paused = true)]
async fn a_step_that_has_begun_ends_and_is_undone_and_no_other_begins() {
    let found = timed(|net| jobs::steps([10, 20, 30]).run_until(net, after(15))).await;
    assert_eq!(found, (Ok(None), "20 10".into(), 30));
}

#[tokio::test(start_paused = true)]
async fn a_case_outside_the_branches_may_wait_fail_and_be_cancelled() {
    let found = timed(|net| jobs::logging(30).run_concurrent(net)).await;
    assert_eq!(found, (Ok(()), "logger 20".into(), 30));
    let found = timed(|net| jobs::logging(13).run_concurrent(net)).await;
    assert_eq!(found, (unlucky(), "logger 20".into(), 13));
    let found = timed(|net| jobs::logging(30).run_until(net, after(5))).await;
    assert_eq!(found, (Ok(None), "logger 20".into(), 5));
}

#[tokio::test(start_paused = true)]
async fn a_handler_in_eff_comes_before_rust() {
    assert_eq!(
        timed(|net| jobs::mocked().run_concurrent(net)).await,
        (Ok(vec![0, 50]), "".into(), 50)
    );
}

#[tokio::test(start_paused = true)]
async fn a_dropped_future_runs_no_clean_up() {
    let limit = Duration::from_millis(5);
    let (result, notes, _) =
        timed(|net| tokio::time::timeout(limit, jobs::guarded([10]).run_concurrent(net))).await;
    assert!(result.is_err() && notes.is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_borrowed_handler_answers_in_turn() {
    let found = timed(async |mut net| jobs::guarded([20, 10]).run_async(&mut net).await).await;
    assert_eq!(found, (Ok(vec![20, 10]), "20 10 all".into(), 30));
    let found = timed(async |mut net| jobs::guarded([13, 10]).run_async(&mut net).await).await;
    assert_eq!(found, (unlucky(), "13 all".into(), 13));
}

#[tokio::test(start_paused = true)]
async fn faults_say_what_has_happened() {
    let message = |error: tokio::task::JoinError| {
        panic_message(|| std::panic::resume_unwind(error.into_panic()))
    };
    let stuck = tokio::spawn(jobs::stuck().run_concurrent(Net::default())).await;
    assert!(
        message(stuck.unwrap_err())
            .starts_with(concat!("deadlock: every branch waits for a channel at ", file!()))
    );
    let twice = tokio::spawn(jobs::twice().run_concurrent(Net::default())).await;
    assert_eq!(
        message(twice.unwrap_err()),
        "a handler resumed a branch twice while its operation was in flight"
    );
}

#[test]
fn the_same_exports_run_under_a_sync_handler() {
    let run = |run: &dyn Fn(&mut Net) -> Result<Vec<i64>, String>| {
        let mut net = Net::default();
        (run(&mut net), net.notes())
    };
    assert_eq!(run(&|net| jobs::guarded([2, 1]).run(net)), (Ok(vec![2, 1]), "2 1 all".into()));
    assert_eq!(run(&|net| jobs::guarded([13, 1]).run(net)), (unlucky(), "13 all".into()));
    assert_eq!(run(&|net| jobs::resign().run(net)), (Err("why".into()), "50 all".into()));
    assert_eq!(run(&|net| jobs::twice().run(net)), (Ok(vec![1, 1, 1, 2]), "".into()));
    assert_eq!(jobs::slow_clean_up(13, 13).run(&mut Net::default()), unlucky());
    assert_eq!(jobs::pipeline(6).run(&mut Net::default()), Ok(60));
    assert_eq!(jobs::within(1, [20, 20]).run(&mut Net::default()), Ok(Some(40)));
}

#[test]
fn and_step_by_step_with_a_continuation_resumed_twice() {
    use jobs::AllStep::{Done, NetWork};
    let NetWork(1, first) = jobs::all([1, 2]).step() else { panic!("it works") };
    for answer in [10, 20] {
        let NetWork(2, second) = first.clone().resume(answer) else { panic!("it works again") };
        assert!(matches!(second.resume(3), Done(results) if results == [answer, 3]));
    }
}

/// Each operation is ready only once all have been polled.
#[derive(Clone)]
struct Barrier<'a>(&'a Mutex<Vec<Waker>>);

impl jobs::AsyncNetHandler for Barrier<'_> {
    type Error = ();

    async fn work(&mut self, count: i64) -> Result<i64, ()> {
        let wait = |context: &mut Context| {
            let mut waiting = self.0.lock().unwrap();
            waiting.push(context.waker().clone());
            if waiting.len() < count as usize {
                return Poll::Pending;
            }
            waiting.iter().for_each(Waker::wake_by_ref);
            Poll::Ready(Ok(count))
        };
        std::future::poll_fn(wait).await
    }

    async fn note(&mut self, _: &str) -> Result<(), ()> {
        Ok(())
    }

    async fn give_up(&mut self, _: &str) -> Result<std::convert::Infallible, ()> {
        Err(())
    }
}

#[test]
fn it_needs_no_executor_and_the_handler_may_borrow() {
    let waiting = Mutex::default();
    let mut future = Box::pin(jobs::all([3; 3]).run_concurrent(Barrier(&waiting)));
    let mut poll = || future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    assert_eq!([poll(), poll()], [Poll::Pending, Poll::Ready(Ok(vec![3; 3]))]);
}
