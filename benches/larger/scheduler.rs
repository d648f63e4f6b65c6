//! Threads as hand-written state machines in a ring buffer.

use std::collections::VecDeque;

enum Thread {
    Main { next: i64 },
    Worker { id: i64, turn: i64 },
}

pub fn scheduler(n: i64) -> i64 {
    let (mut total, mut ready) = (0, VecDeque::from([Thread::Main { next: 1 }]));
    while let Some(thread) = ready.pop_front() {
        let (id, turn) = match thread {
            Thread::Main { next } if next > 100 => continue,
            Thread::Main { next } => {
                ready.push_back(Thread::Main { next: next + 1 });
                (next, 1)
            }
            Thread::Worker { id, turn } => (id, turn),
        };
        if turn <= n {
            total = (total * 31 + id * turn) % 1_000_003;
            ready.push_back(Thread::Worker { id, turn: turn + 1 });
        }
    }
    total
}
