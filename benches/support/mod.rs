//! Times jobs in child processes, so that each has a heap and a peak of memory of its own.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

const RUNS: usize = 5;
const CHILD: &str = "EFF_BENCH_JOB";

pub type Job = fn(i64) -> i64;

#[derive(Clone, Copy)]
pub struct Measured {
    pub time: Duration,
    pub result: i64,
    /// Of the whole process. Only Linux reports it.
    pub peak_kib: Option<u64>,
}

/// In a child process, runs the job that `find` gives for the name and exits.
pub fn serve(find: impl Fn(&str) -> Job) {
    let Ok(request) = env::var(CHILD) else { return };
    let (name, input) = request.split_once(' ').unwrap();
    let (job, input) = (find(name), input.parse().unwrap());
    let start = Instant::now();
    let result = black_box(job(black_box(input)));
    let time = start.elapsed();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{} {result} {}", time.as_nanos(), peak.unwrap_or_default());
    std::process::exit(0);
}

/// The best of five runs of each job. They take turns, so that a busy moment hurts them alike.
pub fn best<const N: usize>(jobs: [(&str, i64); N]) -> [Measured; N] {
    let mut best = jobs.map(once);
    for _ in 1..RUNS {
        for (best, job) in best.iter_mut().zip(jobs) {
            best.time = best.time.min(once(job).time);
        }
    }
    best
}

fn once((name, input): (&str, i64)) -> Measured {
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.env(CHILD, format!("{name} {input}")).output().unwrap();
    assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let mut words = text.split_whitespace();
    Measured {
        time: Duration::from_nanos(words.next().unwrap().parse().unwrap()),
        result: words.next().unwrap().parse().unwrap(),
        peak_kib: words.next().map(|peak| peak.parse().unwrap()),
    }
}

/// Whether the command line names this job, or names none.
pub fn is_wanted(name: &str) -> bool {
    let filters: Vec<_> =
        env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
}

impl Measured {
    pub fn milliseconds(&self) -> f64 {
        self.time.as_secs_f64() * 1e3
    }

    pub fn peak(&self) -> String {
        self.peak_kib.map_or("unknown".into(), |kib| format!("{:.1} MiB", kib as f64 / 1024.0))
    }
}

/// The goal, and whether the figure is above it.
pub fn verdict(figure: f64, goal: f64) -> String {
    format!("{goal}{}", if figure > goal { " MISSED" } else { "" })
}
