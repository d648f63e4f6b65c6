//! The public interface, used without the macro.

use std::cell::Cell;
use std::rc::Rc;
use std::thread;

use eff_runtime::{
    Cases, Computation, Continuation, Handler, Instance, Lookup, Operation, Ref, Update, state,
};

enum Coin {}
struct Toss;

impl Operation<Coin> for Toss {
    const NAME: &'static str = "toss";
    type Output = bool;
}

type Number = Instance<Ref<u64>>;

fn every<T: Clone + 'static>(coin: Instance<Coin>) -> Cases<T, Vec<T>> {
    Cases::new(|x| Computation::value(vec![x])).on(coin, |Toss, k| {
        k.resume(true).and_then(move |yes| k.resume(false).map(move |no| [&*yes, &no].concat()))
    })
}

fn add(cell: Number, amount: u64) -> Computation<u64> {
    cell.call(Lookup).and_then(move |n| cell.call(Update(n + amount)).map(move |()| n + amount))
}

enum Paused {
    Done(u64),
    At(Continuation<bool, Paused>),
}

fn pause(coin: Instance<Coin>) -> Handler<u64, Paused> {
    Cases::new(|n| Computation::value(Paused::Done(n)))
        .on(coin, |Toss, k| Computation::value(Paused::At(k)))
        .handler()
}

fn paused(coin: Instance<Coin>, body: Computation<u64>) -> Continuation<bool, Paused> {
    match pause(coin).handle(body).run() {
        Ok(Paused::At(k)) => k,
        _ => panic!("the body did not toss"),
    }
}

fn finished(rest: Computation<Paused>) -> Option<u64> {
    match rest.run() {
        Ok(Paused::Done(n)) => Some(n),
        _ => None,
    }
}

#[test]
fn the_papers_swap() {
    let (i, j) = (Number::new("i"), Number::new("j"));
    let swap = i.call(Lookup).and_then(move |x| {
        j.call(Lookup).and_then(move |y| i.call(Update(y)).and_then(move |()| j.call(Update(x))))
    });
    let both = swap
        .and_then(move |()| i.call(Lookup))
        .and_then(move |x| j.call(Lookup).map(move |y| (x, y)));
    assert_eq!(state(i, 1).handle(state(j, 2).handle(both)).run(), Ok((2, 1)));
}

#[test]
fn state_is_undone_or_shared_by_the_order_of_the_handlers() {
    let (coin, cell) = (Instance::new("coin"), Number::new("cell"));
    let body = || coin.call(Toss).and_then(move |heads| add(cell, if heads { 1 } else { 10 }));
    let undone = every(coin).handler().handle(state(cell, 0).handle(body()));
    let shared = state(cell, 0).handle(every(coin).handler().handle(body()));
    assert_eq!((undone.run(), shared.run()), (Ok(vec![1, 10]), Ok(vec![1, 11])));
}

#[test]
fn a_handler_ignores_other_instances() {
    let (taken, other) = (Number::new("taken"), Number::new("other"));
    let error = state(taken, 0).handle(add(other, 1)).run().unwrap_err();
    assert_eq!((error.instance, error.operation), ("other", "lookup"));
}

#[test]
fn nothing_runs_after_an_unhandled_operation() {
    let (coin, cell) = (Instance::new("coin"), Number::new("cell"));
    let body = coin.call(Toss).map(|_| panic!("the continuation ran"));
    assert!(state::<_, ()>(cell, 0).handle(body).run().is_err());
}

#[test]
fn the_first_case_wins_and_calls_the_handler_outside() {
    let cell = Number::new("cell");
    let doubling = Cases::new(Computation::value)
        .on(cell, move |Lookup, k| cell.call(Lookup).and_then(move |n| k.resume(2 * n)))
        .on(cell, |Lookup, k| k.resume(0))
        .handler();
    let body = doubling.handle(doubling.handle(cell.call(Lookup)));
    assert_eq!(state(cell, 5).handle(body).run(), Ok(20));
}

#[test]
fn finally_runs_once_and_outside_the_handler() {
    let coin = Instance::new("coin");
    let counted = every(coin).finally(move |all| coin.call(Toss).map(move |b| (all.len(), b)));
    let program = every(coin).handler().handle(counted.handle(coin.call(Toss)));
    assert_eq!(program.run(), Ok(vec![(2, true), (2, false)]));
}

#[test]
fn a_kept_continuation_sees_the_handlers_of_each_resumer() {
    let (coin, cell) = (Instance::new("coin"), Number::new("cell"));
    let k = paused(coin, coin.call(Toss).and_then(move |heads| add(cell, heads.into())));
    assert_eq!(finished(state(cell, 10).handle(k.resume(true))), Some(11));
    assert_eq!(finished(state(cell, 20).handle(k.resume(false))), Some(20));
    assert_eq!(k.resume(true).run().err().map(|error| error.instance), Some("cell"));
}

#[test]
fn a_continuation_releases_what_it_holds() {
    let (coin, held) = (Instance::new("coin"), Rc::new(Cell::new(0)));
    let runs = Rc::clone(&held);
    let k = paused(coin, coin.call(Toss).map(move |_| runs.replace(runs.get() + 1)));
    assert_eq!([finished(k.resume(true)), finished(k.resume(true))], [Some(0), Some(1)]);
    assert_eq!(Rc::strong_count(&held), 2);
    drop(k);
    assert_eq!(Rc::strong_count(&held), 1);
}

const LONG: u64 = 200_000;

fn on_small_stack(test: fn()) {
    thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_long_loop_takes_no_stack() {
    fn count(cell: Number) -> Computation<u64> {
        add(cell, 1).and_then(move |n| if n == LONG { Computation::value(n) } else { count(cell) })
    }
    on_small_stack(|| {
        let cell = Number::new("cell");
        assert_eq!(state(cell, 0).handle(count(cell)).run(), Ok(LONG));
    });
}

#[test]
fn a_long_continuation_is_resumed_twice_and_dropped() {
    on_small_stack(|| {
        let coin = Instance::new("coin");
        let long = || (0..LONG).fold(coin.call(Toss).map(u64::from), |c, _| c.map(|n| n + 1));
        drop(long());
        let k = paused(coin, long());
        assert_eq!(finished(k.resume(true)), Some(LONG + 1));
        assert_eq!(finished(k.resume(false)), Some(LONG));
    });
}

#[test]
fn an_operation_passes_many_handlers() {
    on_small_stack(|| {
        let cell = Number::new("cell");
        let nested = (0..LONG / 4).fold(add(cell, 1), |c, n| state(Number::new(""), n).handle(c));
        assert_eq!(state(cell, 1).handle(nested).run(), Ok(2));
    });
}
