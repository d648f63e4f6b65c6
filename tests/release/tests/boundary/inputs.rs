//! `$name` in, and the result out.

use std::convert::Infallible;

use eff::eff;

#[test]
fn every_outcome_of_a_toss() {
    let start: i64 = 20;
    let totals: Vec<i64> = eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        instance sum : int ref

        let every = handler
            | val x -> [x]
            | penny.toss () k -> k true @ k false
        ;;
        with every handle
        with state sum $start handle
            (if penny.toss () then sum := !sum + 1 else ());
            !sum
    };
    assert_eq!(totals, [21, 20]);
}

#[test]
fn ground_types() {
    let (int, nat, float, flag, unit) = (-3, 4, 0.5, true, ());
    let all: (i64, u64, f64, bool, ()) =
        eff! { ($int * 2, succ $nat, $float +. 1.0, not $flag, ($unit : unit)) };
    assert_eq!(all, (-6, 5, 1.5, false, ()));
    let never: Option<Infallible> = None;
    assert_eq!(eff! { ($never : empty option) }, None);
}

#[test]
fn data_is_read_where_it_is() {
    let (owned, slice) = (String::from("a"), "b");
    let (vector, array, words) = (vec![1, 2], [3], ["x", "y"]);
    let (tail, nested) = (&vector[1..], &[(Some("p"), vec![1.5]), (None, vec![])]);
    assert_eq!(eff! { $owned ^ $slice }, "ab");
    assert_eq!(eff! { map (fun x -> x + 1) ($vector @ $array @ $tail) }, [2, 3, 4, 3]);
    assert_eq!(eff! { fold_left (^) "" $words }, "xy");
    let copy: Vec<(Option<String>, Vec<f64>)> =
        eff! { ($nested : (string option * float list) list) };
    assert_eq!(copy, [(Some("p".into()), vec![1.5]), (None, vec![])]);
    for item in &vector {
        assert_eq!(eff! { $item + length $vector }, item + 2);
    }
    assert_eq!((owned.len(), vector.len()), (1, 2));
}

#[test]
fn an_input_is_read_before_the_program_starts() {
    let mut count = 1;
    assert_eq!(eff! { rust { count += 1 }; $count + 0 }, 1);
    assert_eq!(count, 2);
}

#[test]
fn closures_go_in() {
    let mut seen = Vec::new();
    let mut note = |name: String, age: i64| seen.push(format!("{name} {age}"));
    eff! { iter (fun (name, age) -> ($note name age : unit)) [("a", 1); ("b", 2)] };
    assert_eq!(seen, ["a 1", "b 2"]);
    let (halve, bytes) = (|byte: u8| f32::from(byte) / 2.0, [1, 4]);
    assert_eq!(eff! { map $halve $bytes }, [0.5, 2.0]);
}

#[test]
fn types_that_eff_does_not_decide_are_left_to_rustc() {
    fn rotate<T: Clone>(items: &[T]) -> Vec<T> {
        eff! { match $items with [] -> [] | first :: rest -> rest @ [first] }
    }
    fn choose<T>(test: bool, yes: T, no: T) -> T {
        eff! { if $test then $yes else $no }
    }
    struct Unique<'a>(&'a str);
    let text = String::from("a b c");
    assert_eq!(rotate(&text.split(' ').collect::<Vec<_>>()), ["b", "c", "a"]);
    assert_eq!(choose(false, Unique("x"), Unique(&text)).0, text);
}

#[test]
fn declared_types_come_out_as_structs_and_enums() {
    let (point, tree) = eff! {
        type point = { x : int; label : string }
        type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree ;;
        ({ x = 1; label = "p" }, Node (Leaf, [true], Leaf))
    };
    assert_eq!((point.x, &*point.label), (1, "p"));
    assert_eq!(format!("{tree:?}"), "Node(Leaf, [true], Leaf)");
}

#[test]
fn what_only_eff_can_use_comes_out_sealed() {
    let result = eff! {
        type 'a nest = Flat of 'a | Nest of ('a * 'a) nest ;;
        (1, (fun x -> x + 1), ref 0, (handler val x -> x), [Flat 1; Nest (Flat (1, 2))])
    };
    assert_eq!(
        format!("{result:?}"),
        "(1, <sealed>, <sealed>, <sealed>, [Flat(1), Nest(<sealed>)])"
    );
}

#[test]
fn long_lists_cross_on_a_small_stack() {
    crate::on_small_stack(|| {
        let numbers: Vec<i64> = (0..300_000).collect();
        assert_eq!(eff! { reverse (reverse (0 :: $numbers)) }[1..], numbers);
    });
}

#[test]
fn a_macro_can_hold_a_call() {
    macro_rules! scaled {
        ($variable:ident, $factor:literal, $extra:expr) => {{
            let input = $variable;
            eff! { let x = $input * $factor in (rust { x + $extra } : int) }
        }};
    }
    let (x, input) = (2, 100);
    assert_eq!(scaled!(x, 10, input), 120);
}
