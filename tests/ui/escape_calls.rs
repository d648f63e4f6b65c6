//! An operation that nothing takes, and the way that it gets out.

use eff::eff;

fn never_handled() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin;;
        if penny.toss () then 1 else 2
    };
}

fn through_functions() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        let flip _ = penny.toss ()
        let flips n = map flip (range 1 n);;
        flips 3
    };
}

fn every_operation_is_named() {
    eff! {
        instance count : int ref
        effect Tick : int;;
        count := !count + perform Tick
    };
}

fn in_a_resource() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        let loud = new coin @ () with operation toss () @ _ -> print 1; (true, ()) end
    };
}

eff! {
    mod exported {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        pub let flip () = penny.toss ()
    }
}

fn main() {
    never_handled();
    through_functions();
    every_operation_is_named();
    in_a_resource();
}
