//! A string of a few bytes, which is built, joined and compared as one number.

use core::cmp::Ordering;

/// The most bytes that one has.
pub const SHORT: usize = 16;

/// UTF-8, and then zeros. Its size is kept beside it, where a string has room to spare.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Padded([u8; SHORT]);

/// How many bytes and characters there are.
#[derive(Clone, Copy)]
pub struct Counts {
    size: u16,
    length: u16,
}

/// The two parts of a string.
#[derive(Clone, Copy)]
pub struct Short<'a>(pub &'a Padded, pub Counts);

pub const EMPTY: (Padded, Counts) = (Padded([0; SHORT]), Counts { size: 0, length: 0 });

/// Of at most [`SHORT`] bytes of UTF-8, and its length. Reads that overlap save a loop.
#[inline(always)]
pub fn pack(bytes: &[u8], length: usize) -> (Padded, Counts) {
    let size = bytes.len();
    let word = if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from_le_bytes(first))
            | u128::from(u64::from_le_bytes(last)) << (8 * (size - 8))
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from(u32::from_le_bytes(first))
            | u64::from(u32::from_le_bytes(last)) << (8 * (size - 4)))
            .into()
    } else if size > 0 {
        let at = |place: usize| u32::from(bytes[place]) << (8 * place);
        (at(0) | at(size / 2) | at(size - 1)).into()
    } else {
        0
    };
    (Padded(word.to_le_bytes()), Counts { size: size as u16, length: length as u16 })
}

impl<'a> Short<'a> {
    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.0.0[..usize::from(self.1.size).min(SHORT)]
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.1.length.into()
    }

    /// The two together, if they fit.
    #[inline(always)]
    pub fn join(self, suffix: Short) -> Option<(Padded, Counts)> {
        let (size, length) = (self.1.size + suffix.1.size, self.1.length + suffix.1.length);
        (usize::from(size) <= SHORT).then(|| {
            let shifted = u128::from_le_bytes(suffix.0.0).wrapping_shl(8 * u32::from(self.1.size));
            (
                Padded((u128::from_le_bytes(self.0.0) | shifted).to_le_bytes()),
                Counts { size, length },
            )
        })
    }

    #[inline(always)]
    pub fn equals(self, other: Short) -> bool {
        // The sizes often settle it, and each half may just have been stored on its own.
        let half = |short: Short, place: usize| u64::from_ne_bytes(short.0.0.as_chunks().0[place]);
        self.1.size == other.1.size
            && half(self, 0) == half(other, 0)
            && (usize::from(self.1.size) <= SHORT / 2 || half(self, 1) == half(other, 1))
    }

    #[inline(always)]
    pub fn order(self, other: Short) -> Ordering {
        let key = |short: Short| (u128::from_be_bytes(short.0.0), short.1.size);
        key(self).cmp(&key(other))
    }
}
