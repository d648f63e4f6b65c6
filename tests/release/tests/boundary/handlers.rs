//! Operations that Rust answers.

use std::convert::Infallible;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use eff::eff;

pub struct Pipe(&'static str);

eff! {
    pub mod logic {
        type pipe = rust { Pipe }
        type store = effect
            operation get : string -> int option
            operation put : string * int -> unit
        end
        instance disk : store
        instance cache : store
        effect Flip : bool
        effect Fail : string -> empty
        effect Write : pipe * string -> unit
        instance tally : int ref
        let total = ref 100

        pub let copy key : int ! {disk.get, cache.put, Fail} =
            match disk.get key with
            | Some value -> cache.put (key, value); value
            | None -> absurd (perform (Fail key))

        pub let heads n : int ! {Flip} =
            with state tally 0 handle
                for _i = 1 to n do if perform Flip then incr tally done; !tally

        pub let both (key : string) : int option list ! {disk.get} =
            handle
                let suffix = if perform Flip then "1" else "2" in [disk.get (key ^ suffix)]
            with effect Flip k -> k true @ k false

        pub let doubled key : int option ! {disk.get} =
            handle disk.get key with disk.get key k -> k (disk.get (key ^ key))

        pub let shared () : int ! {Flip} =
            let count = ref 0 in ignore (perform Flip); incr count; !count

        pub let pick a b : 'a ! {Flip} = if perform Flip then a else b
        pub let rec depth n : int ! {Flip} = if n = 0 then 0 else (if perform Flip then 1 else 0) + depth (n - 1)
        pub let send (pipe : pipe) : pipe ! {Write} = perform (Write (pipe, "a")); pipe

        pub let bump () = incr total; !total
        pub let bump_outside () : int ! {total} = let own = ref 1 in incr own; total := !total + !own; !total
        pub let hello () : unit ! {std.print} = print_string "hello"
    }
}

#[derive(Default)]
struct Machine {
    cached: Vec<(String, i64)>,
    printed: String,
}

#[derive(Debug, PartialEq)]
struct Missing(String);

impl logic::DiskHandler for Machine {
    type Error = Missing;

    fn get(&mut self, key: &str) -> Result<Option<i64>, Missing> {
        Ok(key.parse().ok())
    }
}

impl logic::CacheHandler for Machine {
    type Error = Missing;

    fn put(&mut self, key: &str, value: i64) -> Result<(), Missing> {
        self.cached.push((key.into(), value));
        Ok(())
    }
}

impl logic::FailHandler for Machine {
    type Error = Missing;

    fn fail(&mut self, key: &str) -> Result<Infallible, Missing> {
        Err(Missing(key.into()))
    }
}

#[test]
fn a_trait_answers_or_aborts() {
    let mut machine = Machine::default();
    assert_eq!(logic::copy("7").run(&mut machine), Ok(7));
    assert_eq!(logic::copy("x").run(&mut machine), Err(Missing("x".into())));
    assert_eq!(machine.cached, [("7".into(), 7)]);
}

#[test]
fn handlers_in_eff_come_first() {
    let handler: &mut dyn logic::DiskHandler<Error = Missing> = &mut Machine::default();
    assert_eq!(logic::both("4").run(handler), Ok(vec![Some(41), Some(42)]));
    assert_eq!(logic::doubled("4").run(handler), Ok(Some(44)));
}

/// Gives up its turn before each answer.
struct Slow(u32);

impl Slow {
    async fn wait(&mut self) {
        let mut is_ready = false;
        let wait = |_: &mut Context| {
            if std::mem::replace(&mut is_ready, true) { Poll::Ready(()) } else { Poll::Pending }
        };
        std::future::poll_fn(wait).await;
        self.0 += 1;
    }
}

impl logic::AsyncDiskHandler for Slow {
    type Error = Missing;

    async fn get(&mut self, key: &str) -> Result<Option<i64>, Missing> {
        self.wait().await;
        key.parse().map(Some).map_err(|_| Missing(key.into()))
    }
}

fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}

#[test]
fn an_async_trait_needs_no_executor() {
    let mut slow = Slow(0);
    assert_eq!(block_on(logic::both("4").run_async(&mut slow)), Ok(vec![Some(41), Some(42)]));
    assert_eq!(block_on(logic::doubled("4").run_async(&mut slow)), Ok(Some(44)));
    assert_eq!(block_on(logic::both("x").run_async(&mut slow)), Err(Missing("x1".into())));
    assert_eq!(slow.0, 4);
}

#[test]
fn a_continuation_can_be_resumed_many_times() {
    fn all(step: logic::HeadsStep) -> Vec<i64> {
        match step {
            logic::HeadsStep::Done(heads) => vec![heads],
            logic::HeadsStep::Flip(k) => {
                [all(k.clone().resume(true)), all(k.resume(false))].concat()
            }
        }
    }
    assert_eq!(all(logic::heads(3).step()), [3, 2, 2, 1, 2, 1, 1, 0]);
    assert_eq!(all(logic::heads(0).step()), [0]);
}

#[test]
fn resumptions_share_a_resource() {
    let logic::SharedStep::Flip(k) = logic::shared().step() else { panic!() };
    assert!(matches!(k.clone().resume(true), logic::SharedStep::Done(1)));
    assert!(matches!(k.resume(true), logic::SharedStep::Done(2)));
}

#[test]
fn a_continuation_can_be_kept() {
    let logic::PickStep::Flip(first) = logic::pick('a', 'b').step() else { panic!() };
    let logic::PickStep::Flip(second) = logic::pick("c", "d").step() else { panic!() };
    assert!(matches!(second.resume(true), logic::PickStep::Done("c")));
    assert!(matches!(first.resume(false), logic::PickStep::Done('b')));
}

#[test]
fn stepping_takes_constant_stack_and_time() {
    crate::on_small_stack(|| {
        let mut step = logic::depth(200_000).step();
        while let logic::DepthStep::Flip(k) = step {
            step = k.resume(true);
        }
        assert!(matches!(step, logic::DepthStep::Done(200_000)));
    });
}

impl logic::WriteHandler for Machine {
    type Error = Infallible;

    fn write(&mut self, pipe: &Pipe, text: &str) -> Result<(), Infallible> {
        self.printed = format!("{} {text}", pipe.0);
        Ok(())
    }
}

#[test]
fn a_rust_value_in_a_parameter_is_lent() {
    let mut machine = Machine::default();
    let Ok(pipe) = logic::send(Pipe("p")).run(&mut machine);
    assert_eq!(machine.printed, "p a");
    let logic::SendStep::Write(pipe, text, _) = logic::send(pipe).step() else { panic!() };
    assert_eq!((pipe.0, &*text), ("p", "a"));
}

impl logic::StdHandler for Machine {
    type Error = Infallible;

    fn print(&mut self, text: &str) -> Result<(), Infallible> {
        self.printed.push_str(text);
        Ok(())
    }
}

impl logic::TotalHandler for i64 {
    type Error = Infallible;

    fn lookup(&mut self) -> Result<i64, Infallible> {
        Ok(*self)
    }

    fn update(&mut self, value: i64) -> Result<(), Infallible> {
        *self = value;
        Ok(())
    }
}

#[test]
fn listing_an_operation_takes_it_from_its_resource() {
    let (mut machine, mut total) = (Machine::default(), 5);
    assert_eq!(logic::hello().run(&mut machine), Ok(()));
    assert_eq!(machine.printed, "hello");
    assert_eq!(logic::bump_outside().run(&mut total), Ok(7));
    assert_eq!((logic::bump(), total), (101, 7));
}
