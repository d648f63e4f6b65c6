//! The primitives on strings and characters. An index counts characters and an offset counts bytes.

use crate::data::{Data, Value, option};
use crate::terms::{Primitive, Signature};

/// Gives nothing for another primitive, or for arguments that the prelude never passes.
pub fn apply<V: Value>(primitive: Primitive, arguments: &[V], signature: &Signature) -> Option<V> {
    use Data::{Bool, Char, Float, Int, String as Text};
    use Primitive::*;

    let data = |place: usize| arguments.get(place).and_then(V::data);
    let text = |text: &str| Text(text.into());
    let some = |data: Option<Data<V>>| option(data.map(V::from), signature);
    let result = match (primitive, data(0)?, data(1), data(2)) {
        // The suffix may be in the buffer that grows.
        (Concat, Text(a), Some(Text(b)), _) => {
            let suffix = b.read().to_owned();
            Text(a.append(&suffix))
        }
        (TextPush, Text(a), Some(Char(b)), _) => Text(a.append(&b.to_string())),
        (TextLength, Text(a), ..) => Int(a.length() as i64),
        (TextSize, Text(a), ..) => Int(a.read().len() as i64),
        (TextOffset, Text(a), Some(&Int(index)), _) => Int(a.offset(index.into()) as i64),
        (TextIndex, Text(a), Some(&Int(at)), _) => Int(a.index(at as usize) as i64),
        (TextCharacter, Text(a), Some(&Int(at)), _) => {
            Char(a.read().get(at as usize..)?.chars().next()?)
        }
        (TextSlice, Text(a), Some(&Int(start)), Some(&Int(end))) => {
            text(a.read().get(start as usize..end as usize)?)
        }
        (TextSubstring, Text(a), Some(&Int(start)), Some(&Int(length))) => {
            let kept = a.offset(start.into())..a.offset(i128::from(start) + i128::from(length));
            text(a.read().get(kept).unwrap_or_default())
        }
        (TextFind, Text(a), Some(Text(b)), Some(&Int(from))) => {
            Int(a.read().get(from as usize..)?.find(&*b.read()).map_or(-1, |at| from + at as i64))
        }
        (TextHas, Text(a), Some(Text(b)), Some(&Int(at))) => {
            Bool(a.read().get(at as usize..).is_some_and(|rest| rest.starts_with(&*b.read())))
        }
        (TextUppercase, Text(a), ..) => text(&a.read().to_uppercase()),
        (TextLowercase, Text(a), ..) => text(&a.read().to_lowercase()),
        (TextTrim, Text(a), ..) => text(a.read().trim()),
        (TextParseInt, Text(a), ..) => return some(a.read().parse().ok().map(Int)),
        (TextParseFloat, Text(a), ..) => return some(a.read().parse().ok().map(Float)),

        (CharacterCode, &Char(a), ..) => Int(u32::from(a).into()),
        (CharacterOfCode, &Int(code), ..) => {
            return some(u32::try_from(code).ok().and_then(char::from_u32).map(Char));
        }
        (CharacterSize, Char(a), ..) => Int(a.len_utf8() as i64),
        (IsAlphabetic, Char(a), ..) => Bool(a.is_alphabetic()),
        (IsNumeric, Char(a), ..) => Bool(a.is_numeric()),
        (IsWhitespace, Char(a), ..) => Bool(a.is_whitespace()),
        (IsUppercase, Char(a), ..) => Bool(a.is_uppercase()),
        (IsLowercase, Char(a), ..) => Bool(a.is_lowercase()),
        (IsControl, Char(a), ..) => Bool(a.is_control()),
        _ => return None,
    };
    Some(result.into())
}
