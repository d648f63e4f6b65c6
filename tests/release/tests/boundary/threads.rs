//! `#[send]` modules.

use std::convert::Infallible;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;

use eff::eff;

static STARTS: AtomicU32 = AtomicU32::new(0);

eff! {
    #[send]
    mod shared {
        type counter = effect operation next : unit -> int end
        effect Fetch : int -> string
        effect Flip : bool

        let first : int = rust { STARTS.fetch_add(1, Relaxed); 0 }
        let tickets = new counter @ first with
            operation next () @ n -> (n, n + length (range 1 20) / 20)
        end

        pub let ticket () = tickets.next ()
        pub let pages (decorate : string -> string) n : string list ! {Fetch} =
            handle [decorate (perform (Fetch (if perform Flip then n else -n)))]
            with effect Flip k -> k true @ k false
    }
}

#[test]
fn threads_share_the_top_level_and_a_case_is_atomic() {
    let draw = || thread::spawn(|| (0..5000).map(|_| shared::ticket()).collect::<Vec<_>>());
    let mut tickets = [draw(), draw(), draw(), draw()].map(|each| each.join().unwrap()).concat();
    tickets.sort_unstable();
    assert!(tickets.into_iter().eq(0..20_000));
    assert_eq!(STARTS.load(Relaxed), 1);
}

struct Server;

impl shared::AsyncFetchHandler for Server {
    type Error = Infallible;

    async fn fetch(&mut self, page: i64) -> Result<String, Infallible> {
        tokio::task::yield_now().await;
        Ok(page.to_string())
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn calls_run_under_spawn() {
    let spawn = |n| {
        tokio::spawn(
            async move { shared::pages(|page| page + "!", n).run_async(&mut Server).await },
        )
    };
    for (n, task) in (1..).zip(Vec::from_iter((1..=20).map(spawn))) {
        assert_eq!(task.await.unwrap(), Ok(vec![format!("{n}!"), format!("-{n}!")]));
    }
}

#[test]
fn a_continuation_can_move_to_another_thread() {
    let mut step = shared::pages(|page| page, 1).step();
    while let shared::PagesStep::Fetch(page, k) = step {
        step = thread::spawn(move || k.resume(page.to_string())).join().unwrap();
    }
    assert!(matches!(step, shared::PagesStep::Done(pages) if pages == ["1", "-1"]));
}
