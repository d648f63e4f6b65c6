//! The primitives that `format` comes down to.

use crate::data::{Data, Value, show};
use crate::terms::{Primitive, Signature};

/// Gives nothing for another primitive, or for arguments that `format` never passes.
pub fn apply<V: Value>(primitive: Primitive, arguments: &[V], signature: &Signature) -> Option<V> {
    use Data::{Char, Float, Int, Nat, String as Text};
    use Primitive::*;

    let data = |place: usize| arguments.get(place).and_then(V::data);
    // The width or the precision.
    let count = match data(1) {
        Some(&Int(count)) => usize::try_from(count).ok(),
        _ => None,
    };
    let (width, precision) = (count.unwrap_or(0).min(65_535), count.map(|it| it.min(65_534)));
    let cut = |text: &str| text.chars().take(precision.unwrap_or(usize::MAX)).collect();
    let text: String = match (primitive, data(0), data(1), data(2), data(3)) {
        (FormatIsNumber, value, ..) => {
            return Some(Data::Bool(matches!(value, Some(Int(_) | Nat(_) | Float(_)))).into());
        }
        (FormatPlain, Some(Text(a)), ..) => cut(&a.read()),
        (FormatPlain, Some(Char(a)), ..) => cut(&a.to_string()),
        (FormatPlain, Some(Float(a)), ..) => {
            precision.map_or(a.to_string(), |digits| format!("{a:.digits$}"))
        }
        (FormatPlain, ..) => show(&arguments[0], signature),
        (FormatExponent, Some(Float(a)), _, Some(Char(letter)), _) => precision
            .map_or(format!("{a:e}"), |digits| format!("{a:.digits$e}"))
            .replace('e', &letter.to_string()),
        (FormatRadix, Some(&Int(a)), Some(&Char(letter)), ..) => radix(a as u64, letter),
        (FormatRadix, Some(&Nat(a)), Some(&Char(letter)), ..) => radix(a, letter),
        (FormatSigned, Some(Text(a)), ..) if a.read().starts_with('-') || &*a.read() == "NaN" => {
            a.read().to_owned()
        }
        (FormatSigned, Some(Text(a)), ..) => format!("+{}", a.read()),
        (FormatZeros, Some(Text(a)), ..) => {
            let a = &*a.read();
            let unsigned = a.trim_start_matches(['+', '-']);
            let mut bases = ["0b", "0o", "0x"].iter();
            let digits = bases.find_map(|base| unsigned.strip_prefix(base));
            let (head, digits) = a.split_at(a.len() - digits.unwrap_or(unsigned).len());
            format!("{head}{digits:0>rest$}", rest = width.saturating_sub(head.len()))
        }
        (FormatAlign, Some(Text(a)), _, Some(Char(fill)), Some(Char(side))) => {
            let a = &*a.read();
            let lacking = width.saturating_sub(a.chars().count());
            let before = lacking * "<^>".find(*side)? / 2;
            let [before, after] = [before, lacking - before].map(|it| fill.to_string().repeat(it));
            format!("{before}{a}{after}")
        }
        _ => return None,
    };
    Some(Text(text.as_str().into()).into())
}

fn radix(bits: u64, letter: char) -> String {
    match letter {
        'b' => format!("{bits:b}"),
        'o' => format!("{bits:o}"),
        'x' => format!("{bits:x}"),
        _ => format!("{bits:X}"),
    }
}
