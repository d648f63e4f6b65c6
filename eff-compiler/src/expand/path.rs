//! The path of a `#use` that is made with `concat!`, `env!` and `stringify!`.

use front::loader::Loader;
use front::syntax::token::FilePath;
use indexmap::IndexMap;
use proc_macro2::{Group, TokenTree};

use super::error::CallError;
use super::string;
use super::trees::{arguments, is_punct};

/// The environment variables that a call has read, with their values.
pub type Variables = IndexMap<String, String>;

/// The name and the arguments, if the trees are a call of one of those macros by any path.
pub fn as_call(trees: &[TokenTree]) -> Option<(String, &Group)> {
    let [.., TokenTree::Ident(name), bang, TokenTree::Group(arguments)] = trees else {
        return None;
    };
    let name = name.to_string();
    (is_punct(bang, '!') && matches!(&*name, "concat" | "env" | "stringify"))
        .then_some((name, arguments))
}

/// A variable is shown by its name, so that a compiled program does not tell where it was built.
pub fn evaluate(
    trees: &[TokenTree],
    loader: &dyn Loader,
    read: &mut Variables,
) -> Result<FilePath, CallError> {
    let (mut pending, mut real, mut shown) = (vec![trees.to_vec()], String::new(), String::new());
    while let Some(trees) = pending.pop() {
        let text = match as_call(&trees) {
            Some((name, inside)) if name == "concat" => {
                pending.extend(arguments(inside.stream()).into_iter().rev());
                continue;
            }
            Some((name, inside)) if name == "stringify" => inside.stream().to_string(),
            Some((_, inside)) => {
                let name = literal(arguments(inside.stream()).first().map_or(&[], Vec::as_slice))?;
                let Some(value) = loader.variable(&name) else {
                    return Err(CallError::UnsetVariable(name));
                };
                real += &value;
                shown += &format!("${name}");
                read.insert(name, value);
                continue;
            }
            None => literal(&trees)?,
        };
        real += &text;
        shown += &text;
    }
    Ok(FilePath { real, shown })
}

fn literal(trees: &[TokenTree]) -> Result<String, CallError> {
    let [TokenTree::Literal(literal)] = trees else { return Err(CallError::MalformedPath) };
    let digits = Some(literal.to_string()).filter(|text| text.parse::<u64>().is_ok());
    string::read(literal).map(|string| string.value).or(digits).ok_or(CallError::MalformedPath)
}
