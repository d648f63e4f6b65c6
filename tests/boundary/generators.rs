//! Exports that only emit.

use std::cell::Cell;
use std::convert::Infallible;

use eff::eff;

thread_local!(static COMPUTED: Cell<i64> = const { Cell::new(0) });

/// Cannot be cloned.
#[derive(Debug, PartialEq)]
pub struct Page(i64);

eff! {
    mod sequences {
        type page = rust { Page }
        effect Yield : int -> unit
        effect Entry : string * page -> unit
        effect Flip : bool

        pub let rec from (n : int) : unit ! {Yield} =
            rust { COMPUTED.set(n) }; perform (Yield n); from (n + 1)
        pub let rec up_to n : unit ! {Yield} = if n > 0 then (up_to (n - 1); perform (Yield n))
        pub let shares total people : unit ! {Yield} = iter (fun n -> perform (Yield (total / n))) people
        pub let signs (change : int -> int) n : unit ! {Yield} =
            handle perform (Yield (change (if perform Flip then n else -n)))
            with effect Flip k -> k true; k false
        pub let doubled n : unit ! {Yield} =
            handle up_to n with effect (Yield n) k -> perform (Yield n); perform (Yield n); k ()
        pub let pages names : unit ! {Entry} =
            iter (fun name -> let size = string_length name in perform (Entry (name, rust { Page(size) }))) names
    }
}

#[test]
fn it_is_an_iterator() {
    assert_eq!(Vec::from_iter(sequences::up_to(3)), [1, 2, 3]);
    assert_eq!(sequences::up_to(0).next(), None);
    assert!(sequences::signs(|n| n * 10, 2).eq([20, -20]));
    assert!(sequences::doubled(2).eq([1, 1, 2, 2]));
    assert!(sequences::pages(["a", "bc"]).eq([("a".into(), Page(1)), ("bc".into(), Page(2))]));
}

#[test]
fn it_computes_nothing_ahead() {
    let mut numbers = sequences::from(5);
    assert_eq!(COMPUTED.get(), 0);
    assert_eq!((numbers.nth(2), COMPUTED.get()), (Some(7), 7));
}

#[test]
fn it_takes_constant_stack() {
    crate::on_small_stack(|| assert!(sequences::up_to(200_000).eq(1..=200_000)));
}

#[test]
fn a_clone_goes_on_from_the_same_place() {
    let mut numbers = sequences::doubled(2);
    assert_eq!(numbers.next(), Some(1));
    assert!(numbers.clone().eq([1, 2, 2]) && numbers.eq([1, 2, 2]));
}

#[test]
fn it_ends_for_good_at_its_end_or_a_panic() {
    let mut shares = sequences::shares(12, [3, 0, 4]);
    assert_eq!(shares.next(), Some(4));
    assert!(crate::panic_message(|| shares.next()).starts_with("divisionByZero"));
    assert_eq!([shares.next(), shares.next()], [None, None]);
    assert!(matches!(shares.step(), sequences::SharesStep::Done(())));
}

impl sequences::YieldHandler for Vec<i64> {
    type Error = Infallible;

    fn r#yield(&mut self, item: i64) -> Result<(), Infallible> {
        self.push(item);
        Ok(())
    }
}

#[test]
fn a_handler_gets_the_items_that_are_left() {
    let (mut numbers, mut rest) = (sequences::up_to(4), Vec::new());
    assert_eq!(numbers.nth(1), Some(2));
    assert!(matches!(numbers.clone().step(), sequences::UpToStep::Yield(3, _)));
    assert_eq!((numbers.run(&mut rest), rest), (Ok(()), vec![3, 4]));
}
