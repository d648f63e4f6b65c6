//! The pieces of `format`, whose specifications are Rust's.

use core::fmt::{Arguments, Binary, Display, LowerHex, Octal, UpperHex, Write};

use super::buffer::Counted;
use super::string::Text;

fn written<P: Counted>(arguments: Arguments) -> Text<P> {
    let mut text = Text::EMPTY;
    let _ = text.write_fmt(arguments);
    text
}

/// A negative precision is none, and Rust panics at a greater one than this.
fn digits(precision: i64) -> Option<usize> {
    (precision >= 0).then(|| precision.min(i64::from(u16::MAX) - 1) as usize)
}

pub fn plain<P: Counted>(value: impl Display, precision: i64) -> Text<P> {
    match digits(precision) {
        Some(digits) => written(format_args!("{value:.digits$}")),
        None => written(format_args!("{value}")),
    }
}

pub fn exponent<P: Counted>(number: f64, precision: i64, letter: char) -> Text<P> {
    match (digits(precision), letter) {
        (Some(digits), 'e') => written(format_args!("{number:.digits$e}")),
        (Some(digits), _) => written(format_args!("{number:.digits$E}")),
        (None, 'e') => written(format_args!("{number:e}")),
        (None, _) => written(format_args!("{number:E}")),
    }
}

pub fn radix<P: Counted>(
    number: impl Binary + Octal + LowerHex + UpperHex,
    letter: char,
) -> Text<P> {
    match letter {
        'b' => written(format_args!("{number:b}")),
        'o' => written(format_args!("{number:o}")),
        'x' => written(format_args!("{number:x}")),
        _ => written(format_args!("{number:X}")),
    }
}

pub fn signed<P: Counted>(number: &Text<P>) -> Text<P> {
    if number.starts_with(['-', 'N']) { number.clone() } else { Text::from("+").concat(number) }
}

pub fn zeros<P: Counted>(number: &Text<P>, width: i64) -> Text<P> {
    let sign = usize::from(number.starts_with(['+', '-']));
    let has_base = matches!(number.bytes()[sign..], [b'0', b'b' | b'o' | b'x', ..]);
    let (head, tail) = number.split_at(sign + 2 * usize::from(has_base));
    let mut text = filled(Text::from(head), '0', lacking(number, width));
    text.push_str(tail);
    text
}

pub fn align<P: Counted>(text: &Text<P>, width: i64, fill: char, side: char) -> Text<P> {
    let lacking = lacking(text, width);
    let before = match side {
        '<' => 0,
        '^' => lacking / 2,
        _ => lacking,
    };
    filled(filled(Text::EMPTY, fill, before).concat(text), fill, lacking - before)
}

fn lacking<P: Counted>(text: &Text<P>, width: i64) -> i64 {
    width.clamp(0, u16::MAX.into()).saturating_sub(text.length() as i64).max(0)
}

fn filled<P: Counted>(text: Text<P>, fill: char, count: i64) -> Text<P> {
    (0..count).fold(text, |text, _| super::text::push(text, fill))
}
