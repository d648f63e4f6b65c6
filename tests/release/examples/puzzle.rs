//! Solves SEND + MORE = MONEY, where each letter is a different digit.
//!
//! `puzzle` reads as if it guessed right each time. The handler makes that so, by trying each guess.

use eff::eff;

fn solutions() -> Vec<(i64, i64, i64)> {
    eff! {
        type choice = effect operation pick : int list -> int end
        instance guess : choice
        instance unused : int list ref

        // With nothing to pick from, the continuation is never resumed.
        let require holds = if not holds then ignore (guess.pick [])
        let all = handler
            | val x -> [x]
            | guess.pick options k -> concat_map k options

        let digit () =
            let d = guess.pick !unused in
            unused := complement !unused [d];
            d
        // The digit under a column, and the carry.
        let column a b carry result =
            require ((a + b + carry) mod 10 = result);
            (a + b + carry) / 10
        let number digits = fold_left (fun n d -> 10 * n + d) 0 digits

        let puzzle () =
            let d = digit () in let e = digit () in let y = digit () in
            let carry = column d e 0 y in
            let n = digit () in let r = digit () in
            let carry = column n r carry e in
            let o = digit () in
            let carry = column e o carry n in
            let s = digit () in let m = digit () in
            require (column s m carry o = m && s > 0 && m > 0);
            (number [s; e; n; d], number [m; o; r; e], number [m; o; n; e; y])
        ;;
        with all handle with state unused (range 0 9) handle puzzle ()
    }
}

fn main() {
    for (send, more, money) in solutions() {
        println!("{send} + {more} = {money}");
    }
}

#[test]
fn has_one_solution() {
    assert_eq!(solutions(), [(9567, 1085, 10652)]);
}
