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
    let [name, input, repeats] = request.split(' ').collect::<Vec<_>>()[..] else {
        panic!("{request}")
    };
    let (job, input, repeats) =
        (black_box(find(name)), input.parse().unwrap(), repeats.parse().unwrap());
    let start = Instant::now();
    let result = (0..repeats).fold(0, |_, _: u32| black_box(job(black_box(input))));
    let time = start.elapsed();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{} {result} {}", time.as_nanos(), peak.unwrap_or_default());
    std::process::exit(0);
}

/// The best of five runs of each job. They take turns, so that a busy moment hurts them alike.
#[allow(dead_code, reason = "not every benchmark uses it")]
pub fn best<const N: usize>(jobs: [(&str, i64); N]) -> [Measured; N] {
    best_lasting(Duration::ZERO, jobs).0
}

/// The same, where a run repeats its job until each lasts long enough. Also returns how often.
pub fn best_lasting<const N: usize>(
    shortest: Duration,
    jobs: [(&str, i64); N],
) -> ([Measured; N], u32) {
    let mut repeats = 1;
    let mut best = loop {
        let first = jobs.map(|job| once(job, repeats));
        match first.iter().map(|run| run.time).min().filter(|&time| time < shortest) {
            Some(time) => repeats *= shortest.div_duration_f64(time).ceil().min(1000.0) as u32,
            None => break first,
        }
    };
    for _ in 1..RUNS {
        for (best, job) in best.iter_mut().zip(jobs) {
            best.time = best.time.min(once(job, repeats).time);
        }
    }
    (best, repeats)
}

fn once((name, input): (&str, i64), repeats: u32) -> Measured {
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.env(CHILD, format!("{name} {input} {repeats}")).output().unwrap();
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
