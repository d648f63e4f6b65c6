//! Makes a symbol of each definition, the first time that it is asked for.

use std::collections::{HashMap, HashSet};

use base::source::{SourceId, Sources, Span};
use base::table::Table;
use base::typed::{Attributes, TypeId, VarId};

use super::comments::docs;
use super::index::{Kind, Symbol, SymbolId};
use super::written::{Level, Speller, head};
use crate::check::Parsed;
use crate::prelude::PRELUDE;
use crate::resolve::notes::Item;
use crate::resolve::tree::{self, Definitions, Name, Resolved, TypeName};
use crate::syntax::ast::{self, Member, PhraseKind, Signature, TypeBody, TypeKind};

/// The most instances of an effect for which an operation's type is spelt out.
const INSTANCES: usize = 3;

pub struct Symbols<'a> {
    pub table: Table<SymbolId, Symbol>,
    pub is_inline: bool,
    by_binder: HashMap<Span, SymbolId>,
    sources: &'a Sources,
    definitions: &'a Definitions,
    /// These two are by the places of their names.
    types: HashMap<Span, &'a ast::TypeDef>,
    effects: HashMap<Span, &'a Member<Signature>>,
    /// The names that `instance` declares, by the name of their effect.
    instances: HashMap<&'a str, Vec<&'a str>>,
    /// The binders of the variables that other modules may name.
    shared: HashSet<Span>,
}

impl<'a> Symbols<'a> {
    pub fn new(parsed: &'a Parsed, Resolved { definitions, modules, .. }: &'a Resolved) -> Self {
        let phrases = modules.iter().flat_map(|module| &module.phrases);
        let shared = phrases.flat_map(|phrase| match &phrase.kind {
            tree::PhraseKind::Let(definition, Some(_)) => &definition.bound[..],
            tree::PhraseKind::Instance(var, _) => std::slice::from_ref(var),
            _ => &[],
        });
        let mut symbols = Self {
            table: Table::default(),
            is_inline: parsed.sources[SourceId::MAIN].text().is_none(),
            by_binder: HashMap::new(),
            sources: &parsed.sources,
            definitions,
            types: PRELUDE
                .types
                .iter()
                .chain(PRELUDE.task_types())
                .map(|def| (def.name.span, def))
                .collect(),
            effects: HashMap::new(),
            instances: HashMap::new(),
            shared: shared.map(|&var| definitions.vars[var].name.span).collect(),
        };
        for phrase in parsed.inputs.iter().flat_map(|input| &input.phrases) {
            match &phrase.kind {
                PhraseKind::Types(group) => {
                    symbols.types.extend(group.iter().map(|def| (def.name.span, def)))
                }
                PhraseKind::Effect(effect) => _ = symbols.effects.insert(effect.name.span, effect),
                PhraseKind::Instance(Member { name, ty, .. })
                    if let TypeKind::Named(effect, _) = &ty.kind =>
                {
                    symbols.instances.entry(&effect.name.text).or_default().push(&name.text)
                }
                _ => {}
            }
        }
        symbols
    }

    pub fn item(&mut self, item: Item) -> Option<SymbolId> {
        match item {
            Item::Variable(var) | Item::Effect(var) => Some(self.variable(var)),
            Item::Type(TypeName::Declared(id)) => self.ty(&self.definitions.types[id].name),
            Item::Type(TypeName::Abbreviation(id)) => {
                self.ty(&self.definitions.abbreviations[id].name)
            }
            Item::Type(TypeName::Ground(ground)) => {
                Some(self.table.push(Symbol::unbound(ground.name(), Kind::Type)))
            }
            Item::Member(_, owner, index) => {
                self.member(owner, self.definitions.types[owner].members.get_index(index)?.0)
            }
        }
    }

    /// Its signature is left for the effect system to give.
    pub fn variable(&mut self, var: VarId) -> SymbolId {
        let var = &self.definitions.vars[var];
        let Some(effect) = self.effects.get(&var.name.span) else {
            return self.define(&var.name, Kind::Variable, &var.attributes, |_| String::new());
        };
        self.define(&var.name, Kind::Operation, &var.attributes, |speller| {
            format!("{0} : {1} ! {{{0}}}", var.name.text, speller.signature(&effect.ty))
        })
    }

    fn ty(&mut self, name: &Name) -> Option<SymbolId> {
        let def = *self.types.get(&name.span)?;
        Some(self.define(name, Kind::Type, &def.attributes, |speller| speller.declaration(def)))
    }

    pub fn member(&mut self, owner: TypeId, name: &str) -> Option<SymbolId> {
        fn find<'m, T>(members: &'m [Member<T>], name: &str) -> Option<&'m Member<T>> {
            members.iter().find(|member| member.name.text == name)
        }
        let def = *self.types.get(&self.definitions.types.get(owner)?.name.span)?;
        Some(match &def.body {
            TypeBody::Variant(labels) => {
                let Member { name, ty, attributes } = find(labels, name)?;
                self.define(name, Kind::Label, attributes, |speller| {
                    let payload = ty.as_ref().map(|ty| speller.ty(ty, Level::Tuple) + " -> ");
                    format!("{} : {}{}", name.text, payload.unwrap_or_default(), head(def))
                })
            }
            TypeBody::Record(fields) => {
                let Member { name, ty, attributes } = find(fields, name)?;
                self.define(name, Kind::Field, attributes, |speller| {
                    format!("{} : {}", name.text, speller.ty(ty, Level::Arrow))
                })
            }
            TypeBody::Effect(operations) => self.operation(def, find(operations, name)?),
            TypeBody::Abbreviation(_) | TypeBody::Rust(..) => return None,
        })
    }

    /// It has a line for each declared instance, or else one for any region `'r`.
    fn operation(&mut self, effect: &ast::TypeDef, operation: &Member<Signature>) -> SymbolId {
        let declared = self.instances.get(effect.name.text.as_str());
        let declared = declared.filter(|all| all.len() <= INSTANCES && effect.params.is_empty());
        let instances = declared.cloned().unwrap_or(vec!["'r"]);
        self.define(&operation.name, Kind::Operation, &operation.attributes, |speller| {
            let line = |instance: &&str| {
                let call = format!("{instance}{}{}", speller.0, operation.name.text);
                format!("{call} : {} ! {{{call}}}", speller.signature(&operation.ty))
            };
            instances.iter().map(line).collect::<Vec<_>>().join("\n")
        })
    }

    /// A name of the prelude whose definition the program does not reach, or that has none.
    pub fn copy(&mut self, symbol: &Symbol) -> SymbolId {
        let mut push = || self.table.push(symbol.clone());
        match symbol.binder {
            Some(binder) => *self.by_binder.entry(binder).or_insert_with(push),
            None => push(),
        }
    }

    fn define(
        &mut self,
        name: &Name,
        kind: Kind,
        attributes: &Attributes,
        signature: impl FnOnce(Speller) -> String,
    ) -> SymbolId {
        *self.by_binder.entry(name.span).or_insert_with(|| {
            self.table.push(Symbol {
                name: super::prelude::split(&name.text).1.into(),
                kind,
                binder: Some(name.span),
                is_shared: kind != Kind::Variable || self.shared.contains(&name.span),
                signature: signature(Speller(if self.is_inline { '.' } else { '#' })),
                docs: docs(attributes, name.span, self.sources),
            })
        })
    }
}
