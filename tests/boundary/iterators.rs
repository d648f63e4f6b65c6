//! Rust's iterators, walked by Eff.

use eff::eff;

eff! {
    mod walking {
        effect Yield : string -> unit
        effect Flip : bool

        pub let total (numbers : int iterator) = Iterator.fold (+) 0 numbers
        pub let long_word words = Iterator.find (fun word -> string_length word > 3) words
        pub let two (items : 'a iterator) = Iterator.first 2 items
        pub let shout lines : unit ! {Yield} = Iterator.iter (fun line -> perform (Yield (line ^ "!"))) lines
        pub let either (numbers : int iterator) =
            handle ignore (perform Flip); [Iterator.next numbers] with effect Flip k -> k true @ k false
    }
}

eff! {
    #[send]
    mod everywhere {
        effect Yield : int -> unit

        pub let odd_squares numbers : unit ! {Yield} =
            numbers |> Iterator.filter (fun n -> n mod 2 = 1) |> Iterator.map (fun n -> n * n)
                |> Iterator.iter (fun n -> perform (Yield n))
    }
}

#[test]
fn an_export_takes_anything_iterable() {
    assert_eq!(
        [walking::total(1..=100), walking::total(vec![1, 2]), walking::total(None)],
        [5050, 3, 0]
    );
    assert_eq!(walking::two(std::iter::repeat('x')), ['x', 'x']);
    crate::on_small_stack(|| assert_eq!(walking::total(std::iter::repeat_n(1, 500_000)), 500_000));
}

#[test]
fn it_takes_only_the_items_that_it_needs() {
    let text = String::from("a few words more");
    let mut words = text.split(' ');
    assert_eq!(walking::long_word(&mut words).as_deref(), Some("words"));
    assert_eq!(words.next(), Some("more"));
}

#[test]
fn an_endless_one_can_feed_a_generator() {
    assert!(walking::shout(["a", "b"].into_iter().cycle()).take(3).eq(["a!", "b!", "a!"]));
    let squares = everywhere::odd_squares(1..);
    assert_eq!(std::thread::spawn(|| Vec::from_iter(squares.take(3))).join().unwrap(), [1, 9, 25]);
}

#[test]
fn resumptions_share_it() {
    assert_eq!(walking::either(1..), [Some(1), Some(2)]);
}

#[test]
fn an_expression_reads_items_of_any_type_that_fits() {
    let (numbers, lines, bytes) = (1_u8.., "ab\ncde".lines(), &[1_u32, 2]);
    let found = eff! {
        let sizes = Iterator.map string_length $lines in
        (Iterator.find (fun n -> n * n > 50) $numbers, Iterator.to_list sizes, Iterator.fold (+) 0 $bytes)
    };
    assert_eq!(found, (Some(8), vec![2, 3], 3));
}

#[test]
fn its_items_can_be_rust_values() {
    let paths = ["/a", "b", "/c"].map(std::path::PathBuf::from);
    let absolute: i64 =
        eff! { Iterator.fold (fun n path -> if path.is_absolute () then n + 1 else n) 0 $paths };
    assert_eq!(absolute, if cfg!(unix) { 2 } else { 0 });
}
