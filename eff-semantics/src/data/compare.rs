//! Structural comparison.

use std::cmp::Ordering;

use super::value::{Data, Value};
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
    let mut pending = Vec::new();
    let mut next = Some((left, right));
    while let Some((left, right)) = next {
        let (left, right) = left.data().zip(right.data()).ok_or(())?;
        let order = match (left, right) {
            (Data::Bool(a), Data::Bool(b)) => a.partial_cmp(b),
            (Data::Int(a), Data::Int(b)) => a.partial_cmp(b),
            (Data::Nat(a), Data::Nat(b)) => a.partial_cmp(b),
            (Data::Float(a), Data::Float(b)) => a.partial_cmp(b),
            (Data::String(a), Data::String(b)) => a.partial_cmp(b),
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
        if !left.parts().is_empty() {
            pending.extend(left.parts().iter().zip(right.parts()).rev());
        }
        next = pending.pop();
    }
    Ok(Some(Ordering::Equal))
}
