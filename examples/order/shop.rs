//! What the services do with a request, behind the server and in the tests alike.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::{Carrier, Line, Quote};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request {
    Reserve(i64, Line),
    Release(i64, Line),
    Quote(Carrier),
    Ship(i64, Carrier),
    Charge(i64, i64),
    Refund(i64),
    /// No service gets this one, but the journal has it.
    Sleep(i64),
}

/// Doing a request twice is the same as doing it once.
#[derive(Debug, Default, PartialEq)]
pub struct Shop {
    pub reserved: Vec<(i64, Line)>,
    /// The cents that have been taken under each key.
    pub charged: BTreeMap<i64, i64>,
    pub shipped: BTreeMap<i64, Carrier>,
}

impl Shop {
    pub fn apply(&mut self, request: Request) {
        match request {
            Request::Reserve(order, line) => {
                self.apply(Request::Release(order, line.clone()));
                self.reserved.push((order, line));
            }
            Request::Release(order, line) => {
                self.reserved.retain(|it| it.0 != order || it.1 != line)
            }
            Request::Ship(order, carrier) => _ = self.shipped.insert(order, carrier),
            Request::Charge(key, cents) => _ = self.charged.insert(key, cents),
            Request::Refund(key) => _ = self.charged.remove(&key),
            Request::Quote(_) | Request::Sleep(_) => {}
        }
    }
}

pub fn quote(carrier: Carrier) -> Quote {
    Quote { carrier, cents: if carrier == Carrier::Post { 400 } else { 900 } }
}
