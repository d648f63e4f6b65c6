//! The meaning of each primitive.

use std::cmp::Ordering;

use super::world::{Stop, World};
use super::{collection, format, number, text};
use crate::data::{Data, Value, compare, show};
use crate::terms::{Place, Primitive};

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

        (FloatOfInt, Some(&Int(a)), _) => Float(a as f64),
        (IntOfFloat, Some(&Float(a)), _) => Int(a as i64),

        (Print, Some(Text(a)), _) => world.host.print(&a.read()).map(|()| Data::Unit)?,
        (ReadLine, ..) => text(&world.host.read_line()?),
        (RandomInt, Some(&Int(bound)), _) => Int(world.random.i64(0..bound.max(1))),
        (RandomFloat, Some(Float(bound)), _) => Float(world.random.f64() * bound),
        (Choose, Some(Text(at)), Some(Text(forms))) => {
            Int(world.host.choose(&at.read(), &forms.read())?)
        }
        (Observe, Some(Text(event)), _) => text(&world.host.observe(&event.read())?),
        (Panic, Some(Text(message)), _) => return Err(Stop::fault(&message.read(), place)),
        _ => {
            let result = number::apply(primitive, arguments)
                .or_else(|| text::apply(primitive, arguments, signature))
                .or_else(|| format::apply(primitive, arguments, signature))
                .or_else(|| collection::apply(primitive, arguments, signature));
            return result.ok_or(ILL_TYPED);
        }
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
