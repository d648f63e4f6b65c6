//! A growing string that finds any of its characters in constant time.
//!
//! An index counts characters and an offset counts bytes.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Deref;

/// How many characters there are from one mark to the next.
const STRIDE: usize = 16;

#[derive(Clone)]
pub struct Buffer {
    text: String,
    length: usize,
    /// The offset of every [`STRIDE`]th character. ASCII needs none.
    marks: Vec<usize>,
}

impl Buffer {
    pub fn new(text: String) -> Self {
        let mut buffer = Self { length: text.chars().count(), text, marks: Vec::new() };
        buffer.mark();
        buffer
    }

    pub fn as_string(&self) -> &String {
        &self.text
    }

    pub fn with_capacity(size: usize) -> Self {
        Self { text: String::with_capacity(size), length: 0, marks: Vec::new() }
    }

    /// Appends a suffix of this many characters.
    #[inline]
    pub fn push(&mut self, suffix: &str, length: usize) {
        self.text.push_str(suffix);
        self.length += length;
        self.mark();
    }

    #[inline]
    fn mark(&mut self) {
        while !self.is_ascii() && self.marks.len() * STRIDE < self.length {
            let next = |&last| last + walk(&self.text.as_bytes()[last..], STRIDE);
            self.marks.push(self.marks.last().map_or(0, next));
        }
    }

    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.length == self.text.len()
    }

    #[inline]
    pub fn length(&self) -> usize {
        self.length
    }

    /// The offset of a character, or of the end if there is no such character.
    #[inline]
    pub fn offset(&self, index: usize) -> usize {
        match self.marks.get(index / STRIDE) {
            Some(&mark) => mark + walk(&self.text.as_bytes()[mark..], index % STRIDE),
            None if self.is_ascii() => index.min(self.length),
            None => self.text.len(),
        }
    }

    #[inline]
    pub fn index(&self, offset: usize) -> usize {
        match self.marks.partition_point(|&mark| mark <= offset).checked_sub(1) {
            Some(last) => last * STRIDE + count(&self.text.as_bytes()[self.marks[last]..offset]),
            None => offset,
        }
    }

    pub fn into_string(self) -> String {
        self.text
    }
}

impl Deref for Buffer {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.text
    }
}

#[inline]
fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

/// The number of characters in some UTF-8.
#[inline]
pub fn count(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| starts_character(byte)).count()
}

/// The offset of a character in some UTF-8, or of the end.
#[inline]
pub fn walk(bytes: &[u8], mut index: usize) -> usize {
    const LOW_BITS: u64 = u64::MAX / 255;
    let mut skipped = 0;
    for word in bytes.as_chunks().0.iter().map(|&chunk| u64::from_ne_bytes(chunk)) {
        // The product has the sum of the eight flags in its top byte.
        let starts = ((!word >> 7 | word >> 6) & LOW_BITS).wrapping_mul(LOW_BITS) >> 56;
        let Some(left) = index.checked_sub(starts as usize) else { break };
        (skipped, index) = (skipped + 8, left);
    }
    let mut starts = (skipped..bytes.len()).filter(|&offset| starts_character(bytes[offset]));
    starts.nth(index).unwrap_or(bytes.len())
}

/// A counted pointer to a buffer.
pub trait Counted: Clone + From<Buffer> + Deref<Target = Buffer> {
    /// The buffer, if this is its only pointer.
    fn only(&mut self) -> Option<&mut Buffer>;

    fn try_take(self) -> Result<Buffer, Self>;
}

macro_rules! counted {
    ($pointer:ty) => {
        impl Counted for $pointer {
            #[inline]
            fn only(&mut self) -> Option<&mut Buffer> {
                Self::get_mut(self)
            }

            fn try_take(self) -> Result<Buffer, Self> {
                Self::try_unwrap(self)
            }
        }
    };
}

counted!(Rc<Buffer>);
#[cfg(feature = "std")]
counted!(alloc::sync::Arc<Buffer>);
