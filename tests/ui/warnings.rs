// Warnings about matches are rustc's `deprecated` lint, so they can be denied and allowed.
#![deny(deprecated)]

use eff::eff;

eff! {
    pub mod loud {
        pub let first (xs : int list) = match xs with x :: _ -> x
    }
}

eff! {
    #[allow(deprecated)]
    pub mod quiet {
        pub let first (xs : int list) = match xs with x :: _ -> x
    }
}

#[allow(deprecated)]
fn allowed() -> i64 {
    eff! { let (Some x) = Some 1 in x }
}

fn main() {
    allowed();
    eff! {
        let sign n = match n with _ -> 1 | 0 -> 0;;
        handle std.read () with
        | std.read _ k -> k "first"
        | std.read () k -> k "second"
    };
}
