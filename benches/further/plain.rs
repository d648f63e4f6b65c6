//! The same jobs in plain Rust.

use std::cell::Cell;
use std::collections::VecDeque;
use std::fmt::Write;
use std::rc::Rc;

fn mix(hash: i64, x: i64) -> i64 {
    (hash * 31 + x) % 1_000_000_007
}

pub fn tokens(n: i64) -> i64 {
    let mut text = String::new();
    for i in 1..=20_000 {
        writeln!(text, "let item_{} = {} + total;", i % 97, i * 31).unwrap();
    }
    let is_letter = |c: u8| c.is_ascii_lowercase() || c == b'_';
    let mut hash = 0;
    for _ in 0..n {
        let mut rest = &text[..];
        while let Some(&first) = rest.as_bytes().first() {
            let (size, weight) = if first.is_ascii_digit() {
                let size = rest.bytes().take_while(u8::is_ascii_digit).count();
                (size, Some(rest[..size].parse().unwrap()))
            } else if is_letter(first) {
                let size = rest.bytes().take_while(|&c| is_letter(c) || c.is_ascii_digit()).count();
                (size, Some(if &rest[..size] == "let" { 1 } else { size as i64 }))
            } else {
                (1, (first != b' ' && first != b'\n').then_some(if first == b';' { 2 } else { 3 }))
            };
            hash = weight.map_or(hash, |weight| mix(hash, weight));
            rest = &rest[size..];
        }
    }
    hash
}

pub fn knapsack(n: i64) -> i64 {
    const CAPACITY: usize = 5000;
    let (mut best, mut improved) = (vec![0; CAPACITY + 1], 0);
    for item in 1..=n {
        let (weight, value) = ((item * 7919 % 211 + 1) as usize, item * 104_729 % 1009 + item / 8);
        for room in (weight..=CAPACITY).rev() {
            let packed = best[room - weight] + value;
            if packed > best[room] {
                best[room] = packed;
                improved += 1;
            }
        }
    }
    best[CAPACITY] + improved
}

pub fn pull_pipeline(n: i64) -> i64 {
    (1..=n).map(|x| x * x % 1009).filter(|x| x % 2 != 0).fold(0, mix)
}

pub fn promises(n: i64) -> i64 {
    enum Progress {
        Waiting(Option<Job>),
        Settled(i64),
    }
    /// What a task does next, and the promise that it is to settle.
    #[derive(Clone, Copy)]
    enum Job {
        Start { low: i64, high: i64, own: usize },
        Join { left: usize, right: usize, own: usize },
    }
    let round = |low| {
        let mut promises = vec![Progress::Waiting(None)];
        let mut ready = VecDeque::from([Job::Start { low, high: low + 999, own: 0 }]);
        while let Some(job) = ready.pop_front() {
            let (own, x) = match job {
                Job::Start { low, high, own } if low == high => (own, low * low % 1009),
                Job::Start { low, high, own } => {
                    let (middle, left, right) =
                        ((low + high) / 2, promises.len(), promises.len() + 1);
                    ready.push_back(Job::Start { low, high: middle, own: left });
                    ready.push_back(Job::Start { low: middle + 1, high, own: right });
                    promises.push(Progress::Waiting(Some(Job::Join { left, right, own })));
                    promises.push(Progress::Waiting(None));
                    continue;
                }
                Job::Join { left, right, own } => match promises[left..=right] {
                    [Progress::Settled(a), Progress::Settled(b)] => (own, a + b),
                    _ => {
                        promises[right] = Progress::Waiting(Some(job));
                        continue;
                    }
                },
            };
            if let Progress::Waiting(waiter) = promises[own] {
                ready.extend(waiter);
            }
            promises[own] = Progress::Settled(x);
        }
        if let Progress::Settled(x) = promises[0] { x } else { -1 }
    };
    (1..=n).map(round).sum()
}

pub fn accounts(n: i64) -> i64 {
    let deposit = |held: &Cell<i64>, x| held.set((held.get() + x) % 1_000_003);
    let town = |seed| {
        let treasury = Rc::new(Cell::new(seed));
        let mut accounts = vec![treasury.clone()];
        for citizen in 1..=200 {
            let own = Rc::new(Cell::new(citizen * seed % 1009));
            accounts.push(own.clone());
            deposit(&treasury, own.get() / 10);
            if citizen % 10 == 0 {
                accounts.iter().for_each(|held| deposit(held, held.get() / 20));
            }
        }
        accounts.iter().map(|held| held.get()).sum::<i64>()
    };
    (1..=n).map(town).sum()
}

pub fn subsets(n: i64) -> i64 {
    fn pick(most: i64, left: i64, chosen: &mut Vec<i64>, found: &mut Vec<Vec<i64>>) {
        if left == 0 {
            found.push(chosen.clone());
        } else if most * (most + 1) / 2 >= left {
            for x in 1..=most.min(left) {
                chosen.push(x);
                pick(x - 1, left - x, chosen, found);
                chosen.pop();
            }
        }
    }
    let mut found = Vec::new();
    pick(n, 4 * n, &mut Vec::new(), &mut found);
    found.iter().map(|set| set.len() as i64 * set[set.len() - 1]).sum()
}

pub fn matrices(n: i64) -> i64 {
    type Matrix = Vec<Vec<f64>>;
    fn dot(xs: &[f64], ys: &[f64]) -> f64 {
        xs.iter().zip(ys).fold(0.0, |sum, (x, y)| sum + x * y)
    }
    fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
        let column = |j| b.iter().map(|row: &Vec<f64>| row[j]).collect();
        let columns: Matrix = (0..b[0].len()).map(column).collect();
        a.iter().map(|row| columns.iter().map(|column| dot(row, column)).collect()).collect()
    }
    let row = |i: i32| {
        let row: Vec<_> = (1..=40).map(|j| f64::from(i * j % 17 + 1)).collect();
        let total: f64 = row.iter().sum();
        row.iter().map(|x| x / total).collect()
    };
    let step: Matrix = (1..=40).map(row).collect();
    let power = (1..=n).fold(step.clone(), |m, _| multiply(&m, &step));
    (1_000_000.0 * dot(&power[0], &(1..=40).map(f64::from).collect::<Vec<_>>())) as i64
}

pub fn middleware(n: i64) -> i64 {
    fn spend(quota: &mut i64, cost: i64) -> Result<(), i64> {
        if *quota < cost {
            return Err(cost);
        }
        *quota -= cost;
        Ok(())
    }
    fn serve(id: i64, mut quota: i64, rows: &mut [i64], hash: &mut i64) -> Result<i64, i64> {
        let key = (id * 7919 % 1024) as usize;
        let old = rows[key];
        *hash = mix(*hash, old);
        spend(&mut quota, old % 7)?;
        rows[key] = (old * 3 + id) % 10_007;
        spend(&mut quota, id % 5)?;
        Ok(old)
    }
    let (mut rows, mut hash) = (vec![1; 1024], 0);
    let mut retry = |id| {
        for tries in 0..=1 {
            match serve(id, 4 + 3 * tries, &mut rows, &mut hash) {
                Ok(old) => return old,
                Err(cost) => hash = mix(hash, cost),
            }
        }
        -1
    };
    (1..=n).map(&mut retry).sum::<i64>() + hash
}
