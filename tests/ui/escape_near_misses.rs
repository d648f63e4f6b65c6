//! Each reason why a handler with a case for the operation does not take it.

use eff::eff;

fn another_instance() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        instance dime : coin;;
        handle dime.toss () with penny.toss () k -> k true
    };
}

fn one_of_several() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        instance dime : coin
        let either = if true then penny else dime;;
        handle penny.toss () with either.toss () k -> k true
    };
}

fn own_case() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin;;
        handle penny.toss () with penny.toss () k -> k (not (penny.toss ()))
    };
}

fn after_the_handler() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        instance penny : coin
        let later = handle (fun () -> penny.toss ()) with penny.toss () k -> k true;;
        later ()
    };
}

fn leaked_instance() {
    eff! {
        type coin = effect operation toss : unit -> bool end
        let last = ref None;;
        for round = 1 to 2 do
            let c = new coin in
            (match !last with
             | Some old -> ignore (handle old.toss () with c.toss () k -> k true)
             | None -> last := Some c)
        done
    };
}

fn main() {
    another_instance();
    one_of_several();
    own_case();
    after_the_handler();
    leaked_instance();
}
