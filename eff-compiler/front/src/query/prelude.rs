//! The symbols of the whole prelude, which are worked out once in a process.

use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use base::source::Source;

use super::index::{Kind, Symbol};
use super::{analyse, text_as_call};
use crate::loader::NoFiles;
use crate::prelude::PRELUDE;

/// The definitions of one of the prelude's modules, or those that need no qualifier.
pub struct Group {
    pub symbols: Vec<Symbol>,
}

/// The qualifier of each group. The first is empty.
pub fn modules() -> &'static [&'static str] {
    static MODULES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let modules = PRELUDE.names().map(|name| split(name).0);
        std::iter::once("").chain(modules).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    });
    &MODULES
}

/// In the order of `modules`, with types in the inline spelling or in that of a text.
pub fn groups(is_inline: bool) -> &'static [Group] {
    static GROUPS: [OnceLock<Vec<Group>>; 2] = [const { OnceLock::new() }; 2];
    GROUPS[usize::from(is_inline)].get_or_init(|| work_out(is_inline))
}

pub fn find(path: &str, is_inline: bool) -> Option<&'static Symbol> {
    let (module, name) = split(path);
    let group = &groups(is_inline)[modules().iter().position(|each| *each == module)?];
    group.symbols.iter().find(|symbol| symbol.name == name)
}

/// The qualifier of a definition, and its own name.
pub fn split(path: &str) -> (&str, &str) {
    path.split_once('.').filter(|_| path.starts_with(char::is_uppercase)).unwrap_or(("", path))
}

/// Analyses a program that names each definition once.
fn work_out(is_inline: bool) -> Vec<Group> {
    let text: String = PRELUDE.names().map(|name| format!("let _ = ( {name} )\n")).collect();
    let mut call = text_as_call("", &text);
    if is_inline {
        call.source = Source::from_tokens(String::new(), Vec::new());
    }
    let index = analyse(&mut call, Path::new(""), &NoFiles).index;
    let mut groups: Vec<_> = modules().iter().map(|_| Group { symbols: Vec::new() }).collect();
    assert_eq!(PRELUDE.names().count(), index.mentions.len());
    for (path, &(_, symbol)) in PRELUDE.names().zip(&index.mentions) {
        let (module, _) = split(path);
        let group = modules().iter().position(|each| *each == module).unwrap_or(0);
        groups[group].symbols.push(index.symbols[symbol].clone());
    }
    groups[0].symbols.extend(modules()[1..].iter().map(|name| Symbol::unbound(name, Kind::Module)));
    groups[0].symbols.push(format());
    groups
}

/// It has no definition, since its type depends on its string.
fn format() -> Symbol {
    let docs = "Fills in a literal string as Rust's `format!` does. `{name}` is a variable, and \
                each `{}` takes one more argument.";
    Symbol {
        signature: "format : \"…\" -> … -> string ! {}".into(),
        docs: docs.into(),
        ..Symbol::unbound("format", Kind::Variable)
    }
}
