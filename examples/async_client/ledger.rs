//! What the server does with a request, on the network and in the tests alike.

use std::collections::HashMap;

use crate::client::Request;

#[derive(Clone, Default)]
pub struct Ledger {
    /// Each amount that has been paid in.
    pub writes: Vec<i64>,
    /// The reply to each key so far.
    replies: HashMap<i64, i64>,
}

impl Ledger {
    /// The balance after the request.
    pub fn apply(&mut self, request: &Request) -> i64 {
        if let Some(&reply) = request.key.and_then(|key| self.replies.get(&key)) {
            return reply;
        }
        self.writes.push(request.amount);
        let balance = self.writes.iter().sum();
        self.replies.extend(request.key.map(|key| (key, balance)));
        balance
    }

    /// The same for a search, which keeps the ledger as it was.
    #[cfg(test)]
    pub fn after(&self, request: &Request) -> (Self, i64) {
        let mut after = self.clone();
        let balance = after.apply(request);
        (after, balance)
    }
}
