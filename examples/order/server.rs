//! All the services, on one port of the loopback interface.
//!
//! It has its faults. The first reservation is refused, the courier never quotes, and the first
//! charge goes through without a reply.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Mutex, Notify};

use crate::model::{Carrier, Fault};
use crate::shop::{self, Request, Shop};

pub struct Server {
    pub address: SocketAddr,
    /// The shop, and each request so far.
    pub state: Mutex<(Shop, Vec<Request>)>,
    /// Told when the first charge has gone through.
    pub charged: Notify,
}

impl Server {
    pub async fn start() -> io::Result<Arc<Self>> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let (state, charged) = Default::default();
        let server = Arc::new(Self { address: listener.local_addr()?, state, charged });
        let serving = server.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(serving.clone().serve(stream));
            }
        });
        Ok(server)
    }

    async fn serve(self: Arc<Self>, stream: TcpStream) -> io::Result<()> {
        let (mut stream, mut line) = (BufReader::new(stream), String::new());
        stream.read_line(&mut line).await?;
        match self.reply(serde_json::from_str(&line)?).await {
            Some(reply) => stream.write_all(reply.to_string().as_bytes()).await,
            // This waits until the client hangs up.
            None => stream.read_line(&mut line).await.map(drop),
        }
    }

    async fn reply(&self, request: Request) -> Option<Value> {
        let (shop, requests) = &mut *self.state.lock().await;
        let is_alike =
            |other: &Request| std::mem::discriminant(other) == std::mem::discriminant(&request);
        let is_first = !requests.iter().any(is_alike);
        requests.push(request.clone());
        let reply = match request {
            Request::Reserve(..) if is_first => return Some(json!(Err::<(), _>(Fault::Transient))),
            Request::Quote(Carrier::Courier) => None,
            Request::Charge(..) if is_first => {
                self.charged.notify_one();
                None
            }
            Request::Quote(carrier) => Some(json!(shop::quote(carrier))),
            Request::Release(..) | Request::Refund(_) | Request::Sleep(_) => Some(Value::Null),
            Request::Reserve(..) | Request::Charge(..) | Request::Ship(..) => {
                Some(json!(Ok::<_, Fault>(())))
            }
        };
        shop.apply(request);
        reply
    }
}
