//! A library without the standard one, under every lint, which hides the names of Rust's prelude.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unused, rust_2018_idioms)]
#![deny(unreachable_pub, unused_qualifications, clippy::all, clippy::pedantic)]

macro_rules! hide {
    ($($name:ident)*) => { $(#[allow(dead_code, non_camel_case_types)] struct $name;)* };
}

hide!(Option Some None Box Result Ok Err Vec String Clone Copy Default From Into Fn FnMut FnOnce);
hide!(Send Sync Sized Drop Iterator PartialEq Debug drop);

/// A Rust type that has no traits to speak of.
#[derive(Debug)]
pub struct Key(pub i64);

renamed::eff! {
    /// Shared with another crate.
    pub mod shapes {
        /// A tree.
        #[non_exhaustive]
        pub type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
        /// Its names are keywords.
        pub type self = { fn : int; crate : string option; ratio : float }
        /// So are these.
        pub type text = Self | Context of self
        type key = rust { Key }
        /// It holds a Rust value.
        pub type door = { key : key; knocks : nat list }
        /// It is on its way out.
        #[deprecated = "use `door`"]
        pub type gate = Shut | #[deprecated] Ajar of int
        pub let ajar n = Ajar n
        type hidden = Hidden of (int -> int)
        type coin = effect operation toss : unit -> bool operation move : string * key -> empty end
        instance penny : coin

        let primes = [2; 3; 5]

        /// In order.
        pub let rec items = function Leaf -> [] | Node (l, x, r) -> items l @ x :: items r
        /// Counts heads.
        pub let rec heads n : int ! {penny} =
            if n = 0 then 0 else (if penny.toss () then 1 else 0) + heads (n - 1)
        /// Every outcome.
        pub let every = handler val x -> [x] | penny.toss () k -> k true @ k false | penny.move _ _ -> []
        /// Makes a Rust value.
        pub let cut (n : int) : key = rust { Key(n) }
        /// Reads one.
        pub let unlock door : int = let key = door.key in rust { key.0 }
        /// Named by keywords.
        pub let fn self loop = Context { fn = self + length primes; crate = loop; ratio = 0.5 }
        /// Takes a closure, and gives one.
        pub let async (f : int -> int) = let (Hidden g) = Hidden f in compose g g
        /// Borrows one.
        pub let each (visit : string -> unit) = iter visit ["{}"; "\"{0\\"; "\u{202e}*/"]
    }
}

/// An expression with an input of each kind, and a block.
#[must_use]
pub fn total(numbers: &[i64], name: &str, pair: (bool, f64)) -> i64 {
    let (mut calls, double) = (0, |n: i64| 2 * n);
    let total = renamed::eff! {
        #use shapes
        type result = Ok of int | Err ;;
        let self = fold_left (+) (string_length $name) (map $double $numbers) in
        let loop = Ok self in
        rust { calls += i64::from(r#loop != Result::Err) };
        if $pair = (true, 0.0) then self + length (with every handle heads 2) else 0
    };
    total + calls
}

#[test]
fn runs() {
    assert_eq!(total(&[1, 2], "abc", (true, 0.0)), 14);
    assert_eq!(shapes::r#async(|n| n + 1)(0), 2);
    let shapes::Text::Context(record) = shapes::r#fn(1, core::option::Option::None) else { panic!() };
    assert_eq!((record.r#fn, record.crate_.is_none()), (4, true));
    let mut expected = ["{}", "\"{0\\", "\u{202e}*/"].iter();
    shapes::each(|text| assert_eq!(text, *expected.next().unwrap()));
    let shapes::HeadsStep::PennyToss(k) = shapes::heads(1).step() else { panic!() };
    assert!(matches!(k.resume(true), shapes::HeadsStep::Done(1)));
}

/// It would be a second one if anything linked the standard library.
#[cfg(all(feature = "bare", not(test)))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
