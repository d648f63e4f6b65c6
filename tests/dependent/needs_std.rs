#![no_std]

eff::eff! { #[send] pub mod threads { pub let one = 1 } }

eff::eff! { pub mod stateful { let count = ref 0 pub let next () = incr count; !count } }

pub fn hello() {
    eff::eff! { print_string "hello" }
}
