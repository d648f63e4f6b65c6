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
        (Concat, Text(a), Some(Text(b)), _) => text(&[&**a, b].concat()),
        (TextPush, Text(a), Some(Char(b)), _) => text(&format!("{a}{b}")),
        (TextLength, Text(a), ..) => Int(a.chars().count() as i64),
        (TextSize, Text(a), ..) => Int(a.len() as i64),
        (TextOffset, Text(a), Some(&Int(index)), _) => Int(offset(a, index.into()) as i64),
        (TextIndex, Text(a), Some(&Int(at)), _) => {
            Int(a.get(..at as usize)?.chars().count() as i64)
        }
        (TextCharacter, Text(a), Some(&Int(at)), _) => Char(a.get(at as usize..)?.chars().next()?),
        (TextSlice, Text(a), Some(&Int(start)), Some(&Int(end))) => {
            text(a.get(start as usize..end as usize)?)
        }
        (TextSubstring, Text(a), Some(&Int(start)), Some(&Int(length))) => {
            let end = offset(a, i128::from(start) + i128::from(length));
            text(a.get(offset(a, start.into())..end).unwrap_or_default())
        }
        (TextFind, Text(a), Some(Text(b)), Some(&Int(from))) => {
            Int(a.get(from as usize..)?.find(&**b).map_or(-1, |at| from + at as i64))
        }
        (TextHas, Text(a), Some(Text(b)), Some(&Int(at))) => {
            Bool(a.get(at as usize..).is_some_and(|rest| rest.starts_with(&**b)))
        }
        (TextUppercase, Text(a), ..) => text(&a.to_uppercase()),
        (TextLowercase, Text(a), ..) => text(&a.to_lowercase()),
        (TextTrim, Text(a), ..) => text(a.trim()),
        (TextParseInt, Text(a), ..) => return some(a.parse().ok().map(Int)),
        (TextParseFloat, Text(a), ..) => return some(a.parse().ok().map(Float)),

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

/// The offset of a character, or of the nearer end.
fn offset(text: &str, index: i128) -> usize {
    let index = usize::try_from(index.max(0)).unwrap_or(usize::MAX);
    text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset)
}
