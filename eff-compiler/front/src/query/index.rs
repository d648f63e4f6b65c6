//! The answers for one program. Places are offsets in its main source.

use std::collections::HashSet;

use base::id;
use base::source::Span;
use base::table::Table;

use crate::effects::Types;

id! {
    /// Something that has a name.
    SymbolId
}
id! {
    /// The names that may be typed at some places.
    MenuId
}

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    /// Its name where it is defined. A built-in type, a module and `format` have none.
    pub binder: Option<Span>,
    /// Whether another module could name it.
    pub is_shared: bool,
    /// As in `price : string -> int ! {catalogue.price}`, or the declaration of a type.
    pub signature: String,
    /// In Markdown.
    pub docs: String,
}

impl Symbol {
    /// A built-in type or a module, by its name alone.
    pub(super) fn unbound(name: &str, kind: Kind) -> Self {
        let signature = format!("{} {name}", if kind == Kind::Type { "type" } else { "module" });
        Self {
            name: name.into(),
            kind,
            binder: None,
            is_shared: false,
            signature,
            docs: String::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Variable,
    Label,
    Field,
    Operation,
    Type,
    Module,
}

/// Its own symbols hide those of the same name in `outer`, and both hide the prelude's.
#[derive(Default)]
pub struct Menu {
    pub symbols: Vec<SymbolId>,
    pub outer: Option<MenuId>,
    /// A place in `super::prelude`.
    pub prelude: Option<usize>,
}

#[derive(Default)]
pub struct Index {
    pub symbols: Table<SymbolId, Symbol>,
    /// Each name in the main source, binders too, in order.
    pub mentions: Vec<(Span, SymbolId)>,
    /// Each comes after its `outer`.
    pub menus: Table<MenuId, Menu>,
    /// The menu for a word that starts at or after each offset, in order.
    pub(super) places: Vec<(u32, Option<MenuId>)>,
    pub(super) is_inline: bool,
}

impl Index {
    /// The name that covers an offset. In `{ x }` that is both a variable and a field.
    pub fn at(&self, offset: u32) -> impl Iterator<Item = (Span, &Symbol)> {
        let covering =
            self.mentions.iter().filter(move |(at, _)| (at.start..at.end).contains(&offset));
        covering.map(|&(span, symbol)| (span, &self.symbols[symbol]))
    }

    /// What a word that starts at an offset may be.
    pub fn menu_at(&self, offset: u32) -> Option<MenuId> {
        self.places[..self.places.partition_point(|&(from, _)| from <= offset)].last()?.1
    }

    /// The menus that some place has. The others are only the `outer` ones of those.
    pub fn offered(&self) -> HashSet<MenuId> {
        self.places.iter().filter_map(|&(_, menu)| menu).collect()
    }

    /// The symbols of that menu, the nearest first.
    pub fn completions(&self, offset: u32) -> Vec<&Symbol> {
        let (first, mut seen) = (self.menu_at(offset), HashSet::new());
        let menus = std::iter::successors(first, |&menu| self.menus[menu].outer);
        let own = menus.flat_map(|menu| &self.menus[menu].symbols).map(|&id| &self.symbols[id]);
        let group = first.and_then(|menu| self.menus[menu].prelude);
        let prelude = group.into_iter().flat_map(|it| &super::prelude(self.is_inline)[it].symbols);
        own.chain(prelude).filter(|symbol| seen.insert(&symbol.name)).collect()
    }

    pub(super) fn give_types(&mut self, types: &Types) {
        for symbol in self.symbols.rows_mut().filter(|symbol| symbol.signature.is_empty()) {
            let signature = symbol.binder.and_then(|binder| types.signature(binder));
            symbol.signature = signature.unwrap_or(&symbol.name).into();
        }
    }
}
