//! The part of a hash table that needs no types: from a hash to the places that have it.

use std::hash::{Hash, Hasher};

/// Ends a chain.
const NONE: u32 = u32::MAX;

/// Places count up from zero, in step with a list of keys that the owner holds.
#[derive(Clone, Default)]
pub struct Index {
    /// The start of each bucket's chain. Their number is zero or a power of two.
    buckets: Box<[u32]>,
    /// As many as there are buckets. Those from `length` on are unused.
    links: Box<[Link]>,
    length: usize,
}

#[derive(Clone, Copy)]
struct Link {
    hash: u32,
    next: u32,
}

impl Index {
    /// The places with this hash, one at a time: the first, or that after `last`.
    pub fn next(&self, hash: u32, last: Option<usize>) -> Option<usize> {
        let mut place = match last {
            Some(last) => self.links[last].next,
            None if self.length == 0 => NONE,
            None => self.buckets[self.bucket(hash)],
        };
        while place != NONE && self.links[place as usize].hash != hash {
            place = self.links[place as usize].next;
        }
        if place == NONE { None } else { Some(place as usize) }
    }

    pub fn push(&mut self, hash: u32) {
        if self.length == self.links.len() {
            let size = (2 * self.length).max(4);
            let buckets = vec![NONE; size].into();
            let links = vec![Link { hash: 0, next: NONE }; size].into();
            let old = std::mem::replace(self, Self { buckets, links, length: 0 });
            while self.length < old.length {
                self.push(old.links[self.length].hash);
            }
        }
        self.link(self.length, hash);
        self.length += 1;
    }

    /// Forgets a place, and moves the last one there.
    pub fn swap_remove(&mut self, place: usize) {
        self.length -= 1;
        self.unlink(place);
        if place != self.length {
            self.unlink(self.length);
            self.link(place, self.links[self.length].hash);
        }
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        let (at_a, at_b) = (self.links[a].hash, self.links[b].hash);
        self.unlink(a);
        self.unlink(b);
        self.link(a, at_b);
        self.link(b, at_a);
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    fn link(&mut self, place: usize, hash: u32) {
        let bucket = self.bucket(hash);
        self.links[place] = Link { hash, next: self.buckets[bucket] };
        self.buckets[bucket] = place as u32;
    }

    fn unlink(&mut self, place: usize) {
        let Link { hash, next } = self.links[place];
        let mut pointer = &mut self.buckets[self.bucket(hash)];
        while *pointer != place as u32 {
            let before = *pointer as usize;
            pointer = &mut self.links[before].next;
        }
        *pointer = next;
    }
}

pub fn hash<K: Hash + ?Sized>(key: &K) -> u32 {
    let mut hasher = Multiply(0);
    key.hash(&mut hasher);
    (hasher.0 >> 32) as u32
}

/// The standard hasher is slow in an unoptimised macro.
struct Multiply(u64);

impl Hasher for Multiply {
    fn write(&mut self, mut bytes: &[u8]) {
        while let [byte, rest @ ..] = bytes {
            self.write_u64(*byte as u64);
            bytes = rest;
        }
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = ((self.0 >> 27) ^ self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
