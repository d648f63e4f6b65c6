//! The same client under a handler that resumes each exchange twice: with its reply, and without.

use eff::eff;

use crate::client::{self, Outcome};
use crate::ledger::Ledger;

eff! {
    mod search {
        #use client

        type ledger = rust { Ledger }
        pub type world = { lost : bool list; writes : int list; outcomes : outcome list }

        // Each branch gets a ledger of its own, and the list of its losses so far.
        let every_loss = handler
            | val outcomes -> (fun (ledger : ledger) lost ->
                [{ lost = lost; writes = ledger.writes; outcomes = outcomes }])
            | server.exchange (request, _) k -> (fun (ledger : ledger) lost ->
                let (ledger, balance) = ledger.after request in
                k (Some balance) ledger (lost @ [false]) @ k None ledger (lost @ [true]))
            | clock.sleep _ k -> k ()
            | finally run -> run (rust { Ledger::default() }) []

        pub let with_keys amounts = with every_loss handle deposit amounts
        pub let without_keys amounts = with every_loss handle deposit_without_keys amounts
    }
}

#[test]
fn with_keys_no_pattern_of_losses_writes_twice() {
    let worlds = search::with_keys([10, 5]);
    // Each deposit succeeds at one of three attempts, or gives up.
    assert_eq!(worlds.len(), 4 * 4);
    assert!(worlds.iter().all(|world| world.writes == [10, 5]));
    assert_eq!(worlds[15].outcomes, [Outcome::GaveUp, Outcome::GaveUp]);
}

#[test]
fn without_keys_one_lost_reply_writes_twice() {
    let worlds = search::without_keys([10, 5]);
    let double = worlds.iter().find(|world| world.writes != [10, 5]).unwrap();
    assert_eq!(double.lost, [false, true, false]);
    assert_eq!(double.writes, [10, 5, 5]);
    assert_eq!(double.outcomes, [Outcome::Balance(10), Outcome::Balance(20)]);
}

/// The same search in Rust, over the steps of the call. It gives the writes of each world.
fn explore(step: client::DepositWithoutKeysStep, mut ledger: Ledger) -> Vec<Vec<i64>> {
    use client::DepositWithoutKeysStep::{ClockSleep, Done, ServerExchange};
    match step {
        Done(_) => vec![ledger.writes],
        ClockSleep(_, k) => explore(k.resume(()), ledger),
        ServerExchange(request, _, k) => {
            let replies = [Some(ledger.apply(&request)), None];
            replies.map(|reply| explore(k.clone().resume(reply), ledger.clone())).concat()
        }
    }
}

#[test]
fn stepping_from_rust_finds_the_same_worlds() {
    let in_eff = search::without_keys([10, 5]).into_iter().map(|world| world.writes);
    let in_rust = explore(client::deposit_without_keys([10, 5]).step(), Ledger::default());
    assert_eq!(in_rust, in_eff.collect::<Vec<_>>());
}
