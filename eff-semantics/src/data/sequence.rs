//! The items of a collection, in a tree that is balanced by size.
//!
//! The tree is itself a value: `()`, or `(left, item, right, size)`. So whatever walks values walks
//! collections too, and an update that keeps the old one takes logarithmic time.

use std::cmp::Ordering;

use super::value::{Data, Value};

/// How many times the weight of one side of a node the other may have.
const SKEW: u128 = 3;

fn open<V: Value>(tree: &V) -> Option<[&V; 3]> {
    match tree.data()?.parts() {
        [left, item, right, _] => Some([left, item, right]),
        _ => None,
    }
}

pub fn length<V: Value>(tree: &V) -> usize {
    match tree.data().and_then(|data| data.parts().last()?.data()) {
        Some(&Data::Nat(size)) => size as usize,
        _ => 0,
    }
}

fn node<V: Value>(left: &V, item: &V, right: &V) -> V {
    let size = Data::Nat((length(left) + 1 + length(right)) as u64).into();
    Data::Tuple([left.clone(), item.clone(), right.clone(), size].into_iter().collect()).into()
}

/// A node whose sides are at most one item from being in balance.
fn balanced<V: Value>(left: &V, item: &V, right: &V) -> V {
    let weight = |tree| length(tree) as u128 + 1;
    if weight(right) > SKEW * weight(left)
        && let Some([inner, top, outer]) = open(right)
    {
        return match open(inner).filter(|_| weight(inner) >= 2 * weight(outer)) {
            Some([a, middle, b]) => node(&node(left, item, a), middle, &node(b, top, outer)),
            None => node(&node(left, item, inner), top, outer),
        };
    }
    if weight(left) > SKEW * weight(right)
        && let Some([outer, top, inner]) = open(left)
    {
        return match open(inner).filter(|_| weight(inner) >= 2 * weight(outer)) {
            Some([a, middle, b]) => node(&node(outer, top, a), middle, &node(b, item, right)),
            None => node(outer, top, &node(inner, item, right)),
        };
    }
    node(left, item, right)
}

pub fn of<V: Value>(items: &[&V]) -> V {
    match items.split_at(items.len() / 2) {
        (left, [item, right @ ..]) => node(&of(left), item, &of(right)),
        _ => Data::Unit.into(),
    }
}

/// So many of one item. The two sides of a node share nearly all.
pub fn repeat<V: Value>(item: &V, count: usize) -> V {
    let Some(others) = count.checked_sub(1) else { return of(&[]) };
    let left = repeat(item, others / 2);
    let right = if others % 2 == 0 { left.clone() } else { insert(&left, 0, item) };
    node(&left, item, &right)
}

pub fn items<V: Value>(tree: &V) -> Vec<&V> {
    let (mut items, mut above, mut tree) = (Vec::new(), Vec::new(), tree);
    loop {
        while let Some([left, item, right]) = open(tree) {
            above.push((item, right));
            tree = left;
        }
        let Some((item, right)) = above.pop() else { return items };
        items.push(item);
        tree = right;
    }
}

pub fn get<V: Value>(tree: &V, index: usize) -> Option<&V> {
    let [left, item, right] = open(tree)?;
    match index.cmp(&length(left)) {
        Ordering::Less => get(left, index),
        Ordering::Equal => Some(item),
        Ordering::Greater => get(right, index - length(left) - 1),
    }
}

/// As `binary_search_by` on a slice.
pub fn search<V: Value>(tree: &V, order: &impl Fn(&V) -> Ordering) -> Result<usize, usize> {
    let [left, item, right] = open(tree).ok_or(0_usize)?;
    let shift = |index| length(left) + 1 + index;
    match order(item) {
        Ordering::Greater => search(left, order),
        Ordering::Equal => Ok(length(left)),
        Ordering::Less => search(right, order).map(shift).map_err(shift),
    }
}

/// Puts `new` before the item at `index`, or else at the end.
pub fn insert<V: Value>(tree: &V, index: usize, new: &V) -> V {
    let Some([left, item, right]) = open(tree) else { return node(tree, new, tree) };
    match index.checked_sub(length(left) + 1) {
        Some(index) => balanced(left, item, &insert(right, index, new)),
        None => balanced(&insert(left, index, new), item, right),
    }
}

/// Replaces the item at `index`, or without `new` removes it.
pub fn replace<V: Value>(tree: &V, index: usize, new: Option<&V>) -> V {
    let Some([left, item, right]) = open(tree) else { return tree.clone() };
    match (index.cmp(&length(left)), new) {
        (Ordering::Less, _) => balanced(&replace(left, index, new), item, right),
        (Ordering::Greater, _) => {
            balanced(left, item, &replace(right, index - length(left) - 1, new))
        }
        (Ordering::Equal, Some(new)) => node(left, new, right),
        (Ordering::Equal, None) => match get(right, 0) {
            Some(next) => balanced(left, next, &replace(right, 0, None)),
            None => left.clone(),
        },
    }
}
