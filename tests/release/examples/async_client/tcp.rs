//! The real world: a server on the loopback interface, and a handler that talks to it.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

use crate::client::{AsyncClockHandler, AsyncServerHandler, Request};
use crate::ledger::Ledger;

/// Stands for `None` on the wire.
const NO_KEY: i64 = 0;

pub struct Connection {
    pub server: SocketAddr,
}

impl AsyncServerHandler for Connection {
    type Error = io::Error;

    async fn exchange(&mut self, request: Request, milliseconds: u64) -> io::Result<Option<i64>> {
        let exchange = async {
            let mut stream = TcpStream::connect(self.server).await?;
            stream.write_i64(request.key.unwrap_or(NO_KEY)).await?;
            stream.write_i64(request.amount).await?;
            stream.read_i64().await
        };
        timeout(Duration::from_millis(milliseconds), exchange).await.ok().transpose()
    }
}

impl AsyncClockHandler for Connection {
    type Error = io::Error;

    async fn sleep(&mut self, milliseconds: u64) -> io::Result<()> {
        sleep(Duration::from_millis(milliseconds)).await;
        Ok(())
    }
}

/// Starts a server that applies every request, and keeps quiet about those whose number `is_lost`.
pub async fn serve(is_lost: fn(usize) -> bool) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    let address = listener.local_addr()?;
    tokio::spawn(async move {
        let (mut ledger, mut unanswered) = (Ledger::default(), Vec::new());
        for number in 0.. {
            let Ok((mut stream, _)) = listener.accept().await else { break };
            let Ok(request) = read_request(&mut stream).await else { continue };
            let balance = ledger.apply(&request);
            if is_lost(number) {
                unanswered.push(stream);
            } else if let Err(error) = stream.write_i64(balance).await {
                eprintln!("the client has gone: {error}");
            }
        }
    });
    Ok(address)
}

async fn read_request(stream: &mut TcpStream) -> io::Result<Request> {
    let key = Some(stream.read_i64().await?).filter(|&key| key != NO_KEY);
    Ok(Request { key, amount: stream.read_i64().await? })
}
