//! The string primitives. An index counts characters and an offset counts bytes.

use alloc::format;
use alloc::string::String;
use core::fmt::Debug;

pub fn show<T: Debug + ?Sized>(value: &T) -> String {
    format!("{value:?}")
}

/// A number as the payload of a label, where a minus sign needs parentheses.
pub fn show_payload<T: Debug>(number: &T) -> String {
    let text = show(number);
    if text.starts_with('-') { format!("({text})") } else { text }
}

#[inline]
pub fn string_length(text: &str) -> i64 {
    text.chars().count() as i64
}

#[inline]
pub fn substring(text: &str, start: i64, length: i64) -> String {
    let index = |n: i64| usize::try_from(n.max(0)).unwrap_or(usize::MAX);
    text.chars().take(index(start.saturating_add(length))).skip(index(start)).collect()
}

#[inline]
pub fn string_find(text: &str, part: &str) -> i64 {
    text.find(part).map_or(-1, |offset| string_length(&text[..offset]))
}

#[inline]
pub fn uppercase(text: &str) -> String {
    text.to_uppercase()
}

#[inline]
pub fn lowercase(text: &str) -> String {
    text.to_lowercase()
}

#[inline]
pub fn trim(text: &str) -> String {
    text.trim().into()
}

#[inline]
pub fn is_int(text: &str) -> bool {
    text.parse::<i64>().is_ok()
}

#[inline]
pub fn parse_int(text: &str) -> i64 {
    text.parse().unwrap_or_default()
}

#[inline]
pub fn is_float(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

#[inline]
pub fn parse_float(text: &str) -> f64 {
    text.parse().unwrap_or_default()
}

#[inline]
pub fn of_code(code: i64) -> String {
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    character.unwrap_or(char::REPLACEMENT_CHARACTER).into()
}

#[inline]
pub fn end_offset(text: &str) -> i64 {
    text.len() as i64
}

#[inline]
pub fn code_before(text: &str, offset: i64) -> i64 {
    u32::from(character_before(text, offset)).into()
}

#[inline]
pub fn offset_before(text: &str, offset: i64) -> i64 {
    offset - character_before(text, offset).len_utf8() as i64
}

#[inline]
fn character_before(text: &str, offset: i64) -> char {
    text[..offset as usize].chars().next_back().unwrap_or_default()
}
