//! Data as Eff source on one line.

use std::fmt::Write;

use super::sequence;
use super::value::{Data, Value, View, uncons};
use crate::shared::deep;
use crate::signature::Signature;

/// What `to_string` gives.
pub fn show<V: Value>(value: &V, signature: &Signature) -> String {
    let leaf = |value: &V| match value.view() {
        View::Function => "<fun>".to_owned(),
        View::Handler => "<handler>".to_owned(),
        View::Data(_) => "<instance>".to_owned(),
        View::Open => "<open>".to_owned(),
    };
    let mut writer = Writer { text: String::new(), signature, leaf: &leaf };
    writer.value(value, false);
    writer.text
}

/// `value` as an argument, with `leaf` to give the text of instances and of what is not data.
pub fn show_atom<V: Value>(
    value: &V,
    signature: &Signature,
    leaf: &dyn Fn(&V) -> String,
) -> String {
    let mut writer = Writer { text: String::new(), signature, leaf };
    writer.value(value, true);
    writer.text
}

struct Writer<'a, V> {
    text: String,
    signature: &'a Signature,
    leaf: &'a dyn Fn(&V) -> String,
}

impl<V: Value> Writer<'_, V> {
    fn value(&mut self, value: &V, argument: bool) {
        let signature = self.signature;
        let (heads, rest) = uncons(value, signature);
        let nil = signature.prelude.map(|labels| labels.nil);
        if matches!(rest.data(), Some(Data::Label(label, _)) if Some(*label) == nil) {
            return self.sequence(["[", "; ", "]"], heads, &[]);
        } else if !heads.is_empty() {
            return self.sequence(["(", " :: ", ")"], heads.into_iter().chain([rest]), &[]);
        }
        match value.data() {
            None | Some(Data::Instance(_)) => self.text += &(self.leaf)(value),
            Some(Data::Unit) => self.text += "()",
            Some(Data::Bool(truth)) => self.constant(truth, argument),
            Some(Data::Int(number)) => self.constant(number, argument),
            Some(Data::Nat(number)) => self.constant(number, argument),
            Some(Data::Float(number)) => self.constant(number, argument),
            Some(Data::Char(character)) => self.constant(character, argument),
            Some(Data::Collection(kind, tree)) => {
                let (open, close) = if argument { ("(", "])") } else { ("", "]") };
                let open = format!("{open}{}.of_list [", kind.module());
                self.sequence([&open, "; ", close], sequence::items(&**tree), &[]);
            }
            Some(Data::String(text)) => self.constant(&text.read(), argument),
            Some(Data::Tuple(parts)) => self.sequence(["(", ", ", ")"], parts.iter(), &[]),
            Some(Data::Record(ty, fields)) => {
                self.sequence(["{", "; ", "}"], fields.iter(), &signature.types[*ty].fields)
            }
            Some(Data::Label(label, None)) => self.text += &signature.labels[*label].name,
            Some(Data::Label(label, Some(payload))) => {
                let (open, close) = if argument { ("(", ")") } else { ("", "") };
                let _ = write!(self.text, "{open}{} ", signature.labels[*label].name);
                deep(|| self.value(payload, true));
                self.text += close;
            }
        }
    }

    fn constant(&mut self, constant: &dyn std::fmt::Debug, argument: bool) {
        let text = format!("{constant:?}");
        self.text += &if argument && text.starts_with('-') { format!("({text})") } else { text };
    }

    fn sequence<'v>(
        &mut self,
        [open, separator, close]: [&str; 3],
        items: impl IntoIterator<Item = &'v V>,
        names: &[String],
    ) where
        V: 'v,
    {
        self.text += open;
        for (index, item) in items.into_iter().enumerate() {
            self.text += if index == 0 { "" } else { separator };
            if let Some(name) = names.get(index) {
                let _ = write!(self.text, "{name} = ");
            }
            deep(|| self.value(item, false));
        }
        self.text += close;
    }
}
