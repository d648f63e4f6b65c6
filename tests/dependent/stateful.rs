//! A library that builds on another, and has state of its own.

#![forbid(unsafe_code)]
#![deny(warnings, clippy::all, clippy::pedantic)]

mod private {
    eff::eff! { #[send] pub(crate) mod counter { #use "state.eff" } }
}

eff::eff! {
    pub mod games {
        #use library::shapes
        #use private::counter

        pub let play n : int ! {penny} = heads n
        pub let tree_of n = Node (Leaf, cut n, Leaf)
    }
}

eff::eff! { #[send] pub mod tally { #use "state.eff" } }

#[must_use]
pub fn add(n: i64) -> i64 {
    private::counter::add_prime(n).so_far_prime
}
