//! Many branches at once, in Eff and in `FuturesUnordered`, and the speed of the search.

use std::convert::Infallible;
use std::hint::black_box;
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use tokio::runtime::{Builder, Runtime};

const ROUNDS: usize = 15;
const SIZES: [i64; 3] = [1_000, 10_000, 100_000];

macro_rules! branches {
    ($(#[$send:ident])? $name:ident) => {
        eff::eff! {
            $(#[$send])?
            mod $name {
                effect Fetch : int -> int
                pub let total (count : int) : int ! {Fetch} =
                    sum (Task.map (fun n -> perform (Fetch n)) (range 1 count))
            }
        }

        impl $name::AsyncFetchHandler for Work {
            type Error = Infallible;

            async fn fetch(&mut self, n: i64) -> Result<i64, Infallible> {
                Ok(self.on(n).await)
            }
        }
    };
}

branches!(local);
branches!(
    #[send]
    shared
);

#[derive(Clone, Copy, Debug)]
enum Work {
    /// Waits on tokio's timer, whose clock is paused so that only processor time counts.
    Sleep,
    /// Is pending once, and does nothing else.
    Yield,
}

impl Work {
    async fn on(self, n: i64) -> i64 {
        match self {
            Self::Sleep => tokio::time::sleep(Duration::from_millis(100)).await,
            Self::Yield => tokio::task::yield_now().await,
        }
        black_box(n)
    }
}

impl local::FetchHandler for Work {
    type Error = Infallible;

    fn fetch(&mut self, n: i64) -> Result<i64, Infallible> {
        Ok(n)
    }
}

async fn plain(work: Work, count: i64) -> Result<i64, Infallible> {
    let futures: FuturesUnordered<_> = (1..=count).map(|n| work.on(n)).collect();
    Ok(futures.collect::<Vec<_>>().await.into_iter().sum())
}

/// Nanoseconds for each branch. Tokio's budget for a task is off, so that no future is polled in vain.
fn time(runtime: &Runtime, count: i64, run: impl Future<Output = Result<i64, Infallible>>) -> f64 {
    let start = Instant::now();
    assert_eq!(runtime.block_on(tokio::task::unconstrained(run)), Ok(count * (count + 1) / 2));
    start.elapsed().as_secs_f64() * 1e9 / count as f64
}

fn main() {
    let runtime = Builder::new_current_thread().enable_time().start_paused(true).build().unwrap();
    println!("nanoseconds for each branch, best of {ROUNDS}");
    println!("work   branches  FuturesUnordered     Eff  ratio  #[send]  ratio");
    for (work, count) in
        [Work::Sleep, Work::Yield].into_iter().flat_map(|it| SIZES.map(|n| (it, n)))
    {
        // They take turns, so that a busy machine slows all alike.
        let rounds = [(); ROUNDS].map(|()| {
            [
                time(&runtime, count, plain(work, count)),
                time(&runtime, count, local::total(count).run_concurrent(work)),
                time(&runtime, count, shared::total(count).run_concurrent(work)),
            ]
        });
        let [plain, eff, send] =
            [0, 1, 2].map(|side| rounds.iter().map(|round| round[side]).fold(f64::MAX, f64::min));
        let (ratio, send_ratio) = (eff / plain, send / plain);
        println!(
            "{work:?} {count:9} {plain:17.0} {eff:7.0} {ratio:6.2} {send:8.0} {send_ratio:6.2}"
        );
    }
    let rates = [(); 3].map(|()| {
        let start = Instant::now();
        let test = || assert_eq!(local::total(8).explore(&mut Work::Yield), Ok(36));
        eff::search::Search::new().run(test).unwrap().paths as f64 / start.elapsed().as_secs_f64()
    });
    let rate = rates.into_iter().fold(0.0, f64::max);
    println!("the search tries {rate:.0} paths a second, of the 40,320 orders of 8 operations");
}
