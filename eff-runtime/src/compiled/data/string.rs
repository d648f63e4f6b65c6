//! An Eff string. An index counts characters and an offset counts bytes.

use alloc::borrow::Cow;
use alloc::string::String;
use core::cmp::Ordering;
use core::fmt;
use core::ops::{Deref, Range};

use super::buffer::{self, Buffer, Counted};
use super::short::{self, Counts, Padded, SHORT, Short};
use crate::compiled::fault::present;

/// A slice shares its buffer only if it is at least this fraction of it, so it keeps little alive.
const LEAST_SHARE: usize = 4;

/// It is `Short` whenever it fits.
#[derive(Clone)]
pub enum Text<P> {
    /// With its length.
    Literal(&'static str, u32),
    Short(Padded, Counts),
    Whole(P),
    /// From one offset of a buffer to another, with the index of its first character.
    Part {
        buffer: P,
        start: u32,
        end: u32,
        first: u32,
    },
}

impl<P: Counted> Text<P> {
    pub const EMPTY: Self = Self::Short(short::EMPTY.0, short::EMPTY.1);

    #[inline]
    pub fn literal(text: &'static str, length: u32) -> Self {
        if text.len() <= SHORT {
            Self::short(text.as_bytes(), length as usize)
        } else {
            Self::Literal(text, length)
        }
    }

    /// Of UTF-8 that fits, and its length.
    #[inline(always)]
    fn short(text: &[u8], length: usize) -> Self {
        let (bytes, counts) = short::pack(text, length);
        Self::Short(bytes, counts)
    }

    #[inline(always)]
    fn as_short(&self) -> Option<Short<'_>> {
        if let Self::Short(bytes, counts) = self { Some(Short(bytes, *counts)) } else { None }
    }

    /// The bytes, if it is the usual kind of text to scan, in which each of them is a character.
    #[inline(always)]
    pub fn as_ascii(&self) -> Option<&[u8]> {
        match self {
            Self::Whole(buffer) if buffer.is_ascii() => Some(buffer.as_bytes()),
            _ => None,
        }
    }

    /// The characters from one index to another, as far as there are any.
    #[inline(always)]
    pub fn between(&self, start: usize, end: usize) -> Self {
        match self.as_ascii().and_then(|bytes| bytes.get(start..end)) {
            Some(part) if part.len() <= SHORT => Self::short(part, part.len()),
            _ => self.slice(self.any_offset(start)..self.any_offset(end)),
        }
    }

    /// Quicker than by way of `str`, for which a short string is validated.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Literal(text, _) => text.as_bytes(),
            Self::Short(bytes, counts) => Short(bytes, *counts).bytes(),
            Self::Whole(buffer) => buffer.as_bytes(),
            Self::Part { buffer, start, end, .. } => {
                &buffer.as_bytes()[*start as usize..*end as usize]
            }
        }
    }

    /// The `String` that it is, if it is one.
    #[expect(clippy::owned_cow, reason = "a block may pass it on as a `&String`")]
    pub fn as_string(&self) -> Cow<'_, String> {
        match self {
            Self::Whole(buffer) => Cow::Borrowed(buffer.as_string()),
            text => Cow::Owned(String::from(&**text)),
        }
    }

    #[inline]
    pub fn length(&self) -> usize {
        match self {
            Self::Literal(_, length) => *length as usize,
            Self::Short(bytes, counts) => Short(bytes, *counts).length(),
            Self::Whole(buffer) => buffer.length(),
            Self::Part { buffer, end, first, .. } => buffer.index(*end as usize) - *first as usize,
        }
    }

    /// The offset of a character, or of the end if there is no such character.
    #[inline(always)]
    pub fn offset(&self, index: usize) -> usize {
        self.as_ascii().map_or_else(|| self.any_offset(index), |bytes| index.min(bytes.len()))
    }

    #[inline(never)]
    fn any_offset(&self, index: usize) -> usize {
        match self {
            Self::Whole(buffer) => buffer.offset(index),
            Self::Part { buffer, start, end, first } => {
                let offset = buffer.offset(index.saturating_add(*first as usize));
                offset.min(*end as usize) - *start as usize
            }
            _ if self.length() == self.bytes().len() => index.min(self.length()),
            _ => buffer::walk(self.bytes(), index),
        }
    }

    pub fn index(&self, offset: usize) -> usize {
        match self {
            Self::Whole(buffer) => buffer.index(offset),
            Self::Part { buffer, start, first, .. } => {
                buffer.index(*start as usize + offset) - *first as usize
            }
            _ => buffer::count(&self.bytes()[..offset]),
        }
    }

    /// Between the offsets of two characters.
    pub fn slice(&self, offsets: Range<usize>) -> Self {
        match &self.bytes()[offsets.clone()] {
            short if short.len() <= SHORT => Self::short(short, buffer::count(short)),
            _ => self.share(offsets.clone()).unwrap_or_else(|| self[offsets].into()),
        }
    }

    fn share(&self, offsets: Range<usize>) -> Option<Self> {
        let (buffer, base) = match self {
            Self::Whole(buffer) => (buffer, 0),
            Self::Part { buffer, start, .. } => (buffer, *start as usize),
            _ => return None,
        };
        if offsets.len() < buffer.len() / LEAST_SHARE {
            return None;
        }
        let (start, end) = (base + offsets.start, u32::try_from(base + offsets.end).ok()?);
        let first = buffer.index(start) as u32;
        Some(Self::Part { buffer: buffer.clone(), start: start as u32, end, first })
    }

    /// Appends in place if nothing else holds the string.
    #[must_use]
    #[inline]
    pub fn concat(mut self, suffix: &Self) -> Self {
        if let Some((bytes, counts)) =
            self.as_short().zip(suffix.as_short()).and_then(|(a, b)| a.join(b))
        {
            return Self::Short(bytes, counts);
        }
        if self.bytes().is_empty() {
            return suffix.clone();
        }
        self.append(suffix, suffix.length());
        self
    }

    #[inline]
    pub fn push_str(&mut self, suffix: &str) {
        let count = buffer::count(suffix.as_bytes());
        if let Some(short) = self.as_short().filter(|_| suffix.len() <= SHORT)
            && let (bytes, counts) = short::pack(suffix.as_bytes(), count)
            && let Some((bytes, counts)) = short.join(Short(&bytes, counts))
        {
            *self = Self::Short(bytes, counts);
        } else {
            self.append(suffix, count);
        }
    }

    /// Takes a suffix and its length, where the two together are not short.
    #[inline]
    fn append(&mut self, suffix: &str, count: usize) {
        if let Self::Whole(buffer) = self
            && let Some(buffer) = buffer.only()
        {
            return buffer.push(suffix, count);
        }
        self.copy_and_append(suffix, count);
    }

    #[inline(never)]
    fn long_equals(&self, other: &Self) -> bool {
        self.bytes() == other.bytes()
    }

    #[inline(never)]
    fn long_order(&self, other: &Self) -> Ordering {
        self.bytes().cmp(other.bytes())
    }

    fn copy_and_append(&mut self, suffix: &str, count: usize) {
        if !suffix.is_empty() {
            let mut buffer = Buffer::with_capacity(self.bytes().len() + suffix.len());
            buffer.push(self, self.length());
            buffer.push(suffix, count);
            *self = Self::Whole(buffer.into());
        }
    }
}

impl<P: Counted> Deref for Text<P> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Literal(text, _) => text,
            Self::Short(..) => present(str::from_utf8(self.bytes()).ok()),
            Self::Whole(buffer) => buffer,
            Self::Part { buffer, start, end, .. } => &buffer[*start as usize..*end as usize],
        }
    }
}

impl<P: Counted> From<&str> for Text<P> {
    fn from(text: &str) -> Self {
        match text.as_bytes() {
            short if short.len() <= SHORT => Self::short(short, buffer::count(short)),
            _ => Self::Whole(Buffer::new(text.into()).into()),
        }
    }
}

impl<P: Counted> From<String> for Text<P> {
    fn from(text: String) -> Self {
        if text.len() <= SHORT { Self::from(&*text) } else { Self::Whole(Buffer::new(text).into()) }
    }
}

impl<P: Counted> From<Text<P>> for String {
    fn from(text: Text<P>) -> Self {
        match text {
            Text::Whole(buffer) => {
                buffer.try_take().map_or_else(|shared| Self::from(&**shared), Buffer::into_string)
            }
            text => Self::from(&*text),
        }
    }
}

impl<P: Counted> PartialEq for Text<P> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (self.as_short(), other.as_short()) {
            (Some(a), Some(b)) => a.equals(b),
            (None, None) => self.long_equals(other),
            _ => false,
        }
    }
}

impl<P: Counted> PartialOrd for Text<P> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(match (self.as_short(), other.as_short()) {
            (Some(a), Some(b)) => a.order(b),
            _ => self.long_order(other),
        })
    }
}

impl<P: Counted> fmt::Debug for Text<P> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, out)
    }
}

impl<P: Counted> fmt::Display for Text<P> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&**self, out)
    }
}

impl<P: Counted> fmt::Write for Text<P> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use alloc::string::String;
    use alloc::vec::Vec;

    type Text = super::Text<Rc<super::Buffer>>;

    fn agrees(text: &Text, model: &str) {
        assert_eq!((&**text, text.length()), (model, model.chars().count()));
        let offsets = model.char_indices().map(|(offset, _)| offset).chain([model.len()]);
        for (index, offset) in offsets.enumerate() {
            assert_eq!((text.offset(index), text.index(offset)), (offset, index), "{model}");
        }
        assert_eq!(text.offset(usize::MAX), model.len());
    }

    #[test]
    fn every_form_indexes_as_a_str_does() {
        for pieces in [&["ab"][..], &["é", "x", "😀", "语"], &["twenty-four bytes, ascii", "é"]]
        {
            let (mut text, mut model) = (Text::literal("é.", 2), String::from("é."));
            if pieces.len() != 4 {
                (text, model) = (Text::EMPTY, String::new());
            }
            for piece in pieces.iter().cycle().take(12 * pieces.len().pow(2).min(4)) {
                text = text.concat(&Text::from(*piece));
                model += piece;
                agrees(&text, &model);
            }
            let offsets: Vec<_> = model.char_indices().map(|(offset, _)| offset).collect();
            for (&start, &end) in offsets.iter().zip(offsets.iter().rev()).filter(|(a, b)| a <= b) {
                let (part, model) = (text.slice(start..end), &model[start..end]);
                agrees(&part, model);
                let second = part.offset(1);
                agrees(&part.slice(second..model.len()), &model[second..]);
                agrees(&part.concat(&Text::from("ß")), &[model, "ß"].concat());
            }
        }
    }

    #[test]
    fn strings_of_any_size_compare_as_a_str_does() {
        let long = "ab\0\0cdé\0fghijk\0\0lmnop";
        let ends = || long.char_indices().map(|(end, _)| end);
        let models: Vec<_> = ends().flat_map(|end| [&long[..end], &long[end..]]).collect();
        for (a, b) in models.iter().flat_map(|a| models.iter().map(move |b| (*a, *b))) {
            let (x, y) = (Text::literal(a, a.chars().count() as u32), Text::from(b));
            assert_eq!((x == y, x.partial_cmp(&y)), (a == b, a.partial_cmp(b)), "{a:?} {b:?}");
            assert!(x.concat(&y) == Text::from([a, b].concat()), "{a:?} {b:?}");
        }
    }

    #[test]
    fn a_small_slice_does_not_keep_its_buffer() {
        let text = Text::from("x".repeat(1000));
        assert!(matches!(text.slice(1..900), Text::Part { .. }));
        assert!(matches!(text.slice(1..100), Text::Whole(buffer) if buffer.len() == 99));
        assert!(size_of::<Option<Text>>() <= 24);
    }
}
