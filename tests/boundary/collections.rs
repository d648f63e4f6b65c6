//! Characters, bytes and collections cross as the types of Rust's standard library.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

use eff::eff;

eff! {
    #[send]
    mod stock {
        pub type item = Tool of string | Part of int * char
        pub type shelf = { counts : (item, int) map; spare : shelf array; due : string queue }

        pub let total (counts : (string, int) map) = sum (Map.values counts)
        pub let initials (names : string set) = Set.map (fun name -> string_get name 0) names
        pub let doubled (numbers : int array) = Array.append numbers numbers
        pub let served (line : 'a queue) = Queue.pop line
        pub let checksum data = Bytes.push data (Bytes.fold bit_xor 0 data)
        pub let restock item shelf =
            let counts = Map.add item 1 shelf.counts in
            { counts = counts; spare = Array.make 1 shelf; due = Queue.push "tea" shelf.due }
    }
}

#[test]
fn an_export_takes_either_kind_of_map_or_set() {
    let pairs = || [("tea".to_owned(), 2), ("jam".to_owned(), 3)];
    let (hashed, ordered) = (HashMap::from(pairs()), BTreeMap::from(pairs()));
    assert_eq!([stock::total(&hashed), stock::total(&ordered), stock::total(pairs())], [5; 3]);
    assert_eq!([stock::total(hashed), stock::total(ordered)], [5; 2]);
    let names = HashSet::from(["éa", "bo", "bi"].map(String::from));
    assert_eq!(stock::initials(names), BTreeSet::from(['b', 'é']));
}

#[test]
fn arrays_queues_and_bytes_cross() {
    assert_eq!(stock::doubled(&[1, 2][..]), vec![1, 2, 1, 2]);
    assert_eq!(stock::served(VecDeque::from([1u8, 2, 3])), Some((1, VecDeque::from([2, 3]))));
    assert_eq!(stock::checksum(b"\x01\x03"), vec![1u8, 3, 2]);
}

#[test]
fn a_declared_type_holds_collections_and_is_a_key() {
    let counts = BTreeMap::from([(stock::Item::Tool("saw".into()), 4)]);
    let before = stock::Shelf { counts, spare: Vec::new(), due: VecDeque::new() };
    let after = stock::restock(stock::Item::Part(7, 'x'), before.clone());
    assert_eq!(after.counts.into_values().collect::<Vec<_>>(), [4, 1]);
    assert_eq!((after.spare, after.due), (vec![before], VecDeque::from(["tea".to_owned()])));
}

#[test]
fn an_expression_reads_collections_where_they_are() {
    let (ages, data, mark) = (HashMap::from([("bo", vec![3_i64])]), &b"hi"[..], '\u{e9}');
    let found = eff! {
        let ages = Map.map (fun (years : int array) -> Array.push years 4) ($ages : (string, int array) map) in
        (ages, Bytes.to_string $data, Char.uppercase $mark, '\'')
    };
    let expected = BTreeMap::from([("bo".to_owned(), vec![3, 4])]);
    assert_eq!(found, (expected, Some("hi".to_owned()), 'É', '\''));
    assert_eq!((ages.len(), data.len()), (1, 2));
}

#[test]
fn a_block_sees_and_gives_collections() {
    struct Token(i64);
    let found = eff! {
        type token = rust { Token }
        let make (n : int) : token = rust { Token(n) };;
        let tokens = Map.singleton 'k' (make 4) in
        let seen : int set = rust { tokens.values().map(|token| token.0).collect::<HashSet<_>>() } in
        Set.to_list (Set.add 1 seen)
    };
    assert_eq!(found, [1, 4]);
}
