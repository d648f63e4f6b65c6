//! Types as a program might have them already. None is `Clone`.

use std::collections::HashMap;

#[derive(Debug, PartialEq)]
pub struct Line {
    pub sku: String,
    pub cents: u32,
    pub weight: f32,
}

pub enum Payment {
    Card { token: Vec<u8> },
    Invoice { days: u16, payer: Option<Box<Customer>> },
    Voucher(String, u8),
    Cash,
}

pub struct Customer {
    pub name: &'static str,
    pub place: (i8, (i16, i32)),
}

pub struct Order {
    pub lines: Vec<Line>,
    pub payment: Payment,
    pub customer: Customer,
    pub notes: HashMap<u16, Vec<Option<String>>>,
}

impl Order {
    pub fn new(payment: Payment) -> Self {
        let line = |sku: &str, cents| Line { sku: sku.into(), cents, weight: 0.5 };
        Self {
            lines: vec![line("bolt", 100), line("nut", 50)],
            payment,
            customer: Customer { name: "ada", place: (1, (2, 3)) },
            notes: HashMap::from([(7, vec![None, Some("fragile".into())])]),
        }
    }

    pub fn total(&self) -> u32 {
        self.lines.iter().map(|line| line.cents).sum()
    }

    pub fn find(&self, sku: &str) -> Option<&Line> {
        self.lines.iter().find(|line| line.sku == sku)
    }

    pub fn dearer(&self, least: u32, most: usize) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(move |line| line.cents >= least).take(most)
    }
}
