//! The module form.

use std::cell::{Cell, RefCell};

use eff::eff;

const LIMIT: i64 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Stamp(u8);

/// Has none of the traits that an exported type would like.
pub struct Socket(i64);

thread_local!(static STARTS: Cell<u32> = const { Cell::new(0) });

eff! {
    pub mod data {
        pub type shape = Point | Circle of float | Rectangle of float * float
        pub type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
        pub type folder = { name : string; entries : entry list; parent : folder option }
        and entry = File of nat | Folder of folder
        pub type ('a, 'unused) tagged = { value : 'a }
        type secret = Secret of int

        pub let area = function
            | Point -> 0.0
            | Circle r -> 3.0 *. r *. r
            | Rectangle (w, h) -> w *. h
        pub let rec insert (x : int) = function
            | Leaf -> Node (Leaf, x, Leaf)
            | Node (l, y, r) -> if x < y then Node (insert x l, y, r) else Node (l, y, insert x r)
        pub let rec items = function Leaf -> [] | Node (l, x, r) -> items l @ x :: items r
        pub let rec spine n = if n = 0 then Leaf else Node (Leaf, n, spine (n - 1))
        pub let rec size folder =
            fold_left (fun sum -> function File n -> sum + n | Folder f -> sum + size f) 0 folder.entries
        pub let tag x = { value = x }
        pub let hide n = Secret n
        pub let reveal (Secret n) = n
        pub let greet name others = fold_left (fun all one -> all ^ " " ^ one) name others
        pub let sum numbers = fold_left (+) 0 numbers
        pub let (low, high) = (0, $LIMIT + 1)
        pub let nothing () = ()
        pub let twice = 1
        pub let twice f x = f (f x)
        pub let larger a b = max a b
    }
}

#[test]
fn exports_are_functions() {
    assert_eq!(data::greet("a", ["b", "c"]), "a b c");
    assert_eq!(data::greet(String::new(), vec![]), "");
    let numbers = vec![1, 2, 3];
    assert_eq!([data::sum(&numbers), data::sum(&numbers[1..]), data::sum(numbers)], [6, 5, 6]);
    assert_eq!((data::low(), data::high(), data::nothing()), (0, 4, ()));
    assert_eq!(data::reveal(data::hide(7)), 7);
}

#[test]
fn exported_types_are_enums_and_structs() {
    use data::{Entry, Folder, Shape, Tree};
    assert_eq!([Shape::Point, Shape::Rectangle(2.0, 3.0)].map(data::area), [0.0, 6.0]);
    let tree = data::insert(1, data::insert(2, Tree::Leaf));
    let Tree::Node(left, 2, _) = tree.clone() else { panic!("{tree:?}") };
    assert_eq!(*left, Tree::Node(Box::new(Tree::Leaf), 1, Box::new(Tree::Leaf)));
    assert_eq!(format!("{tree:?}"), "Node(Node(Leaf, 1, Leaf), 2, Leaf)");
    let inner = Folder { name: "a".into(), entries: vec![Entry::File(2)], parent: None };
    let entries = vec![Entry::File(1), Entry::Folder(inner.clone())];
    assert_eq!(data::size(Folder { name: "b".into(), entries, parent: Some(Box::new(inner)) }), 3);
}

#[test]
fn polymorphic_exports_are_generic() {
    let leaf = || Box::new(data::Tree::Leaf);
    assert_eq!(data::items(data::Tree::Node(leaf(), 'x', leaf())), ['x']);
    assert_eq!(data::tag("a"), data::Tagged { value: "a" });
    assert_eq!(data::twice(|n: u8| n * 3, 2), 18);
}

#[test]
fn deep_trees_cross_on_a_small_stack() {
    crate::on_small_stack(|| assert_eq!(data::items(data::spine(100_000)).len(), 100_000));
}

eff! {
    mod functions {
        pub let each (visit : int -> string -> unit) = iter (fun n -> visit n (to_string n)) [1; 2]
        pub let force (thunk : unit -> int) = thunk () + thunk ()
        pub let counter step = let count = ref 0 in fun () -> count := !count + step (); !count
        pub let increment = (+) 1
    }
}

#[test]
fn closures_may_borrow() {
    let (mut seen, mut next) = (Vec::new(), 0);
    functions::each(|number, text| seen.push((number, text)));
    assert_eq!(seen, [(1, "1".into()), (2, "2".into())]);
    assert_eq!(
        functions::force(|| {
            next += 1;
            next
        }),
        3
    );
    assert_eq!(functions::increment(1), 2);
}

#[test]
fn a_returned_function_is_a_closure() {
    let (by_two, by_five) = (functions::counter(|| 2), functions::counter(|| 5));
    assert_eq!([by_two(), by_five(), by_two()], [2, 5, 4]);
}

eff! {
    mod stateful {
        let first : int = rust { STARTS.replace(STARTS.get() + 1); 10 }
        let next = ref first
        let hooks : (int -> unit) list ref = ref []
        let earlier : int ref list ref = ref []

        pub let on_ticket hook = hooks := hook :: !hooks
        pub let ticket () = incr next; iter (fun hook -> hook !next) !hooks; !next
        pub let is_fresh () = let cell = ref 0 in
            let is_fresh = not (mem cell !earlier) in earlier := cell :: !earlier; is_fresh
    }
}

#[test]
fn top_level_values_are_computed_once() {
    assert_eq!(STARTS.get(), 0);
    assert_eq!([stateful::ticket(), stateful::ticket()], [11, 12]);
    assert_eq!(STARTS.get(), 1);
    assert!(stateful::is_fresh() && stateful::is_fresh());
}

#[test]
fn a_module_can_keep_a_closure() {
    thread_local!(static SEEN: RefCell<Vec<i64>> = const { RefCell::new(Vec::new()) });
    stateful::on_ticket(|ticket| SEEN.with_borrow_mut(|seen| seen.push(ticket)));
    let tickets = [stateful::ticket(), stateful::ticket()];
    assert_eq!(SEEN.take(), tickets);
}

eff! {
    pub mod opaque {
        pub type stamp = rust { Stamp }
        type socket = rust { Socket }
        pub type letter = { stamp : stamp; text : string }
        pub type link = Closed | Open of socket

        pub let connect (port : int) : socket = rust { Socket(port) }
        pub let port = function Closed -> 0 | Open socket -> rust { socket.0 }
        pub let with_socket (visit : socket -> int) = let socket = connect 7 in visit socket + visit socket
        pub let post text = { stamp = rust { Stamp(1) }; text = text }
        pub let note () = rust { STARTS.set(9) }
        pub let digits (n : int) : int = let text = rust { n.to_string().into_bytes() } in rust { text.len() as i64 }
    }
}

#[test]
fn rust_types_keep_the_traits_that_they_have() {
    let letter = opaque::post("hi");
    assert_eq!(letter.clone(), opaque::Letter { stamp: Stamp(1), text: "hi".into() });
    assert_eq!(format!("{letter:?}"), "Letter { stamp: Stamp(1), text: \"hi\" }");
    assert_eq!(opaque::port(opaque::Link::Open(opaque::connect(80))), 80);
    assert_eq!(opaque::with_socket(|socket| socket.0), 14);
    assert_eq!((opaque::note(), STARTS.get(), opaque::digits(120)), ((), 9, 3));
}

eff! {
    mod circular {
        let value : int = rust { get() }
        pub let get () = value
    }
}

#[test]
fn a_module_that_needs_itself_to_start_panics() {
    let message = "an Eff module was used while its top-level values were being computed";
    assert_eq!(crate::panic_message(circular::get), message);
}

eff! {
    mod nothing {
        pub let count (items : empty list) = (length items, items)
    }
}

#[test]
fn a_list_of_the_empty_type_crosses_both_ways() {
    assert_eq!(nothing::count(Vec::new()), (0, Vec::<std::convert::Infallible>::new()));
}

eff! {
    mod alike {
        pub let self = 1
        pub let self_ = 2
        pub type pair = { crate : int; crate_ : int }
        pub let difference pair = pair.crate - pair.crate_
    }
}

#[test]
fn a_name_that_rust_can_spell_is_kept() {
    assert_eq!((alike::self__(), alike::self_()), (1, 2));
    assert_eq!(alike::difference(alike::Pair { crate__: 5, crate_: 3 }), 2);
}
