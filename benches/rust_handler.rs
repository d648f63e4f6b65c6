//! The cost of each way to answer an operation in Rust, and of passing a private type between exports.

use std::convert::Infallible;
use std::hint::black_box;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Instant;

use corophage::prelude::*;

const OPERATIONS: i64 = 200_000;
const CALLS: i64 = 2_000;
const ROUNDS: usize = 200;
/// An operation under `run`, against one in `corophage`.
const RUN_GOAL: f64 = 0.2;
/// An operation that pauses the call, against one under `run`.
const PAUSE_GOAL: f64 = 6.0;
/// Ten times the calls.
const GROWTH_GOAL: f64 = 12.0;

eff::eff! {
    mod work {
        instance cell : int ref
        effect Yield : int -> unit
        type ledger = { total : int; entries : int list }

        pub let rec countdown () : int ! {cell} =
            let n = !cell in
            if n = 0 then n else (cell := n - 1; countdown ())
        pub let count_to last : unit ! {Yield} = for n = 1 to last do perform (Yield n) done

        pub let open () = { total = 0; entries = [] }
        pub let enter amount ledger = { total = ledger.total + amount; entries = amount :: ledger.entries }
        pub let total ledger = ledger.total
    }
}

/// The work of every handler, which the optimiser cannot see through.
struct Register(i64);

impl Register {
    fn get(&self) -> i64 {
        black_box(self.0)
    }

    fn set(&mut self, value: i64) {
        self.0 = black_box(value);
    }
}

impl work::CellHandler for Register {
    type Error = Infallible;

    fn lookup(&mut self) -> Result<i64, Infallible> {
        Ok(self.get())
    }

    fn update(&mut self, value: i64) -> Result<(), Infallible> {
        self.set(value);
        Ok(())
    }
}

impl work::AsyncCellHandler for Register {
    type Error = Infallible;

    async fn lookup(&mut self) -> Result<i64, Infallible> {
        Ok(self.get())
    }

    async fn update(&mut self, value: i64) -> Result<(), Infallible> {
        self.set(value);
        Ok(())
    }
}

impl work::YieldHandler for Register {
    type Error = Infallible;

    fn r#yield(&mut self, item: i64) -> Result<(), Infallible> {
        self.set(item);
        Ok(())
    }
}

fn countdown_by_run() {
    assert_eq!(work::countdown().run(black_box(&mut Register(OPERATIONS / 2))), Ok(0));
}

fn countdown_by_step() {
    let (mut register, mut step) = (Register(OPERATIONS / 2), work::countdown().step());
    loop {
        step = match step {
            work::CountdownStep::CellLookup(k) => k.resume(register.get()),
            work::CountdownStep::CellUpdate(value, k) => {
                register.set(value);
                k.resume(())
            }
            work::CountdownStep::Done(last) => return assert_eq!(last, 0),
        }
    }
}

fn countdown_by_run_async() {
    let mut register = Register(OPERATIONS / 2);
    let future = pin!(work::countdown().run_async(black_box(&mut register)));
    assert_eq!(future.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(Ok(0)));
}

#[effect(i64)]
struct Get;

#[effect(())]
struct Set(i64);

fn countdown_in_corophage() {
    let register = &mut Register(OPERATIONS / 2);
    let program = Program::new(|mut yielder: Yielder<'_, Effects![Get, Set]>| async move {
        loop {
            let n = yielder.yield_(Get).await;
            if n == 0 {
                return n;
            }
            yielder.yield_(Set(n - 1)).await;
        }
    });
    let program = program
        .with_state(black_box(register))
        .handle(|register: &mut Register, Get| Control::resume(register.get()))
        .handle(|register: &mut Register, Set(value)| {
            register.set(value);
            Control::resume(())
        });
    assert_eq!(program.run_sync().expect("nothing cancels it"), 0);
}

fn count_by_run() {
    let mut register = Register(0);
    let Ok(()) = work::count_to(black_box(OPERATIONS)).run(black_box(&mut register));
    assert_eq!(register.0, OPERATIONS);
}

fn count_by_iterator() {
    let mut register = Register(0);
    for item in work::count_to(black_box(OPERATIONS)) {
        register.set(item);
    }
    assert_eq!(register.0, OPERATIONS);
}

fn pass_ledger(calls: i64) {
    let ledger = (0..calls).fold(work::open(), |ledger, _| work::enter(black_box(1), ledger));
    assert_eq!(work::total(ledger), calls);
}

/// Prints the best time of each job for one of `count` things, and their ratio.
fn compare(name: &str, jobs: [fn(); 2], count: i64, goal: f64) {
    let time = |job: fn()| {
        let start = Instant::now();
        job();
        start.elapsed().as_secs_f64() * 1e9 / count as f64
    };
    // The two take turns, so that a busy machine slows both alike.
    let rounds = [(); ROUNDS].map(|()| jobs.map(time));
    let [base, other] =
        [0, 1].map(|side| rounds.iter().fold(f64::MAX, |best, it| best.min(it[side])));
    let (ratio, verdict) = (other / base, if other / base > goal { " MISSED" } else { "" });
    println!("{name:<34} {other:7.2} ns {base:7.2} ns {ratio:6.2} {goal:5}{verdict}");
}

fn main() {
    let best = format!("best of {ROUNDS}");
    println!("{best:<34} {:>10} {:>10} {:>6} {:>5}", "time", "against", "ratio", "goal");
    let operation = |name, jobs, goal| compare(name, jobs, OPERATIONS, goal);
    operation("run, against corophage", [countdown_in_corophage, countdown_by_run], RUN_GOAL);
    operation("step, against run", [countdown_by_run, countdown_by_step], PAUSE_GOAL);
    operation("run_async, against run", [countdown_by_run, countdown_by_run_async], PAUSE_GOAL);
    operation("Iterator, against run", [count_by_run, count_by_iterator], PAUSE_GOAL);
    let jobs = [|| pass_ledger(CALLS), || pass_ledger(10 * CALLS)];
    compare("ten times the calls, private type", jobs, CALLS, GROWTH_GOAL);
}
