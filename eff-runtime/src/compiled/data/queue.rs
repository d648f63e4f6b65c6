//! The primitives on queues.
//!
//! A queue is two linked stacks, and no buffer. A scheduler pops a queue that its reference still
//! holds, and that must not copy it.

use alloc::vec::Vec;

use super::crossing::Items;
use super::key::{Hasher, Key, Ordering};
use crate::compiled::values::Pointer;

/// The kind of pointer that links a stack.
pub trait Nodes {
    type Pointer<T>: Pointer<T>;
}

struct Stack<T, N: Nodes>(Option<N::Pointer<(T, Self)>>);

impl<T, N: Nodes> Clone for Stack<T, N> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T, N: Nodes> Stack<T, N> {
    fn push(&mut self, item: T) {
        self.0 = Some(Pointer::new((item, Self(self.0.take()))));
    }

    fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let (item, rest) = self.0.take()?.take();
        *self = rest;
        Some(item)
    }

    fn iter(&self) -> impl Iterator<Item = &T> {
        core::iter::successors(self.0.as_deref(), |node| node.1.0.as_deref()).map(|node| &node.0)
    }
}

pub struct Stacks<T, N: Nodes> {
    /// The oldest on top. It is empty only if the queue is.
    front: Stack<T, N>,
    /// The newest on top.
    back: Stack<T, N>,
    length: usize,
}

impl<T, N: Nodes> Clone for Stacks<T, N> {
    fn clone(&self) -> Self {
        Self { front: self.front.clone(), back: self.back.clone(), length: self.length }
    }
}

impl<T, N: Nodes> Stacks<T, N> {
    const EMPTY: Self = Self { front: Stack(None), back: Stack(None), length: 0 };

    fn push(&mut self, item: T) {
        if self.length == 0 { &mut self.front } else { &mut self.back }.push(item);
        self.length += 1;
    }

    fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let oldest = self.front.pop()?;
        self.length -= 1;
        if self.front.0.is_none() {
            while let Some(item) = self.back.pop() {
                self.front.push(item);
            }
        }
        Some(oldest)
    }

    fn in_order(&self) -> Vec<&T> {
        let mut items: Vec<_> = self.front.iter().collect();
        let in_front = items.len();
        items.extend(self.back.iter());
        items[in_front..].reverse();
        items
    }
}

impl<T: Key, N: Nodes> Key for Stacks<T, N> {
    fn order(&self, other: &Self) -> Ordering {
        self.in_order().order(&other.in_order())
    }

    fn write(&self, hasher: &mut impl Hasher) {
        self.in_order().write(hasher);
    }
}

impl<T: Clone, N: Nodes> Items for Stacks<T, N> {
    type Item = T;
    type Lent<'a>
        = &'a T
    where
        Self: 'a;

    fn from_items(items: impl Iterator<Item = T>) -> Self {
        let mut queue = Self::EMPTY;
        items.for_each(|item| queue.push(item));
        queue
    }

    fn into_items(mut self) -> impl Iterator<Item = T> {
        core::iter::from_fn(move || self.pop())
    }

    fn items(&self) -> impl Iterator<Item = &T> {
        self.in_order().into_iter()
    }
}

#[inline]
pub fn empty<T, N: Nodes, P: Pointer<Stacks<T, N>>>() -> P {
    P::new(Stacks::EMPTY)
}

#[inline]
pub fn length<T, N: Nodes>(queue: &Stacks<T, N>) -> i64 {
    queue.length as i64
}

#[inline]
pub fn push<T, N: Nodes, P: Pointer<Stacks<T, N>>>(mut queue: P, item: T) -> P {
    queue.edit().push(item);
    queue
}

#[inline]
pub fn peek<T: Clone, N: Nodes>(queue: &Stacks<T, N>) -> Option<T> {
    queue.front.iter().next().cloned()
}

#[inline]
pub fn rest<T: Clone, N: Nodes, P: Pointer<Stacks<T, N>>>(mut queue: P) -> P {
    queue.edit().pop();
    queue
}

pub fn items<T: Clone, N: Nodes, P: Pointer<Vec<T>>>(queue: &Stacks<T, N>) -> P {
    P::new(queue.items().cloned().collect())
}
