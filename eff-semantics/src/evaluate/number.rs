//! The primitives on numbers that cannot fail.

use crate::data::{Data, Value};
use crate::terms::Primitive;

/// Gives nothing for another primitive, or for arguments that the prelude never passes.
pub fn apply<V: Value>(primitive: Primitive, arguments: &[V]) -> Option<V> {
    let (first, last) = (arguments.first()?.data()?, arguments.last()?.data()?);
    let result = match (first, last) {
        (&Data::Float(a), &Data::Float(b)) => Data::Float(float(primitive, a, b)?),
        _ => bits(primitive, first, integer(first)?, integer(last)?)?,
    };
    Some(result.into())
}

fn integer<V>(data: &Data<V>) -> Option<i128> {
    match *data {
        Data::Int(number) => Some(number.into()),
        Data::Nat(number) => Some(number.into()),
        _ => None,
    }
}

/// Works among all integers, and keeps the low 64 bits as a number of the type of `like`.
fn bits<V>(primitive: Primitive, like: &Data<V>, a: i128, b: i128) -> Option<Data<V>> {
    use Primitive::*;

    let count = |bits: u32| Some(Data::Int(bits.into()));
    let wide = match primitive {
        WrappingAdd => a + b,
        WrappingSubtract => a - b,
        WrappingMultiply => a.wrapping_mul(b),
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        BitNot => !a,
        ShiftLeft => a << b,
        ShiftRight => a >> b,
        RotateLeft => (a as u64).rotate_left(b as u32).into(),
        CountOnes => return count((a as u64).count_ones()),
        LeadingZeros => return count((a as u64).leading_zeros()),
        TrailingZeros => return count((a as u64).trailing_zeros()),
        AsInt => return Some(Data::Int(a as i64)),
        AsNat => return Some(Data::Nat(a as u64)),
        _ => return None,
    };
    Some(if let Data::Nat(_) = like { Data::Nat(wide as u64) } else { Data::Int(wide as i64) })
}

fn float(primitive: Primitive, a: f64, b: f64) -> Option<f64> {
    use Primitive::*;

    Some(match primitive {
        FloatAdd => a + b,
        FloatSubtract => a - b,
        FloatMultiply => a * b,
        FloatDivide => a / b,
        FloatRemainder => a % b,
        FloatNegate => -a,
        Sqrt => a.sqrt(),
        Cbrt => a.cbrt(),
        Exp => a.exp(),
        Ln => a.ln(),
        Log2 => a.log2(),
        Log10 => a.log10(),
        Pow => a.powf(b),
        Hypot => a.hypot(b),
        Sin => a.sin(),
        Cos => a.cos(),
        Tan => a.tan(),
        Asin => a.asin(),
        Acos => a.acos(),
        Atan => a.atan(),
        Atan2 => a.atan2(b),
        Sinh => a.sinh(),
        Cosh => a.cosh(),
        Tanh => a.tanh(),
        Floor => a.floor(),
        Ceil => a.ceil(),
        Round => a.round(),
        Trunc => a.trunc(),
        _ => return None,
    })
}
