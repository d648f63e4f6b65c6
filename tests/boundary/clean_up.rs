//! A Rust value that a continuation holds is dropped exactly once, and as soon as nothing can reach it.

use std::cell::Cell;
use std::task::{Context, Waker};

use eff::eff;

use crate::panic_message;

thread_local!(static DROPS: Cell<i64> = const { Cell::new(0) });

pub struct Guard;

impl Drop for Guard {
    fn drop(&mut self) {
        DROPS.set(DROPS.get() + 1);
    }
}

eff! {
    mod guarded {
        type guard = rust { Guard }
        type link = End | Link of guard * link ref
        effect Wait : int

        pub let hold () : int ! {Wait} =
            let guard : guard = rust { Guard } in
            let n = perform Wait in
            rust { let _ = guard; };
            100 + n

        pub let tie (is_cut : bool) =
            let cell = ref End in
            cell := Link (rust { Guard }, cell);
            ignore !cell;
            if is_cut then cell := End
    }
}

struct Refuse;

impl guarded::WaitHandler for Refuse {
    type Error = i64;

    fn wait(&mut self) -> Result<i64, i64> {
        Err(DROPS.get())
    }
}

struct Panic;

impl guarded::WaitHandler for Panic {
    type Error = ();

    fn wait(&mut self) -> Result<i64, ()> {
        panic!("with {} drops", DROPS.get())
    }
}

struct Never;

impl guarded::AsyncWaitHandler for Never {
    type Error = ();

    async fn wait(&mut self) -> Result<i64, ()> {
        std::future::pending().await
    }
}

fn waiting() -> guarded::Continuation<i64, guarded::HoldStep> {
    let guarded::HoldStep::Wait(k) = guarded::hold().step() else { panic!("it waits") };
    k
}

#[test]
fn on_abort() {
    assert_eq!((guarded::hold().run(&mut Refuse), DROPS.get()), (Err(0), 1));
}

#[test]
fn on_dropping_the_continuation() {
    let k = waiting();
    drop(k.clone());
    assert_eq!(DROPS.get(), 0);
    drop(k);
    assert_eq!(DROPS.get(), 1);
}

#[test]
fn on_dropping_the_future() {
    let mut never = Never;
    let mut future = Box::pin(guarded::hold().run_async(&mut never));
    assert!(future.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    assert_eq!(DROPS.get(), 0);
    drop(future);
    assert_eq!(DROPS.get(), 1);
}

#[test]
fn after_several_resumptions() {
    let k = waiting();
    assert!(matches!(k.clone().resume(1), guarded::HoldStep::Done(101)));
    assert_eq!(DROPS.get(), 0);
    assert!(matches!(k.resume(2), guarded::HoldStep::Done(102)));
    assert_eq!(DROPS.get(), 1);
}

#[test]
fn on_a_panic_after_which_the_module_still_works() {
    assert_eq!(panic_message(|| guarded::hold().run(&mut Panic)), "with 0 drops");
    assert!(panic_message(|| waiting().resume(i64::MAX)).starts_with("integer overflow"));
    assert_eq!(DROPS.get(), 2);
    assert!(matches!(waiting().resume(4), guarded::HoldStep::Done(104)));
}

#[test]
fn under_handlers_in_eff() {
    let drops = eff! {
        effect Flip : bool
        let drops () : int = rust { DROPS.get() }
        let work () = let guard = rust { Guard } in ignore (perform Flip); rust { let _ = guard; }; [drops ()] ;;
        let _abandoned = handle work () with effect Flip _ -> [] in
        let after_one = drops () in
        let resumed = handle work () with effect Flip k -> k true @ [drops ()] @ k false in
        (after_one, resumed, drops ())
    };
    assert_eq!((drops, DROPS.get()), ((1, vec![1, 1, 2], 2), 2));
}

#[test]
fn on_a_panic_in_an_expression() {
    let run = |divisor: i64| {
        eff! {
            effect Flip : bool ;;
            handle
                let guard = rust { Guard } in
                let n = if perform Flip then 6 / $divisor else 1 in
                rust { let _ = guard; };
                n
            with effect Flip k -> k true + k false
        }
    };
    assert!(panic_message(|| run(0)).starts_with("divisionByZero"));
    assert_eq!((DROPS.get(), run(2), DROPS.get()), (1, 4, 2));
}

#[test]
fn a_cycle_through_a_ref_leaks_unless_it_is_cut() {
    guarded::tie(true);
    assert_eq!(DROPS.get(), 1);
    guarded::tie(false);
    assert_eq!(DROPS.get(), 1);
}
