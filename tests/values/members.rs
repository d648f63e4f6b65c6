//! Fields and methods.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Mutex;
use std::time::Duration;

use eff::eff;

use crate::shop::*;

eff! {
    pub mod billing {
        pub type order = rust { Order }

        let price line = line.cents * 2

        pub let doubled (o : order) : int = sum (map price o.lines)
        pub let skus (o : order) : string list = map (fun line -> line.sku) o.lines
        pub let place (o : order) = o.customer.place.0 + o.customer.place.1.1 + o.total ()
        pub let weight (o : order) (sku : string) = match o.find sku with Some l -> l.weight | None -> 0.0
        pub let dearer (o : order) : string list = map (fun l -> l.sku) (o.dearer (60, 5))
        pub let notes (o : order) : (int, string option array) map = o.notes
        pub let initial (o : order) : char option = o.customer.name.chars().next()
    }
}

#[test]
fn an_export_reads_a_value_that_it_borrows_or_owns() {
    let order = Order::new(Payment::Cash);
    assert_eq!(billing::doubled(&order), 300);
    assert_eq!(billing::skus(&order), ["bolt", "nut"]);
    assert_eq!(billing::place(&order), 154);
    assert_eq!((billing::weight(&order, "nut"), billing::weight(&order, "pin")), (0.5, 0.0));
    assert_eq!(billing::dearer(&order), ["bolt"]);
    assert_eq!(billing::notes(&order), BTreeMap::from([(7, vec![None, Some("fragile".into())])]));
    assert_eq!(billing::initial(order), Some('a'));
}

#[test]
fn another_program_reads_through_the_module() {
    let order = Order::new(Payment::Cash);
    assert_eq!(eff! { #use billing ;; let o = $order in doubled o + o.lines.len () }, 302);
}

struct Tally {
    step: u8,
    seen: Vec<Line>,
    counts: HashMap<String, u32>,
}

impl Tally {
    fn count(&mut self) -> i64 {
        eff! {
            iter (fun line -> $self.counts.insert (line.sku : string) $self.step; ()) $self.seen;
            $self.counts.len () + option_default 0 ($self.counts.get "bolt")
        }
    }
}

#[test]
fn a_snippet_reads_and_changes_what_is_around_it() {
    let seen = Order::new(Payment::Cash).lines;
    let mut tally = Tally { step: 3, seen, counts: HashMap::new() };
    assert_eq!(tally.count(), 5);
    assert_eq!(tally.counts["nut"], 3);

    let (mut pairs, mut numbers) = (Vec::<(u8, String)>::new(), 1..4_u16);
    let first =
        eff! { $pairs.push((1, "a")); $pairs.insert(0, (2, "b")); ($numbers.next () : int option) };
    assert_eq!((pairs, first, numbers), (vec![(2, "b".into()), (1, "a".into())], Some(1), 2..4));
}

#[test]
fn an_input_that_eff_looks_into_stays_where_it_is() {
    let order = Order::new(Payment::Cash);
    let lines = &order.lines;
    assert_eq!(eff! { let total o = o.total () ;; total $order + $order.lines.len () }, 152);
    assert_eq!(eff! { sum (map (fun line -> line.cents) $lines) }, 150);
    assert_eq!(order.total(), 150);
}

#[test]
fn arguments_take_the_types_of_their_parameters() {
    let (ages, sizes) = (HashMap::from([(7_u16, 'x')]), [10_u64, 20]);
    let (names, path) = (HashSet::from([String::from("ada")]), Path::new("a"));
    let (time, mut bytes) = (Duration::from_secs(8), vec![1_u8]);
    let found: (Option<char>, Option<i64>, bool, bool, bool, i64) = eff! {
        $bytes.extend_from_slice [2; 3];
        ( ($ages.get 7 : char option), ($sizes.get 1 : int option), ($names.contains "ada" : bool),
          ($sizes.contains 20 : bool), (($path.join "b").ends_with "a/b" : bool),
          (($time.mul_f32 0.5).as_secs () : int) )
    };
    assert_eq!(found, (Some('x'), Some(20), true, true, true, 4));
    assert_eq!(bytes, [1, 2, 3]);
    let (text, mut words) = ("a b", Vec::new());
    eff! { iter (fun word -> $words.push (word ^ "!")) ($text.split " ") };
    assert_eq!(words, ["a!", "b!"]);
    let joined: PathBuf = eff! { let inner = $path.join "b" in $path.join inner };
    assert_eq!(joined, Path::new("a/a/b"));
}

#[test]
fn collections_are_read_behind_any_pointer() {
    struct Shelf<'a> {
        slice: &'a [u8],
        shared: Rc<VecDeque<Option<i8>>>,
        locked: Mutex<Vec<Box<str>>>,
        range: std::ops::Range<u32>,
    }
    let shelf = Shelf {
        slice: &[1, 2],
        shared: Rc::new([Some(-1), None].into()),
        locked: Mutex::new(vec!["a".into()]),
        range: 3..5,
    };
    let read = eff! {
        ( ($shelf.slice : int list), Bytes.length $shelf.slice, ($shelf.shared : int option list),
          ($shelf.locked.lock().unwrap().iter () : string list), ($shelf.range : int list),
          $shelf.range.end + 0 )
    };
    assert_eq!(read, (vec![1, 2], 2, vec![Some(-1), None], vec!["a".into()], vec![3, 4], 5));
}

#[test]
fn a_chain_runs_in_the_order_written() {
    let mut log = vec![1];
    let found: Option<i64> = eff! { (($log.clone ()).get ($log.push 2; 1) : int option) };
    assert_eq!((found, log), (None, vec![1, 2]));
}

eff! {
    #[send]
    mod shipping {
        type order = rust { Order }
        type line = rust { Line }
        type scales = effect operation weigh : string -> int end
        instance scale : scales

        pub let weight (o : order) : int ! {scale} = sum (map (fun (l : line) -> scale.weigh l.sku) o.lines)
        pub let count (o : order) : int = length o.lines
    }
}

#[test]
fn parts_move_between_threads() {
    let shipping::WeightStep::ScaleWeigh(sku, k) =
        shipping::weight(Order::new(Payment::Cash)).step()
    else {
        panic!("it weighs")
    };
    let next = std::thread::spawn(move || match k.resume(1) {
        shipping::WeightStep::ScaleWeigh(sku, _) => sku,
        shipping::WeightStep::Done(_) => panic!("there are two"),
    });
    assert_eq!([sku, next.join().unwrap()], ["bolt", "nut"]);
    let order = Order::new(Payment::Cash);
    assert_eq!(shipping::count(&order), 2);
    assert_eq!(eff! { #use shipping ;; count $order }, 2);
}

#[test]
fn a_rust_member_may_share_its_name_with_one_of_eff() {
    let order = Order::new(Payment::Cash);
    let total = eff! {
        type tag = { sku : int }
        type till = effect operation cents : unit -> int end ;;
        sum (map (fun line -> line.cents + string_length line.sku) $order.lines)
    };
    assert_eq!(total, 157);
}
