//! A tour of `eff!`: one function, and the different meanings that handlers give it.

use eff::eff;

fn main() {
    let start: i64 = 20;

    let (lucky, every, excuse, separate, shared) = eff! {
        // An effect lists operations, and says nothing of what they do.
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        instance purse : int ref
        instance bust : string exception

        let bet stake = if penny.toss () then purse := !purse + stake else purse := !purse - stake
        let play () = bet 1; bet 10; !purse

        // A handler gets `k`, the rest of the program. It may resume that once,
        let always side = handler penny.toss () k -> k side
        // or many times,
        let both_sides = handler
            | val x -> [x]
            | penny.toss () k -> k true @ k false
        // or not at all.
        let give_up = handler bust.raise why _ -> why

        let until_bust () =
            let rec round n =
                bet 3;
                if !purse < 0 then raise bust ("bust in round " ^ to_string n) else round (n + 1)
            in
            round 1
        ;;
        // Take away any one of these handlers, and the crate no longer compiles.
        (with always true handle with state purse $start handle play ()),
        (with both_sides handle penny.toss (), penny.toss ()),
        (with give_up handle with always false handle with state purse $start handle until_bust ()),
        (with both_sides handle with state purse $start handle play ()),
        (with state purse $start handle with both_sides handle play ())
    };

    // The results are ordinary Rust values.
    println!("Resume once, with heads:          {lucky}");
    println!("Resume twice at each toss:        {every:?}");
    println!("Never resume, as an exception:    {excuse}");
    println!("Each outcome with its own purse:  {separate:?}");
    println!("All outcomes sharing one purse:   {shared:?}");

    assert_eq!(lucky, 31);
    assert_eq!(every, [(true, true), (true, false), (false, true), (false, false)]);
    assert_eq!(excuse, "bust in round 7");
    assert_eq!(separate, [31, 11, 29, 9]);
    assert_eq!(shared, [31, 21, 30, 20]);
}

#[test]
fn runs() {
    main();
}
