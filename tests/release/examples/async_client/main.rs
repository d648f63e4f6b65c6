//! A client with retries and time-outs, written once against effects.
//!
//! `main` runs it over TCP under tokio, against a server that loses replies. The tests in `explore`
//! run the same code under every pattern of losses.

#[cfg(test)]
mod explore;
mod ledger;
mod tcp;

use std::io;

use eff::eff;

eff! {
    #[send]
    pub mod client {
        /// The server applies a request only once for each key.
        pub type request = { key : int option; amount : int }
        pub type outcome = Balance of int | GaveUp

        type network = effect
            // The reply, unless that many milliseconds pass first.
            operation exchange : request * nat -> int option
        end
        type timer = effect operation sleep : nat -> unit end
        instance server : network
        instance clock : timer

        let attempts = 3

        // Each attempt waits twice as long as the one before.
        let retrying request =
            let rec attempt number timeout =
                match server.exchange (request, timeout) with
                | Some balance -> Balance balance
                | None ->
                    if number = attempts then GaveUp
                    else (clock.sleep (timeout / 10); attempt (number + 1) (2 * timeout))
            in attempt 1 200

        /// Pays in each amount, and says what came of it.
        pub let deposit (amounts : int list) : outcome list ! {server, clock} =
            let rec from key = function
                | [] -> []
                | amount :: rest ->
                    retrying { key = Some key; amount = amount } :: from (key + 1) rest
            in from 1 amounts

        /// The same without keys, so that the server cannot tell a retry from a new request.
        pub let deposit_without_keys (amounts : int list) : outcome list ! {server, clock} =
            map (fun amount -> retrying { key = None; amount = amount }) amounts
    }
}

/// Makes two deposits at a fresh server that loses its first reply.
async fn over_tcp() -> io::Result<Vec<client::Outcome>> {
    let mut connection = tcp::Connection { server: tcp::serve(|request| request == 0).await? };
    tokio::spawn(async move { client::deposit([10, 5]).run_async(&mut connection).await }).await?
}

#[tokio::main]
async fn main() -> io::Result<()> {
    println!("{:?}", over_tcp().await?);
    Ok(())
}

#[tokio::test(flavor = "multi_thread")]
async fn a_lost_reply_is_retried_and_paid_in_once() {
    assert_eq!(over_tcp().await.unwrap(), [10, 15].map(client::Outcome::Balance));
}
