//! A countdown whose get and set a sync Rust handler answers, in Eff and in `corophage`.

use std::convert::Infallible;
use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use corophage::prelude::*;

const START: i64 = 5_000_000;
const ROUNDS: usize = 15;
/// How many times faster Eff is to be.
const GOAL: f64 = 5.0;

eff::eff! {
    mod countdown {
        instance cell : int ref

        pub let rec run () : int ! {cell} =
            let n = !cell in
            if n = 0 then n else (cell := n - 1; run ())
    }
}

/// The work of both handlers, which the optimiser cannot see through.
struct Counter(i64);

impl Counter {
    fn get(&self) -> i64 {
        black_box(self.0)
    }

    fn set(&mut self, value: i64) {
        self.0 = black_box(value);
    }
}

impl countdown::CellHandler for Counter {
    type Error = Infallible;

    fn lookup(&mut self) -> Result<i64, Infallible> {
        Ok(self.get())
    }

    fn update(&mut self, value: i64) -> Result<(), Infallible> {
        self.set(value);
        Ok(())
    }
}

fn in_eff(counter: &mut Counter) -> i64 {
    let Ok(last) = countdown::run().run(counter);
    last
}

#[effect(i64)]
struct Get;

#[effect(())]
struct Set(i64);

fn in_corophage(counter: &mut Counter) -> i64 {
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
        .with_state(counter)
        .handle(|counter: &mut Counter, Get| Control::resume(counter.get()))
        .handle(|counter: &mut Counter, Set(value)| {
            counter.set(value);
            Control::resume(())
        });
    program.run_sync().expect("nothing cancels it")
}

fn time(run: fn(&mut Counter) -> i64) -> Duration {
    let (mut counter, start) = (Counter(black_box(START)), Instant::now());
    assert_eq!((run(black_box(&mut counter)), counter.0), (0, 0));
    start.elapsed()
}

fn main() -> ExitCode {
    // The two take turns, so that a busy machine slows both alike.
    let rounds = [(); ROUNDS].map(|()| [in_eff, in_corophage].map(time));
    let [eff, corophage] = [0, 1].map(|side| {
        let best = rounds.iter().map(|round| round[side]).min().unwrap_or_default();
        best.as_secs_f64() * 1e9 / (2 * START + 1) as f64
    });
    let ratio = corophage / eff;
    println!("an operation answered by a sync Rust handler, best of {ROUNDS}");
    println!("eff        {eff:6.2} ns\ncorophage  {corophage:6.2} ns");
    println!("eff is {ratio:.1} times as fast; the goal is {GOAL}");
    if ratio >= GOAL { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
