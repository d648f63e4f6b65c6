//! Transactions as a handler: updates are kept aside, and written only if the body returns.
//!
//! An exception drops the continuation and the pending updates with it, so nothing has to be undone.

use eff::eff;

/// Makes each batch of transfers from checking to savings as a whole, or not at all.
fn settle(batches: Vec<Vec<i64>>) -> (Vec<bool>, i64, i64) {
    eff! {
        let transaction r = handler
            | val x -> (fun pending -> r := pending; x)
            | r.lookup () k -> (fun pending -> k pending pending)
            | r.update value k -> (fun _ -> k () value)
            | finally run -> run !r

        let checking = ref 100
        let savings = ref 0
        instance overdrawn : unit exception

        let transfer amount =
            savings := !savings + amount;
            checking := !checking - amount;
            if !checking < 0 then raise overdrawn ()

        let commits batch =
            is_some (
                with option_catch overdrawn handle
                with transaction checking handle
                with transaction savings handle
                    iter transfer batch)
        ;;
        let committed = map commits $batches in
        (committed, !checking, !savings)
    }
}

fn main() {
    let (committed, checking, savings) = settle(vec![vec![30, 20], vec![40, 40], vec![5]]);
    println!("Committed: {committed:?}. Checking holds {checking} and savings {savings}.");
}

#[test]
fn a_failed_batch_leaves_no_trace() {
    let batches = vec![vec![30, 20], vec![40, 40], vec![5]];
    assert_eq!(settle(batches), (vec![true, false, true], 45, 55));
}
