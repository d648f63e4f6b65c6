//! Qualified names, and members that several types share.

use eff::eff;

eff! {
    pub mod shop {
        pub type 'a priced = { item : 'a; cents : int }
        pub type order = Empty | Lines of string priced list
        pub type ('a, 'b) pair = 'a * 'b
        type log = effect operation write : string -> unit end
        instance journal : log
        effect Discount : int -> int

        pub let tea = { item = "tea"; cents = 300 }
        pub let total order : int ! {Discount, journal} = match order with
            | Empty -> 0
            | Lines lines ->
                journal.write "sum";
                perform (Discount (sum (map (fun line -> line.cents) lines)))
        pub let (+++) a b = a ^ "+" ^ b
    }
}

eff! {
    mod till {
        #use shop as s
        pub let halved order : int ! {s.journal.write} =
            handle s.total order with effect (s.Discount n) k -> k (n / 2)
        pub let free () : int ! {s.Discount, s.journal} = s.total s.Empty
    }
}

#[test]
fn every_kind_of_name_can_be_qualified() {
    let result = eff! {
        #use shop as s
        let rice : string s.priced = { item = "rice"; cents = 100 }
        let salt = { s.item = "salt"; cents = 50 }
        let name { s.item } = item
        let count (order : s.order) = match order with s.Lines lines -> length lines | s.Empty -> 0
        let own : s.log = new s.log
        let quiet (log : s.log^{s.journal, own}) = handler log.write _ k -> k ()
        let order = s.Lines [s.tea; rice; salt] ;;
        handle
            let pair : (int, string) s.pair = (count order, s.(+++) (name salt) s.tea.item) in
            (pair, s.total order + perform (s.Discount 1))
        with
        | effect s.Discount n k -> k (n + 1)
        | s.journal.write _ k -> k ()
    };
    assert_eq!(result, ((3, "salt+tea".into()), 453));
}

#[test]
fn a_qualified_dirt_is_left_to_rust() {
    let order = shop::Order::Lines(vec![shop::tea()]);
    let till::HalvedStep::JournalWrite(text, k) = till::halved(order).step() else { panic!() };
    assert!(text == "sum" && matches!(k.resume(()), till::HalvedStep::Done(150)));
    assert!(matches!(till::free().step(), till::FreeStep::Done(0)));
}

#[test]
fn a_qualified_name_reaches_past_the_programs_own() {
    assert_eq!(eff! { #use shop let tea = 1 ;; tea + shop.tea.cents }, 301);
    assert_eq!(eff! { #use shop as Shop ;; Shop.tea.cents }, 300);
    use shop as renamed;
    assert_eq!(eff! { #use renamed ;; renamed.tea.cents }, 300);
}

eff! { mod cell { instance cell : int ref pub let start = 5 } }
eff! { mod map { pub type t = { size : int } pub let size = 2 } }

#[test]
fn a_variable_comes_before_a_module_of_its_name() {
    assert_eq!(eff! { #use cell with state cell cell.start handle cell.lookup () }, 5);
    assert_eq!(eff! { #use shop as s ;; let s = s.tea in s.cents }, 300);
    assert_eq!(eff! { #use map ;; (map.size, map abs [-1]) }, (2, vec![1]));
}

eff! { mod left { pub type t = Failed | Late pub let value = 1 effect Ask : int } }
eff! { mod right { pub type t = Failed | Lost pub let value = 2 effect Ask : int } }

#[test]
fn a_clash_that_is_settled_is_no_warning() {
    let result = eff! {
        #![deny(warnings)]
        #use left
        #use right
        #use self::right
        let late (t : left.t) = match t with Failed -> 10 | Late -> 20 ;;
        handle left.value + right.value + late Failed + perform left.Ask * perform right.Ask with
        | effect left.Ask k -> k 100
        | effect right.Ask k -> k 3
    };
    assert_eq!(result, 313);
}

#[test]
fn of_two_imports_the_later_wins() {
    assert_eq!(eff! { #![allow(ambiguous_name)] #use left #use right value }, 2);
}

#[test]
fn the_known_type_decides_then_the_fields_then_the_latest() {
    let result = eff! {
        type plane = { x : int; y : int }
        type space = { x : float; y : float; z : float }
        type line = { x : string }
        type early = Both of int | Early
        type late = Both of string
        let norm { x; y; z } = x +. y +. z
        let latest it = it.x
        let all : early list = map (Both : int -> early) [1] ;;
        (({ x = 1; y = 2 }).x, norm { x = 1.0; y = 2.0; z = 3.0 }, latest { x = "x" },
         all = [Both 1], Both "a" = Both "a")
    };
    assert_eq!(result, (1, 6.0, "x".into(), true, true));
}

eff! {
    mod stores {
        type store = effect operation get : string -> string end
        type web = effect operation get : string -> int end
        instance kv : store
        instance http : web
        pub type user = { id : int }
        pub type order = { id : string }
        pub let fetch (user : user) (order : order) : int ! {kv.get, http.get} =
            user.id + http.get (kv.get order.id)
    }
}

#[test]
fn shared_members_cross_to_rust() {
    use stores::{FetchStep::*, Order, User};
    let KvGet(key, k) = stores::fetch(User { id: 1 }, Order { id: "a".into() }).step() else {
        panic!()
    };
    let HttpGet(page, k) = k.resume(key + "b") else { panic!() };
    assert!(page == "ab" && matches!(k.resume(2), Done(3)));
}
