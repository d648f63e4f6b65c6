//! Rust's names for Eff's.

use std::collections::HashSet;
use std::sync::LazyLock;

use base::typed::{ImportId, OperationId, TypeId, VarId};
use indexmap::{IndexMap, IndexSet};
use proc_macro2::{Ident, Span};
use quote::format_ident;

use super::tokens::{RustTokens, unraw, words};
use crate::interface::{Declaration, Form, Interface, Method, Methods, Operation, Returned};

/// The items that share Rust's namespace of types. Of two that want one name, the later gets a `_`.
pub struct Names {
    /// Those names, and the words in the user's Rust types.
    taken: IndexSet<String>,
    /// The program's own variants and records.
    pub types: IndexMap<TypeId, String>,
    /// The labels or fields of each variant and record.
    members: IndexMap<TypeId, Vec<String>>,
    /// The traits of each instance that has them: sync, then async.
    pub handlers: IndexMap<VarId, [Ident; 2]>,
    /// For each entry that lists operations, the types of its call and of its steps.
    pub calls: IndexMap<usize, [Ident; 2]>,
    pub continuation: Ident,
}

impl Names {
    pub fn new(interface: &Interface, rust: &RustTokens) -> Self {
        let mut taken = IndexSet::new();
        let mut take = |name: String| unique(&mut taken, &name);
        let mut own: Vec<_> = interface.declarations.0.iter().rev().collect();
        own.retain(|(_, declared)| {
            declared.import.is_none() && matches!(declared.form, Form::Variant(_) | Form::Record(_))
        });
        own.sort_by_key(|(_, declared)| declared.export.is_none());
        let types = own.iter().map(|(id, declared)| (*id, take(camel_case(&declared.name))));
        let types = types.collect();
        let mut name = |text: String| ident(&take(text), Span::call_site());
        let traits = |instance: &VarId| {
            let instance = camel_case(&interface.handled[instance].name);
            ["", "Async"].map(|prefix| format!("{prefix}{instance}Handler"))
        };
        let mut handlers = IndexMap::new();
        for Operation { instance, .. } in &interface.operations {
            handlers.entry(*instance).or_insert_with(|| traits(instance).map(&mut name));
        }
        let mut calls = IndexMap::new();
        for export in interface.exports.iter().rev() {
            if let Ok(entry) = &export.entry
                && let Returned::Pausable(_) = entry.result
            {
                let export = camel_case(&export.name);
                calls
                    .insert(entry.number, ["Call", "Step"].map(|part| name(export.clone() + part)));
            }
        }
        let continuation = name("Continuation".into());
        for (_, declared) in interface.declarations.0.iter() {
            if let (Form::Rust(Some(code)), None) = (&declared.form, declared.import) {
                taken.extend(words(rust.block(*code).stream()).iter().map(unraw));
            }
        }
        // A trait that only other modules need hides nothing that this one's Rust names.
        if interface.handled.len() > handlers.len() {
            taken.extend(rust.words().filter(|word| word.ends_with("Handler")));
        }
        for instance in interface.handled.keys() {
            let name = |text: String| ident(&unique(&mut taken, &text), Span::call_site());
            handlers.entry(*instance).or_insert_with(|| traits(instance).map(name));
        }
        Self { taken, types, members: members(interface), handlers, calls, continuation }
    }

    pub fn label(&self, variant: TypeId, tag: usize) -> Ident {
        ident(&self.members[&variant][tag], Span::call_site())
    }

    pub fn fields(&self, record: TypeId) -> Vec<Ident> {
        self.members[&record].iter().map(|name| ident(name, Span::call_site())).collect()
    }

    /// The name of a type parameter, which hides no type.
    pub fn parameter(&self, name: &str) -> Ident {
        let mut name = name.to_owned();
        while self.taken.contains(&name) {
            name.push('_');
        }
        ident(&name, Span::call_site())
    }

    /// The parameter at this place. `E` is kept for errors.
    pub fn generic(&self, place: usize) -> Ident {
        match ["A", "B", "C", "D"].get(place) {
            Some(letter) => self.parameter(letter),
            None => self.parameter(&format!("T{place}")),
        }
    }
}

fn members(interface: &Interface) -> IndexMap<TypeId, Vec<String>> {
    let mut members = IndexMap::new();
    for (id, declared) in interface.declarations.0.iter() {
        let names = match &declared.form {
            Form::Variant(labels) => labels.iter().map(|label| label.name.clone()).collect(),
            Form::Record(fields) => fields.iter().map(|field| field.name.clone()).collect(),
            Form::Rust(_) | Form::Other => continue,
        };
        members.insert(id, distinct(names));
    }
    members
}

pub fn methods(methods: &Methods) -> IndexMap<OperationId, Ident> {
    let spell = |Method { name, is_sole, .. }: &Method| {
        if *is_sole { snake_case(name) } else { name.clone() }
    };
    let names = distinct(methods.values().map(spell).collect());
    methods.keys().zip(names).map(|(id, name)| (*id, ident(&name, Span::call_site()))).collect()
}

/// Spells names that differ in Eff so that they differ in Rust. One that Rust can spell stays.
pub fn distinct(mut names: Vec<String>) -> Vec<String> {
    let mut taken = IndexSet::new();
    for name in &names {
        taken.insert(name.clone());
    }
    for name in &mut names {
        if spelling(name) != *name {
            *name = unique(&mut taken, name);
        }
    }
    names
}

pub fn unique(taken: &mut IndexSet<String>, name: &str) -> String {
    let mut name = spelling(name);
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

pub fn import(id: ImportId) -> Ident {
    format_ident!("__eff_import{}", id.0)
}

/// What other modules call a declared type: a module of its own in the shared part, and its name there,
/// which is all that rustdoc shows.
pub fn shared(declared: &Declaration) -> [Ident; 2] {
    let name = ident(&camel_case(&declared.name), Span::call_site());
    [format_ident!("__eff_type{}", declared.key), name]
}

/// Whether this is the name of an operator, which Rust cannot spell.
pub fn is_operator(name: &str) -> bool {
    !name.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Whether Rust needs `r#` before this name.
pub fn is_keyword(name: &str) -> bool {
    static KEYWORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        "abstract as async await become box break const continue do dyn else enum extern false final \
         fn for gen if impl in let loop macro match mod move mut override priv pub ref return static \
         struct trait true try type typeof unsafe unsized use virtual where while yield"
            .split(' ')
            .collect()
    });
    KEYWORDS.contains(name)
}

/// A keyword is raw.
pub fn ident(name: &str, span: Span) -> Ident {
    let name = spelling(name);
    if is_keyword(&name) { Ident::new_raw(&name, span) } else { Ident::new(&name, span) }
}

/// `x'` is `x_prime`, and a keyword that cannot be raw ends in `_`.
fn spelling(name: &str) -> String {
    let spell = |character: char| match character {
        '\'' => "_prime".into(),
        _ if character.is_ascii() || is_identifier(name) => character.to_string(),
        _ => format!("u{:x}", u32::from(character)),
    };
    let name: String = if name.is_ascii() {
        name.replace('\'', "_prime")
    } else {
        name.chars().map(spell).collect()
    };
    if matches!(&*name, "self" | "Self" | "super" | "crate" | "_") { name + "_" } else { name }
}

/// Eff's letters and digits are more than Rust's.
fn is_identifier(name: &str) -> bool {
    let trees = name.replace('\'', "_").parse::<proc_macro2::TokenStream>();
    trees.is_ok_and(|trees| trees.into_iter().count() == 1)
}

pub fn camel_case(name: &str) -> String {
    let name = name.replace('\'', "_prime");
    let words = name.split('_').flat_map(|word| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters)
    });
    let words: String = words.filter(|character| character.is_alphanumeric()).collect();
    if words.starts_with(char::is_alphabetic) { words } else { format!("Type{words}") }
}

fn snake_case(name: &str) -> String {
    let (mut snake, mut after_lowercase) = (String::new(), false);
    for character in name.chars() {
        snake.extend((character.is_uppercase() && after_lowercase).then_some('_'));
        snake.extend(character.to_lowercase());
        after_lowercase = character.is_lowercase();
    }
    snake
}
