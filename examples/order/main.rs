//! An order that is reserved, quoted, charged and shipped, and undone if any of that fails.
//!
//! `workflow` is the logic. `main` starts a server, and a worker process that places the order
//! through `client` and `journal`. It kills the worker in the middle of the charge, and has another
//! finish the order. The tests in `paths` run the same workflow under every answer and every order.

mod client;
mod journal;
mod model;
#[cfg(test)]
mod paths;
#[cfg(test)]
mod planted;
mod server;
mod shop;
mod workflow;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::{env, fs};

use self::client::Client;
use self::journal::Journal;
use self::model::Order;
use self::server::Server;
use self::shop::{Request, Shop};
use self::workflow::orders;

/// In a worker's environment: the server's address, a space, and the journal's path.
const WORKER: &str = "EFF_ORDER_WORKER";

async fn work(setting: &str) -> io::Result<()> {
    let (server, journal) = setting.split_once(' ').ok_or(io::ErrorKind::InvalidInput)?;
    let journal = Arc::new(Journal::open(Path::new(journal))?);
    println!("a worker starts with {} answers in the journal", journal.records.len());
    let client = Client { server: server.parse().map_err(io::Error::other)?, journal };
    let placing = orders::place(Order::of(&["bolt", "nut"])).run_concurrent(client);
    println!("it ends with {:?}", tokio::spawn(placing).await??);
    Ok(())
}

/// Gives the shop and its requests. `arguments` make this program start as a worker.
async fn kill_and_go_on(arguments: &[&str]) -> io::Result<(Shop, Vec<Request>)> {
    let server = Server::start().await?;
    let journal = env::temp_dir().join(format!("eff-order-{}.jsonl", server.address.port()));
    File::create(&journal)?;
    let mut worker = Command::new(env::current_exe()?);
    worker.args(arguments).env(WORKER, format!("{} {}", server.address, journal.display()));

    let mut first = worker.spawn()?;
    let charged =
        tokio::time::timeout(std::time::Duration::from_secs(60), server.charged.notified()).await;
    first.kill()?;
    first.wait()?;
    charged?;
    println!("it is killed while the bank charges, and leaves half a record");
    File::options().append(true).open(&journal)?.write_all(br#"[{"Charge":[7,"#)?;

    let status = tokio::task::spawn_blocking(move || worker.status()).await??;
    fs::remove_file(journal)?;
    if !status.success() {
        return Err(io::Error::other("the second worker has failed"));
    }
    Ok(std::mem::take(&mut *server.state.lock().await))
}

#[tokio::main]
async fn main() -> io::Result<()> {
    if let Ok(setting) = env::var(WORKER) {
        return work(&setting).await;
    }
    let (_, requests) = kill_and_go_on(&[]).await?;
    println!("the server has seen:");
    requests.iter().for_each(|request| println!("  {request:?}"));
    Ok(())
}

#[tokio::test]
async fn a_new_process_repeats_nothing_that_was_recorded() {
    if let Ok(setting) = env::var(WORKER) {
        return work(&setting).await.unwrap();
    }
    let own = ["--exact", "a_new_process_repeats_nothing_that_was_recorded"];
    let (shop, requests) = kill_and_go_on(&own).await.unwrap();
    let count = |is_it: fn(&Request) -> bool| requests.iter().filter(|it| is_it(it)).count();
    // One reservation is retried, and the charge had no answer.
    assert_eq!(count(|it| matches!(it, Request::Reserve(..))), 3);
    assert_eq!(count(|it| *it == Request::Quote(model::Carrier::Post)), 1);
    assert_eq!(count(|it| matches!(it, Request::Charge(..))), 2);
    assert_eq!(shop.reserved.len(), 2);
    assert_eq!(shop.charged, [(7, 2400)].into());
    assert_eq!(shop.shipped, [(7, model::Carrier::Post)].into());
}

#[tokio::test]
async fn a_journal_that_is_cut_anywhere_keeps_each_whole_record() {
    let path = env::temp_dir().join(format!("eff-order-torn-{}.jsonl", std::process::id()));
    let record = async |milliseconds| {
        let live = async { Ok(serde_json::Value::Null) };
        let journal = Journal::open(&path).unwrap();
        for (request, _) in &journal.records {
            journal.answer(request, async { panic!("{request:?} is repeated") }).await.unwrap();
        }
        journal.answer(&Request::Sleep(milliseconds), live).await.unwrap();
        Journal::open(&path).unwrap().records.into_iter().map(|it| it.0).collect::<Vec<_>>()
    };
    File::create(&path).unwrap();
    record(1).await;
    let first = fs::read(&path).unwrap().len();
    record(2).await;
    let whole = fs::read(&path).unwrap();
    for length in first..whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        assert_eq!(record(3).await, [Request::Sleep(1), Request::Sleep(3)]);
    }
    fs::remove_file(path).unwrap();
}
