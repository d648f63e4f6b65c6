//! The primitives on strings. An index counts characters and an offset counts bytes.

use core::fmt::{Debug, Write};

use super::buffer::Counted;
use super::string::Text;

pub fn show<P: Counted>(value: &dyn Debug) -> Text<P> {
    let mut text = Text::EMPTY;
    let _ = write!(text, "{value:?}");
    text
}

/// A number as the payload of a label, where a minus sign needs parentheses.
pub fn show_payload<P: Counted>(number: &dyn Debug) -> Text<P> {
    let text = show(number);
    if text.starts_with('-') { show(&format_args!("({text})")) } else { text }
}

#[inline]
pub fn length<P: Counted>(text: &Text<P>) -> i64 {
    text.length() as i64
}

#[inline]
pub fn size<P: Counted>(text: &Text<P>) -> i64 {
    text.as_ascii().unwrap_or_else(|| text.bytes()).len() as i64
}

#[inline]
pub fn offset<P: Counted>(text: &Text<P>, index: i64) -> i64 {
    text.offset(usize::try_from(index.max(0)).unwrap_or(usize::MAX)) as i64
}

#[inline]
pub fn index<P: Counted>(text: &Text<P>, offset: i64) -> i64 {
    text.index(offset as usize) as i64
}

#[inline]
pub fn character<P: Counted>(text: &Text<P>, offset: i64) -> char {
    let ascii = text.as_ascii().and_then(|bytes| bytes.get(offset as usize));
    ascii.map_or_else(|| any_character(text, offset), |&byte| byte.into())
}

#[inline(never)]
fn any_character<P: Counted>(text: &Text<P>, offset: i64) -> char {
    match text.bytes().get(offset as usize) {
        Some(&byte) if byte.is_ascii() => byte.into(),
        _ => text[offset as usize..].chars().next().unwrap_or_default(),
    }
}

#[inline]
pub fn slice<P: Counted>(text: &Text<P>, start: i64, end: i64) -> Text<P> {
    text.slice(start as usize..end as usize)
}

#[inline(always)]
pub fn substring<P: Counted>(text: &Text<P>, start: i64, length: i64) -> Text<P> {
    let index = |n: i64| usize::try_from(n.max(0)).unwrap_or(usize::MAX);
    text.between(index(start), index(start.saturating_add(length.max(0))))
}

pub fn find<P: Counted>(text: &Text<P>, part: &Text<P>, from: i64) -> i64 {
    let rest = &text[from as usize..];
    let found = match *part.bytes() {
        [only] => rest.find(char::from(only)),
        _ => rest.find(&**part),
    };
    found.map_or(-1, |offset| from + offset as i64)
}

#[inline]
pub fn has<P: Counted>(text: &Text<P>, part: &Text<P>, offset: i64) -> bool {
    let rest = usize::try_from(offset).ok().and_then(|offset| text.bytes().get(offset..));
    rest.is_some_and(|rest| rest.starts_with(part.bytes()))
}

#[inline]
pub fn push<P: Counted>(mut text: Text<P>, character: char) -> Text<P> {
    text.push_str(character.encode_utf8(&mut [0; 4]));
    text
}

pub fn uppercase<P: Counted>(text: &Text<P>) -> Text<P> {
    unchanged(text, u8::is_ascii_lowercase).unwrap_or_else(|| text.to_uppercase().into())
}

pub fn lowercase<P: Counted>(text: &Text<P>) -> Text<P> {
    unchanged(text, u8::is_ascii_uppercase).unwrap_or_else(|| text.to_lowercase().into())
}

/// The same text, if it is ASCII without any letter that would change.
#[inline]
fn unchanged<P: Counted>(text: &Text<P>, changes: impl Fn(&u8) -> bool) -> Option<Text<P>> {
    text.bytes().iter().all(|byte| byte.is_ascii() && !changes(byte)).then(|| text.clone())
}

pub fn trim<P: Counted>(text: &Text<P>) -> Text<P> {
    let rest = text.trim_start();
    let start = text.bytes().len() - rest.len();
    text.slice(start..start + rest.trim_end().len())
}

#[inline]
pub fn parse_int(text: &str) -> Option<i64> {
    text.parse().ok()
}

#[inline]
pub fn parse_float(text: &str) -> Option<f64> {
    text.parse().ok()
}
