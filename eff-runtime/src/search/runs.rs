//! Running a test along one path after another.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::Any;
use core::panic::AssertUnwindSafe;
use std::panic::{catch_unwind, resume_unwind, set_hook, take_hook};
use std::sync::Once;

use super::outcome::Failure;
use super::path::{CURRENT, Cut, Decision, Path, Telling};

const UNSTEADY: &str = "the test did something else when it got the same choices: \
    make its fakes afresh in each run, and keep clocks, random numbers and other state out of it";

type Panic = Box<dyn Any + Send>;

pub struct Runs<'a> {
    test: &'a mut dyn FnMut(),
    max_steps: usize,
    random: u64,
    pub finished: usize,
    pub cut_short: usize,
    /// The shortest so far. From then on, only paths that are shorter still are followed.
    failed: Option<Path>,
}

impl<'a> Runs<'a> {
    #[inline]
    pub fn new(test: &'a mut dyn FnMut(), max_steps: usize, seed: u64) -> Self {
        silence_searches();
        Self { test, max_steps, random: seed, finished: 0, cut_short: 0, failed: None }
    }

    #[inline]
    pub fn has_failed(&self) -> bool {
        self.failed.is_some()
    }

    /// Tries paths depth first, and says whether it came to the last. The first failure of all ends it.
    #[inline]
    pub fn in_order(&mut self, most: usize, skips_orders: bool) -> bool {
        let (mut decisions, had_failed) = (Vec::new(), self.has_failed());
        for _ in 0..most {
            match self.run(Path { decisions, skips_orders, ..Path::default() }).successor() {
                Some(next) if self.has_failed() == had_failed => decisions = next,
                next => return next.is_none(),
            }
        }
        false
    }

    #[inline]
    pub fn at_random(&mut self, count: usize) {
        for _ in 0..count {
            let path = self.run(Path { random: Some(self.random), ..Path::default() });
            self.random = path.random.unwrap_or_default();
        }
    }

    /// Runs the shortest failure again, to tell its steps.
    #[inline]
    pub fn explain(mut self, is_shortest: bool) -> Failure {
        let failed = self.failed.take().unwrap_or_default();
        let (text, telling) = (failed.text(), Telling::InWriting);
        let (path, ending) =
            follow(Path { telling, max_steps: self.max_steps, ..failed }, self.test);
        let (Err(panic), None) = (ending, path.cut) else { panic!("{UNSTEADY}") };
        let (message, location, steps) = (message(&panic), path.location, path.told);
        Failure { message, location, steps, path: text, is_shortest }
    }

    #[inline]
    fn run(&mut self, path: Path) -> Path {
        let shortest = self.failed.as_ref().map(|failed| failed.steps);
        let max_steps = shortest.map_or(self.max_steps, |steps| steps.saturating_sub(1));
        let (path, ending) = follow(Path { max_steps, ..path }, self.test);
        match (path.cut, ending) {
            (Some(Cut::TooLong), _) => self.cut_short += 1,
            (Some(Cut::Repeats), _) => {}
            (None, ending) if path.taken == path.decisions.len() => {
                self.finished += 1;
                if ending.is_err() && shortest.is_none_or(|steps| path.steps < steps) {
                    let bare = |each: &Decision| Decision { marks: Vec::new(), ..*each };
                    let decisions = path.decisions.iter().map(bare).collect();
                    self.failed = Some(Path { decisions, steps: path.steps, ..Path::default() });
                }
            }
            (Some(Cut::Diverges) | None, _) => panic!("{UNSTEADY}"),
        }
        path
    }
}

/// Runs the test along a path, printing its steps, and lets its panic through.
#[inline]
#[track_caller]
pub fn aloud(path: Path, test: &mut dyn FnMut()) {
    let (path, ending) = follow(Path { telling: Telling::Aloud, ..path }, test);
    assert!(path.cut.is_none(), "the test has no such path: it has changed since the failure");
    ending.unwrap_or_else(|panic| resume_unwind(panic));
}

#[inline]
fn follow(path: Path, test: &mut dyn FnMut()) -> (Path, Result<(), Panic>) {
    let outer = CURRENT.replace(Some(Path { steps: 0, ..path }));
    let ending = catch_unwind(AssertUnwindSafe(test));
    let mut path = CURRENT.replace(outer).unwrap_or_default();
    if let Some(operation) =
        path.answering.take().filter(|_| path.telling != Telling::No && path.cut.is_none())
    {
        path.tell(operation + " -> panics");
    }
    (path, ending)
}

#[inline]
fn message(panic: &Panic) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("(no message)").to_string()
}

/// Keeps the panics of a search from being printed. All others go to the hook that was there.
#[inline]
fn silence_searches() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let before = take_hook();
        set_hook(Box::new(move |panic| {
            let is_noted = CURRENT.try_with(|path| {
                let Ok(mut path) = path.try_borrow_mut() else { return false };
                let path = path.as_mut().filter(|path| path.telling != Telling::Aloud);
                // A fault in Eff is raised by this crate, and its message has its place.
                let location = panic.location().filter(|at| !crate::compiled::fault::is_at(at));
                path.map(|path| path.location = location.map(ToString::to_string)).is_some()
            });
            if is_noted != Ok(true) {
                before(panic);
            }
        }));
    });
}
