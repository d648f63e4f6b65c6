//! The real handler: each operation is a request to the server, by way of the journal.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::journal::Journal;
use crate::model::{Carrier, Fault, Line, Quote};
use crate::shop::Request;
use crate::workflow::orders;

/// Each operation in flight has a clone.
#[derive(Clone)]
pub struct Client {
    pub server: SocketAddr,
    pub journal: Arc<Journal>,
}

impl Client {
    async fn ask<T: DeserializeOwned>(&self, request: Request) -> io::Result<T> {
        Ok(serde_json::from_value(self.journal.answer(&request, self.send(&request)).await?)?)
    }

    async fn send(&self, request: &Request) -> io::Result<Value> {
        if let Request::Sleep(milliseconds) = *request {
            tokio::time::sleep(Duration::from_millis(milliseconds.unsigned_abs())).await;
            return Ok(Value::Null);
        }
        let (mut stream, mut reply) = (TcpStream::connect(self.server).await?, Vec::new());
        stream.write_all((serde_json::to_string(request)? + "\n").as_bytes()).await?;
        stream.read_to_end(&mut reply).await?;
        Ok(serde_json::from_slice(&reply)?)
    }
}

impl orders::AsyncShopHandler for Client {
    type Error = io::Error;

    async fn reserve(&mut self, key: i64, line: &Line) -> io::Result<Result<(), Fault>> {
        self.ask(Request::Reserve(key, line.clone())).await
    }

    async fn release(&mut self, key: i64, line: &Line) -> io::Result<()> {
        self.ask(Request::Release(key, line.clone())).await
    }

    async fn quote(&mut self, carrier: &Carrier) -> io::Result<Quote> {
        self.ask(Request::Quote(*carrier)).await
    }

    async fn ship(&mut self, key: i64, carrier: &Carrier) -> io::Result<Result<(), Fault>> {
        self.ask(Request::Ship(key, *carrier)).await
    }

    async fn charge(&mut self, key: i64, cents: i64) -> io::Result<Result<(), Fault>> {
        self.ask(Request::Charge(key, cents)).await
    }

    async fn refund(&mut self, key: i64) -> io::Result<()> {
        self.ask(Request::Refund(key)).await
    }

    async fn sleep(&mut self, milliseconds: i64) -> io::Result<()> {
        self.ask(Request::Sleep(milliseconds)).await
    }
}
