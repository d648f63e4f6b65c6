//! Structural comparison.

use std::cmp::Ordering;

use super::sequence;
use super::value::{Data, Value};
use crate::shared::deep;
use crate::signature::Signature;

/// The order of the first parts that are not equal. A NaN has none.
///
/// # Errors
/// If the values are of different types, or hold a function or a handler.
pub fn compare<V: Value>(
    left: &V,
    right: &V,
    signature: &Signature,
) -> Result<Option<Ordering>, ()> {
    order(left, right, signature, f64::partial_cmp)
}

/// The same for the keys of a map, among which a NaN equals every other and follows all numbers.
pub fn key_order<V: Value>(left: &V, right: &V, signature: &Signature) -> Ordering {
    let floats = |a: &f64, b: &f64| a.partial_cmp(b).or(Some(a.is_nan().cmp(&b.is_nan())));
    order(left, right, signature, floats).ok().flatten().unwrap_or(Ordering::Equal)
}

fn order<V: Value>(
    left: &V,
    right: &V,
    signature: &Signature,
    floats: fn(&f64, &f64) -> Option<Ordering>,
) -> Result<Option<Ordering>, ()> {
    let mut pending = Vec::new();
    let mut next = Some((left, right));
    while let Some((left, right)) = next {
        let (left, right) = left.data().zip(right.data()).ok_or(())?;
        let order = match (left, right) {
            (Data::Bool(a), Data::Bool(b)) => a.partial_cmp(b),
            (Data::Int(a), Data::Int(b)) => a.partial_cmp(b),
            (Data::Nat(a), Data::Nat(b)) => a.partial_cmp(b),
            (Data::Float(a), Data::Float(b)) => floats(a, b),
            (Data::Char(a), Data::Char(b)) => a.partial_cmp(b),
            (Data::Collection(_, a), Data::Collection(_, b)) => {
                let (a, b) = (sequence::items(&**a), sequence::items(&**b));
                let mut orders =
                    a.iter().zip(&b).map(|(a, b)| deep(|| order(*a, *b, signature, floats)));
                let unequal = orders.find(|order| *order != Ok(Some(Ordering::Equal)));
                unequal.unwrap_or(Ok(a.len().partial_cmp(&b.len())))?
            }
            (Data::String(a), Data::String(b)) => a.read().partial_cmp(&b.read()),
            (Data::Instance(a), Data::Instance(b)) => a.id.partial_cmp(&b.id),
            (Data::Label(a, _), Data::Label(b, _)) => {
                signature.labels[*a].index.partial_cmp(&signature.labels[*b].index)
            }
            (Data::Unit, Data::Unit)
            | (Data::Tuple(_), Data::Tuple(_))
            | (Data::Record(..), Data::Record(..)) => Some(Ordering::Equal),
            _ => return Err(()),
        };
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
        if !matches!(left, Data::Collection(..)) {
            pending.extend(left.parts().iter().zip(right.parts()).rev());
        }
        next = pending.pop();
    }
    Ok(Some(Ordering::Equal))
}
