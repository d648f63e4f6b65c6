//! The Rust of most of the tutorial: a `main` that names the value of one call and prints it.
//!
//! ```text
//! use eff::eff;
//! fn main() { let (a, b): (A, B) = eff! { … }; println!("{a} and {b:?}"); }
//! ```

use eff_semantics::data::{Data, Value, uncons};
use eff_semantics::terms::Signature;
use proc_macro2::{TokenStream, TokenTree};

pub struct Harness {
    /// One for the whole value, or one for each part of a tuple.
    names: Vec<String>,
    /// The text of the `println!`.
    format: Option<String>,
}

impl Harness {
    pub fn read(file: TokenStream) -> Option<Self> {
        let trees = Vec::from_iter(file);
        let (TokenTree::Group(body), head) = trees.split_last()? else { return None };
        if !matches!(&*spell(head), "useeff::eff;fnmain()" | "fnmain()") {
            return None;
        }
        let body = Vec::from_iter(body.stream());
        let mut statements = body.split(|tree| tree.to_string() == ";").filter(|it| !it.is_empty());
        let (TokenTree::Group(_), call) = statements.next()?.split_last()? else { return None };
        let names = match (call, spell(call).rsplit('=').next()?) {
            ([_, pattern, ..], "eff!" | "eff::eff!") if call[0].to_string() == "let" => {
                let names = pattern.to_string().replace(['(', ')', ' '], "");
                names.split(',').map(String::from).collect()
            }
            (_, "eff!" | "eff::eff!") if !spell(call).contains('=') => Vec::new(),
            _ => return None,
        };
        let format = match (statements.next(), statements.next()) {
            (None, _) => None,
            (Some([name @ .., TokenTree::Group(text)]), None) if spell(name) == "println!" => {
                let [TokenTree::Literal(text)] = &Vec::from_iter(text.stream())[..] else {
                    return None;
                };
                Some(serde_json::from_str(&text.to_string()).ok()?)
            }
            _ => return None,
        };
        Some(Self { names, format })
    }

    /// What the `println!` prints, unless it takes more than `{name}` and `{name:?}` of plain data.
    pub fn print<V: Value>(&self, value: &V, signature: &Signature) -> Option<String> {
        let Some(format) = &self.format else { return Some(String::new()) };
        let values =
            if self.names.len() > 1 { value.data()?.parts() } else { std::slice::from_ref(value) };
        let mut pieces = format.split('{');
        let mut text = pieces.next()?.to_owned();
        for piece in pieces {
            let (hole, rest) = piece.split_once('}')?;
            let name = hole.strip_suffix(":?").unwrap_or(hole);
            let value = values.get(self.names.iter().position(|each| each == name)?)?;
            text += &if name == hole { display(value) } else { debug(value, signature) }?;
            text += rest;
        }
        Some(text + "\n")
    }
}

/// Some tokens without the spaces between them.
fn spell(trees: &[TokenTree]) -> String {
    trees.iter().map(TokenTree::to_string).collect()
}

fn display<V: Value>(value: &V) -> Option<String> {
    Some(match value.data()? {
        Data::Bool(truth) => truth.to_string(),
        Data::Int(number) => number.to_string(),
        Data::Nat(number) => number.to_string(),
        Data::Float(number) => number.to_string(),
        Data::Char(character) => character.to_string(),
        Data::String(text) => text.read().to_string(),
        _ => return None,
    })
}

fn debug<V: Value>(value: &V, signature: &Signature) -> Option<String> {
    let all = |parts: Vec<&V>| {
        let parts = parts.into_iter().map(|part| debug(part, signature));
        Some(parts.collect::<Option<Vec<_>>>()?.join(", "))
    };
    Some(match value.data()? {
        Data::Unit => "()".into(),
        Data::Float(number) => format!("{number:?}"),
        Data::Char(character) => format!("{character:?}"),
        Data::String(text) => format!("{:?}", text.read()),
        Data::Tuple(parts) => format!("({})", all(parts.iter().collect())?),
        Data::Label(label, payload) => match (&*signature.labels[*label].name, payload) {
            ("[]" | "::", _) => format!("[{}]", all(uncons(value, signature).0)?),
            ("None", None) => "None".into(),
            (name @ ("Some" | "Ok" | "Err"), Some(inner)) => {
                format!("{name}({})", all(vec![inner])?)
            }
            _ => return None,
        },
        _ => display(value)?,
    })
}
