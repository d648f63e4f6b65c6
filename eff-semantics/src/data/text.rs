//! Strings that a loop can append to and index in about linear time.
//!
//! An index counts characters and an offset counts bytes.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

/// The start of a buffer. The buffer only grows, so those who share it never see a change.
#[derive(Clone)]
pub struct Text {
    buffer: Rc<RefCell<Buffer>>,
    size: usize,
}

struct Buffer {
    text: String,
    /// The offset of each character.
    offsets: Vec<usize>,
}

impl Text {
    pub fn read(&self) -> Ref<'_, str> {
        Ref::map(self.buffer.borrow(), |buffer| &buffer.text[..self.size])
    }

    #[must_use]
    pub fn append(&self, suffix: &str) -> Self {
        let is_whole = self.buffer.borrow().text.len() == self.size;
        let Self { buffer, size } = if is_whole { self.clone() } else { Self::from(&*self.read()) };
        buffer.borrow_mut().text += suffix;
        Self { buffer, size: size + suffix.len() }
    }

    /// The offsets of its characters, and perhaps of later ones. They are found when first needed.
    fn offsets(&self) -> Ref<'_, [usize]> {
        {
            let Buffer { text, offsets } = &mut *self.buffer.borrow_mut();
            let last = offsets.pop().unwrap_or(0);
            offsets.extend(text[last..].char_indices().map(|(offset, _)| last + offset));
        }
        Ref::map(self.buffer.borrow(), |buffer| &*buffer.offsets)
    }

    /// The offset of a character, or of the nearer end.
    pub fn offset(&self, index: i128) -> usize {
        let index = usize::try_from(index.max(0)).unwrap_or(usize::MAX);
        self.offsets().get(index).map_or(self.size, |&offset| offset.min(self.size))
    }

    pub fn index(&self, offset: usize) -> usize {
        self.offsets().partition_point(|&other| other < offset)
    }

    pub fn length(&self) -> usize {
        self.index(self.size)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        let buffer = Buffer { text: text.into(), offsets: Vec::new() };
        Self { buffer: Rc::new(buffer.into()), size: text.len() }
    }
}
