//! Numbers of every width.

use std::num::NonZeroU8;
use std::panic::{UnwindSafe, catch_unwind};
use std::sync::LazyLock;

use eff::eff;

#[test]
fn any_width_is_read() {
    let (a, b, c, d, e) = (1_u8, &2_usize, Box::new(3_i128), NonZeroU8::MAX, 0.5_f32);
    let (list, pair) = ([[1_u16, 2]], Some((1_i8, Ok::<u32, &str>(2))));
    let read = eff! {
        ( $a + $b + $c + $d + rust { list.len() }, $e +. 1.0, ($list : nat list list),
          ($pair : (int * (int, string) result) option) )
    };
    assert_eq!(read, (262, 1.5, vec![vec![1, 2]], Some((1, Ok(2)))));
}

#[test]
fn what_rustc_has_left_open_is_an_i64() {
    static NAME: LazyLock<&str> = LazyLock::new(|| "ada");
    let (large, parsed, few) = (5_000_000_000, "7".parse().unwrap(), &[6_000_000_000]);
    let double = |n| n * 2;
    let sum =
        eff! { $double ($large + 0) + $parsed + sum $few + rust { 1 << 40 } + string_length $NAME };
    assert_eq!(sum, 16_000_000_010 + (1 << 40));
}

#[test]
fn a_closure_takes_and_gives_any_width() {
    let pad = |text: &str, width: u8, items: &[u32]| (text.len() + usize::from(width), items[0]);
    assert_eq!(eff! { ($pad "ab" 3 [4] : int * nat) }, (5, 4));
}

fn panic_message(run: impl FnOnce() + UnwindSafe) -> String {
    *catch_unwind(run).unwrap_err().downcast().unwrap()
}

#[test]
fn a_number_that_does_not_fit_panics_with_its_place() {
    let (large, mut bytes) = (u64::MAX, vec![0_u8]);
    let (line, message) = (line!(), panic_message(|| _ = eff! { $large + 1 }));
    assert_eq!(message, format!("{large} does not fit in `i64` at {}:{line}:66", file!()));
    let (line, message) = (line!(), panic_message(move || eff! { $bytes.push (-1); () }));
    assert_eq!(message, format!("-1 does not fit in `u8` at {}:{line}:73", file!()));
}
