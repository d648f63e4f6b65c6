//! Threads that have recursed deeply do not hold on to the stack that it took.

use std::sync::Barrier;
use std::thread;

const THREADS: usize = 32;

/// The memory that the process has in use, in MiB, where the system has a file that tells.
fn resident() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmRSS:")?;
    Some(rest.split_whitespace().next()?.parse::<usize>().ok()? >> 10)
}

fn down(n: i64) -> i64 {
    eff::eff! { let rec down n = if n = 0 then 0 else 1 + down (n - 1);; down $n }
}

fn main() {
    let idle = Barrier::new(THREADS + 1);
    let [before, after] = thread::scope(|scope| {
        for _ in 0..THREADS {
            scope.spawn(|| {
                for depth in [1, 600_000] {
                    assert_eq!(down(depth), depth);
                    idle.wait();
                    idle.wait();
                }
            });
        }
        [(); 2].map(|()| {
            idle.wait();
            let resident = resident();
            idle.wait();
            resident
        })
    });
    assert!(after.is_some() || !cfg!(target_os = "linux"));
    let kept = after.unwrap_or(0).saturating_sub(before.unwrap_or(0));
    assert!(kept < THREADS, "{kept} MiB");
    println!("under a mebibyte each");
}
