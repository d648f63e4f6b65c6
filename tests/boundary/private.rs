//! Private types that pass from one export to another.

use std::collections::HashSet;

use eff::eff;

eff! {
    pub mod piles {
        type 'a pile = Bottom | On of 'a * 'a pile
        type tally = { count : int; seen : string list }
        type opened = Shut | Open of int list

        pub let bottom () = Bottom
        pub let put item pile = On (item, pile)
        pub let take = function Bottom -> None | On (item, rest) -> Some (item, rest)
        pub let rec total = function Bottom -> 0 | On (n, rest) -> n + total rest

        pub let start () = { count = 0; seen = [] }
        pub let see word tally = { count = tally.count + 1; seen = word :: tally.seen }
        pub let seen tally = tally.seen

        pub let size (given : opened) : int =
            rust { if let Opened::Open(items) = given { items.len() as i64 } else { 0 } }
        pub let open_with items = Open items
    }
}

eff! {
    mod user {
        #use piles
        pub let twice word tally = see word (see word tally)
    }
}

eff! {
    #[send]
    mod travelling {
        type log = Log of string list
        pub let started () = Log ["start"]
        pub let lines (Log lines) = lines
    }
}

/// Counts its clones, which converting a shared pile would make.
#[derive(Debug, PartialEq)]
struct Counted(u32);

impl Clone for Counted {
    fn clone(&self) -> Self {
        Self(self.0 + 1)
    }
}

#[test]
fn passing_one_does_not_convert_it() {
    crate::on_small_stack(|| {
        let pile = (0..100_000).fold(piles::bottom(), |pile, _| piles::put(Counted(0), pile));
        let (top, rest) = piles::take(pile.clone()).unwrap();
        drop(pile);
        assert_eq!((top, piles::take(rest).unwrap().0), (Counted(1), Counted(0)));
    });
}

#[test]
fn rust_can_still_look_at_one() {
    let mut tally = piles::see("a", piles::start());
    assert_eq!(format!("{tally:?}"), r#"Tally { count: 1, seen: ["a"] }"#);
    assert_eq!((tally.count, tally.seen.len()), (1, 1));
    assert!(piles::start() < tally && tally == tally.clone());
    assert_eq!(
        HashSet::from([piles::put(1, piles::bottom()), piles::put(1, piles::bottom())]).len(),
        1
    );
    tally.seen.push("z".into());
    assert_eq!(piles::seen(piles::see("b", tally)), ["b", "a", "z"]);
    assert_eq!(piles::size(piles::open_with([1, 2])), 2);
}

#[test]
fn it_goes_to_code_that_has_another_form_for_it() {
    assert_eq!(piles::total(piles::put(1, piles::put(2, piles::bottom()))), 3);
    let tally = user::twice("b", piles::see("a", piles::start()));
    let tally = eff! { #use piles ;; see "c" $tally };
    assert_eq!(piles::seen(tally), ["c", "b", "b", "a"]);
}

#[test]
fn one_of_a_send_module_goes_between_threads() {
    let log = std::thread::spawn(travelling::started).join().unwrap();
    let log = eff! { #use travelling ;; if lines $log = [] then started () else $log };
    assert_eq!(std::thread::spawn(|| travelling::lines(log)).join().unwrap(), ["start"]);
}
