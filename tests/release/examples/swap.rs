//! The swap of Bauer and Pretnar's paper, with the state handler written out and its type stated.
//!
//! Each handler removes the operations of one reference from the dirt, until none is left.

use eff::eff;

fn swapped(first: u64, second: u64) -> (u64, u64) {
    eff! {
        type cell = effect
            operation lookup : unit -> nat
            operation update : nat -> unit
        end
        instance i : cell
        instance j : cell

        // Each case returns a function that waits for the current state.
        let state r initial = handler
            | val x -> (fun _ -> x)
            | r.lookup () k -> (fun s -> k s s)
            | r.update s k -> (fun _ -> k () s)
            | finally f -> f initial

        let swap () : unit ! {i, j} =
            let x = i.lookup () in
            let y = j.lookup () in
            i.update y;
            j.update x

        let with_j () : (nat * nat) ! {i} =
            with state j $second handle
                swap ();
                (i.lookup (), j.lookup ())

        let with_both () : (nat * nat) ! {} = with state i $first handle with_j ()
        ;;
        with_both ()
    }
}

fn main() {
    println!("(1, 2) swapped is {:?}", swapped(1, 2));
}

#[test]
fn swaps() {
    assert_eq!(swapped(1, 2), (2, 1));
}
