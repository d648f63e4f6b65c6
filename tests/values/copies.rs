//! When a Rust value is moved, and when it is cloned.

use std::cell::Cell;
use std::fs::File;

use eff::eff;

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

#[derive(Debug, PartialEq)]
pub struct Counted(pub u8);

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0)
    }
}

pub struct Crate {
    pub items: Vec<Counted>,
}

pub struct Job(pub u8);

eff! {
    mod store {
        type bin = rust { Crate }
        type item = rust { Counted }

        pub let total (c : bin) : int = sum (map (fun (item : item) -> item.0) c.items)
        pub let last (c : bin) : item option = c.items.last ()
        pub let leak (c : bin) : int =
            let cycle = ref (fun () -> 0) in
            cycle := (fun () -> c.items.len () + !cycle ());
            1
    }
}

#[test]
fn only_what_rust_is_to_own_is_cloned() {
    let bin = Crate { items: vec![Counted(1), Counted(2)] };
    assert_eq!((store::total(&bin), CLONES.get()), (3, 0));
    assert_eq!((store::last(&bin), CLONES.get()), (Some(Counted(2)), 1));
    assert_eq!(store::leak(&bin), 1);
}

eff! {
    mod memory {
        type item = rust { Counted }
        let kept = ref []

        pub let keep (item : item) = kept := item :: !kept
        pub let total () : int = sum (map (fun (item : item) -> item.0) !kept)
    }
}

#[test]
fn a_reference_that_eff_could_keep_is_cloned() {
    let item = Counted(4);
    memory::keep(&item);
    memory::keep(item);
    assert_eq!((memory::total(), CLONES.get()), (8, 1));
}

eff! {
    mod jobs {
        type job = rust { Job }
        pub type message = Run of job | Stop
        let slot = ref None

        let check (job : job) = rust { assert!(job.0 > 0) }

        pub let checked (jobs : job list) = iter check jobs; filter (fun job -> check job; true) jobs
        pub let put (job : job) = slot := Some job
        pub let take () = let job = !slot in slot := None; job
        pub let post (send : message -> unit) (job : job) = check job; send (Run job)
    }
}

#[test]
fn a_value_that_is_held_once_needs_no_clone() {
    assert_eq!(jobs::checked(vec![Job(1), Job(2)]).len(), 2);
    jobs::put(Job(3));
    assert!(matches!(jobs::take(), Some(Job(3))));
    let mut sent = Vec::new();
    jobs::post(|message| sent.push(message), Job(4));
    assert!(matches!(sent[..], [jobs::Message::Run(Job(4))]));
}

#[test]
fn a_method_takes_a_value_that_is_not_clone() {
    let mut files = Vec::new();
    eff! { $files.push rust { File::open("Cargo.toml").unwrap() }; () };
    assert_eq!(files.len(), 1);
}
