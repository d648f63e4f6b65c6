//! The meaning of each primitive.

use std::cmp::Ordering;

use super::world::{Stop, World};
use crate::data::{Data, Value, compare, list, show, uncons};
use crate::shared::Shared;
use crate::terms::{Place, Primitive, Signature};

const ILL_TYPED: Stop = Stop::Stuck("a primitive is applied to values of the wrong type");

/// Applies `primitive`, and blames `place` for a fault.
pub fn primitive<V: Value>(
    primitive: Primitive,
    arguments: &[V],
    place: Place,
    world: &mut World,
) -> Result<V, Stop> {
    use Data::{Bool, Float, Int, Nat, String as Text};
    use Primitive::*;

    let signature = world.signature;
    let overflow = || Stop::fault("integer overflow", place);
    let int = |exact: i128| i64::try_from(exact).map(Int).map_err(|_| overflow());
    let nat = |exact: i128| u64::try_from(exact).map(Nat).map_err(|_| overflow());
    let order = || compare(&arguments[0], &arguments[1], signature).map_err(|()| ILL_TYPED);
    let data = |index: usize| arguments.get(index).and_then(V::data);

    let result = match (primitive, data(0), data(1)) {
        (Equal, ..) => Bool(order()?.is_some_and(Ordering::is_eq)),
        (Less, ..) => Bool(order()?.is_some_and(Ordering::is_lt)),
        (LessOrEqual, ..) => Bool(order()?.is_some_and(Ordering::is_le)),
        (ToString, ..) => text(&show(&arguments[0], signature)),

        (Remainder, Some(Int(i64::MIN)), Some(Int(-1))) => return Err(overflow()),
        (Add | Subtract | Multiply | Divide | Remainder, Some(a), Some(b)) => match (a, b) {
            (&Int(a), &Int(b)) => int(exact(primitive, a.into(), b.into())?)?,
            (&Nat(a), &Nat(b)) => nat(exact(primitive, a.into(), b.into())?)?,
            _ => return Err(ILL_TYPED),
        },
        (Negate, Some(&Int(a)), _) => int(-i128::from(a))?,
        (Negate, Some(&Nat(a)), _) => nat(-i128::from(a))?,
        (IntOfNat, Some(&Nat(a)), _) => int(a.into())?,
        (NatOfInt, Some(&Int(a)), _) => nat(a.into())?,

        (FloatAdd, Some(Float(a)), Some(Float(b))) => Float(a + b),
        (FloatSubtract, Some(Float(a)), Some(Float(b))) => Float(a - b),
        (FloatMultiply, Some(Float(a)), Some(Float(b))) => Float(a * b),
        (FloatDivide, Some(Float(a)), Some(Float(b))) => Float(a / b),
        (FloatNegate, Some(Float(a)), _) => Float(-a),
        (FloatOfInt, Some(&Int(a)), _) => Float(a as f64),
        (IntOfFloat, Some(&Float(a)), _) => Int(a as i64),

        (Concat, Some(Text(a)), Some(Text(b))) => text(&format!("{a}{b}")),
        (StringLength, Some(Text(a)), _) => Int(a.chars().count() as i64),
        (Substring, Some(Text(a)), Some(&Int(start))) => {
            let Some(&Int(length)) = data(2) else { return Err(ILL_TYPED) };
            let kept = i128::from(start)..i128::from(start) + i128::from(length);
            let indexed = (0..).zip(a.chars()).filter(|(index, _)| kept.contains(index));
            text(&indexed.map(|(_, character)| character).collect::<String>())
        }
        (StringFind, Some(Text(a)), Some(Text(b))) => {
            Int(a.find(&**b).map_or(-1, |byte| a[..byte].chars().count() as i64))
        }
        (StringCodes, Some(Text(a)), _) => {
            let codes = a.chars().map(|character| Int(u32::from(character).into()).into());
            return list(codes, signature).ok_or(ILL_TYPED);
        }
        (StringOfCodes, ..) => {
            let characters = uncons(&arguments[0], signature).0.into_iter().map(character);
            text(&characters.collect::<Result<String, _>>()?)
        }
        (Uppercase, Some(Text(a)), _) => text(&a.to_uppercase()),
        (Lowercase, Some(Text(a)), _) => text(&a.to_lowercase()),
        (Trim, Some(Text(a)), _) => text(a.trim()),
        (ParseInt, Some(Text(a)), _) => option(a.parse().ok().map(Int), signature)?,
        (ParseFloat, Some(Text(a)), _) => option(a.parse().ok().map(Float), signature)?,

        (Print, Some(Text(a)), _) => world.host.print(a).map(|()| Data::Unit)?,
        (ReadLine, ..) => text(&world.host.read_line()?),
        (RandomInt, Some(&Int(bound)), _) => Int(world.random.i64(0..bound.max(1))),
        (RandomFloat, Some(Float(bound)), _) => Float(world.random.f64() * bound),
        (Choose, Some(Text(at)), Some(Text(forms))) => Int(world.host.choose(at, forms)?),
        (Observe, Some(Text(event)), _) => text(&world.host.observe(event)?),
        (Panic, Some(Text(message)), _) => return Err(Stop::fault(message, place)),
        _ => return Err(ILL_TYPED),
    };
    Ok(result.into())
}

/// The result among all integers, or else one that is too large for 64 bits as well.
fn exact(primitive: Primitive, a: i128, b: i128) -> Result<i128, Stop> {
    let result = match primitive {
        Primitive::Add => Some(a + b),
        Primitive::Subtract => Some(a - b),
        Primitive::Multiply => Some(a.saturating_mul(b)),
        Primitive::Divide => a.checked_div(b),
        _ => a.checked_rem(b),
    };
    result.ok_or(Stop::Stuck("a primitive divides by zero"))
}

fn text<V>(text: &str) -> Data<V> {
    Data::String(text.into())
}

fn character<V: Value>(code: &V) -> Result<char, Stop> {
    let Some(&Data::Int(code)) = code.data() else { return Err(ILL_TYPED) };
    Ok(u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER))
}

fn option<V: Value>(contents: Option<Data<V>>, signature: &Signature) -> Result<Data<V>, Stop> {
    let labels = signature.prelude.ok_or(ILL_TYPED)?;
    Ok(match contents {
        Some(data) => Data::Label(labels.some, Some(Shared::new(data.into()))),
        None => Data::Label(labels.none, None),
    })
}
