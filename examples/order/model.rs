//! The shop's own types. They know nothing of Eff.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: u32,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub sku: String,
    pub cents: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Carrier {
    Post,
    Courier,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quote {
    pub carrier: Carrier,
    pub cents: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Receipt {
    pub carrier: Carrier,
    pub cents: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Fault {
    /// Worth another try. Only a charge may have gone through all the same.
    Transient,
    OutOfStock,
    NoQuote,
    Declined,
}

impl Order {
    pub fn total(&self) -> u32 {
        self.lines.iter().map(|line| line.cents).sum()
    }

    pub fn of(skus: &[&str]) -> Self {
        let line = |sku: &&str| Line { sku: sku.to_string(), cents: 1000 };
        Self { id: 7, lines: skus.iter().map(line).collect() }
    }
}
