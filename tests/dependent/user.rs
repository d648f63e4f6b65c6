//! A program that uses the modules of two other crates.

#![forbid(unsafe_code)]
#![deny(warnings, clippy::all, clippy::pedantic)]

use library::{shapes, Key};

eff::eff! {
    mod own {
        #use stateful::games
        #use ::library::shapes

        pub let outcomes n = with every handle play n
        pub let flatten (tree : int tree) = items tree
        pub let keys n = items (tree_of n)
        pub let tails n : int ! {penny} = n - heads n
    }
}

/// Written for the library, and good for its users too.
struct Tails;

impl shapes::PennyHandler for Tails {
    type Error = ();

    fn toss(&mut self) -> Result<bool, ()> {
        Ok(false)
    }

    fn r#move(&mut self, _: &str, _: &Key) -> Result<std::convert::Infallible, ()> {
        Err(())
    }
}

fn main() {
    assert_eq!(own::outcomes(2), [2, 1, 1, 0]);
    assert_eq!(own::tails(3).run(&mut Tails), Ok(3));
    assert_eq!(own::flatten(shapes::Tree::Leaf), []);
    let key: Key = own::keys(7).remove(0);
    let door = shapes::Door { key, knocks: vec![] };
    assert_eq!(eff::eff! { #use shapes unlock $door }, 7);
    assert_eq!(library::total(&[1, 2], "abc", (true, 0.0)), 14);

    assert_eq!(stateful::tally::add_prime(1).so_far_prime, 1);
    let count: stateful::tally::CountPrime = eff::eff! { #use stateful::tally ;; add 2 };
    assert_eq!((count.so_far_prime, stateful::tally::add(3).so_far_prime), (3, 6));
    assert_eq!(stateful::add(5), 5);
}
