//! `#use` of a module.

use std::cell::Cell;

use eff::eff;

thread_local!(static STARTS: Cell<i64> = const { Cell::new(0) });

pub mod library {
    /// Private, like all that the blocks below see.
    const SCALE: i64 = 10;

    pub struct Handle(pub i64);

    eff::eff! {
        pub mod base {
            #use "tests/boundary/choice.eff"

            pub type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
            pub type handle_ = rust { Handle }
            type log = effect operation write : string -> unit end
            pub instance log : log

            let hidden = 1
            let start : int = rust { crate::sharing::STARTS.replace(crate::sharing::STARTS.get() + 1); 100 }
            let counter = ref start
            instance depth : int ref

            pub let rec items = function Leaf -> [] | Node (l, x, r) -> items l @ x :: items r
            pub let leaf x = Node (Leaf, x, Leaf)
            pub let next () = incr counter; !counter
            pub let first () = start + hidden + $SCALE
            pub let note text : unit ! {log} = log.write text
            pub let collect = handler val x -> (x, []) | log.write text k -> let (x, rest) = k () in (x, text :: rest)
            pub let from_zero = state depth 0
            pub let acquire (n : int) : handle_ = rust { Handle(n * SCALE) }
            pub let peek (it : handle_) : int = rust { it.0 }
            pub let double n = n + n
            pub let (+++) a b = a ^ "+" ^ b
            pub let bump cell = cell := !cell + 1
            pub let logged = handler effect Flip k -> log.write "flip"; k true
        }
    }
}

use library::{Handle, base};

eff! {
    mod middle {
        #use super::base

        pub let grow (tree : int tree) = Node (tree, next (), Leaf)
        pub let chatty n : handle_ ! {log, Flip} = note "a"; acquire (if perform Flip then n else 0)
    }
}

#[test]
fn effects_handlers_and_polymorphic_functions() {
    let result = eff! {
        #use library::base
        let hidden = "mine" ;;
        with collect handle with every handle
            note (hidden +++ "x"); (items (leaf (choose 1 2)), items (leaf "s"))
    };
    let pair = |n| (vec![n], vec![String::from("s")]);
    assert_eq!(result, (vec![pair(1), pair(2)], vec!["mine+x".into()]));
    assert_eq!(eff! { #use base with from_zero handle bump depth; bump depth; double !depth }, 4);
    assert_eq!(
        eff! { #use base with collect handle with logged handle choose 1 2 },
        (1, vec!["flip".into()])
    );
}

#[test]
fn exported_types_stay_the_same() {
    let tree: base::Tree<i64> = base::leaf(1);
    let grown: base::Tree<i64> = eff! { #use base Node ($tree, 2, Leaf) };
    assert_eq!(base::items(middle::grow(grown)), [1, 2, 101]);
    let handle: Handle = eff! { #use base acquire (peek (acquire 2) + 1) };
    assert_eq!(eff! { #use base let it = $handle in (peek it, rust { it.0 + 1 }) }, (210, 211));
}

#[test]
fn top_level_state_stays_the_same() {
    assert_eq!(base::next(), 101);
    assert_eq!(eff! { #use base (next (), first ()) }, (102, 111));
    assert_eq!(eff! { #use middle #use base items (grow Leaf) }, [103]);
    assert_eq!((base::next(), STARTS.get()), (104, 1));
}

#[test]
fn instances_stay_the_same_along_two_paths() {
    let (handles, written) = eff! {
        #use middle
        #use crate::sharing::library::base
        with collect handle with every handle peek (chatty 3)
    };
    assert_eq!((handles, written), (vec![30, 0], vec!["a".into()]));
    assert!(
        matches!(middle::chatty(1).step(), middle::ChattyStep::LogWrite(text, _) if text == "a")
    );
}

#[test]
fn a_module_brings_along_those_that_it_uses() {
    assert_eq!(
        base::items(eff! { #use middle let grown = grow ;; grown (rust { base::Tree::Leaf }) }),
        [101]
    );
}

eff! {
    #[send]
    mod everywhere {
        pub type token = rust { Box<i64> }
        let made = ref 0
        pub let make () : token = incr made; let n = !made in rust { Box::new(n) }
        pub let value (token : token) : int = rust { **token }
    }
}

eff! {
    #[send]
    mod also_everywhere {
        #use everywhere
        pub let second () = ignore (make ()); value (make ())
    }
}

#[test]
fn a_send_module_is_shared_with_both_kinds() {
    assert_eq!(std::thread::spawn(also_everywhere::second).join().unwrap(), 2);
    let own = Box::new(7);
    let result =
        eff! { #use everywhere let token = make () in (value $own, rust { **token }, token) };
    assert_eq!(result, (7, 3, Box::new(3)));
}

macro_rules! constant {
    ($outer:ident, $value:literal) => {
        pub mod $outer {
            eff::eff! { pub mod constant { pub let value = $value } }
        }
    };
}

constant!(one, 1);
constant!(two, 2);

#[test]
fn one_macro_can_define_several_modules() {
    eff! { mod local { pub let three = 3 } }
    assert_eq!(eff! { #use one::constant #use local value + three }, 4);
    assert_eq!(eff! { #![allow(ambiguous_name)] #use one::constant #use two::constant value }, 2);
}

eff! {
    mod lawful {
        #use base
        law leaves_hold_their_item (x : int) : items (leaf x) ~ [x]
    }
}
