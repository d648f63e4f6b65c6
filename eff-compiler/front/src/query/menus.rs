//! What may be typed after each token.

use std::collections::{HashMap, HashSet};

use base::source::Span;
use base::table::Table;
use base::typed::{Skeleton, TypeId, VarId};

use super::index::{self, Index, Kind, Menu, MenuId, SymbolId};
use super::mentions::mentions;
use super::phrases::ends_term;
use super::symbols::Symbols;
use super::{Round, contains};
use crate::resolve::error::Namespace;
use crate::resolve::notes::Item;
use crate::resolve::tree::{DefKind, TypeName, VarKind};
use crate::syntax::token::{Symbol, Token, TokenKind};

/// What a menu is of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject<'a> {
    /// A term, under this variable and those before it.
    Scope(Option<VarId>),
    /// A type, or an instance in one.
    Types,
    Members(TypeId),
    /// The members of a type that is not known.
    Any(&'static [Namespace]),
    Module(&'a str),
}

pub fn index(mut symbols: Symbols, round: &Round, tokens: &[Token]) -> Index {
    let mentions = mentions(&mut symbols, round, tokens);
    let is_binder = |&(span, symbol): &(Span, SymbolId)| symbols.table[symbol].binder == Some(span);
    let mut places = Places {
        tokens,
        round,
        named: mentions.iter().map(|mention| (mention.0, is_binder(mention))).collect(),
        owners: round.inferred.owners.iter().copied().collect(),
        wanted: HashMap::new(),
        scopes: round.notes.scopes.clone(),
        openers: Vec::new(),
    };
    places.prepare();
    let mut menus = Menus { symbols, round, table: Table::default(), made: HashMap::new() };
    let mut found = vec![(0, Some(menus.of(Subject::Scope(None))))];
    for (at, token) in tokens[..tokens.len() - 1].iter().enumerate() {
        let subject = places.after(at);
        if token.span.start < token.span.end {
            found.push((token.span.end, subject.map(|subject| menus.of(subject))));
        }
    }
    let Menus { symbols: Symbols { table: symbols, is_inline, .. }, table: menus, .. } = menus;
    Index { symbols, mentions, menus, places: found, is_inline }
}

struct Places<'a> {
    tokens: &'a [Token],
    round: &'a Round,
    /// Each name that means something, with whether it is the binder.
    named: HashMap<Span, bool>,
    owners: HashMap<Span, TypeId>,
    /// What is wanted at each token.
    wanted: HashMap<Span, Namespace>,
    /// In order, and of those that start at one place the outermost first.
    scopes: Vec<(u32, Option<VarId>)>,
    /// Where each bracket that is open so far starts.
    openers: Vec<u32>,
}

impl<'a> Places<'a> {
    fn prepare(&mut self) {
        self.scopes.sort_by_key(|&(start, _)| start);
        for &(span, namespace) in &self.round.notes.wanted {
            let first = self.tokens.partition_point(|token| token.span.start < span.start);
            let near = self.tokens[first..].iter().take_while(|token| token.span.start <= span.end);
            let inside = near.filter(|token| contains(span, token.span));
            self.wanted.extend(inside.map(|token| (token.span, namespace)));
        }
    }

    /// Called for each token in order.
    fn after(&mut self, at: usize) -> Option<Subject<'a>> {
        use Symbol::*;
        let (token, next) = (&self.tokens[at], &self.tokens[at + 1]);
        let sign = if let TokenKind::Symbol(sign) = token.kind { Some(sign) } else { None };
        // Where the atom that ends with this token starts.
        let mut atom = token.span.start;
        match sign {
            Some(OpenParen | OpenBracket | OpenBrace) => self.openers.push(atom),
            Some(CloseParen | CloseBracket | CloseBrace) => {
                atom = self.openers.pop().unwrap_or(atom)
            }
            _ => {}
        }
        let is_binder = |token: &Token| self.named.get(&token.span) == Some(&true);
        let owner = self.owners.get(&next.span).copied();
        let owner = owner.or_else(|| self.type_before(at, sign?)).map(Subject::Members);
        Some(match (sign, self.wanted.get(&next.span)) {
            (Some(Dot), _) if let Some(module) = self.module_before(at) => Subject::Module(module),
            (Some(Dot), _) => {
                owner.unwrap_or(Subject::Any(&[Namespace::Field, Namespace::Operation]))
            }
            (Some(Hash), _) | (_, Some(Namespace::Operation)) => {
                owner.unwrap_or(Subject::Any(&[Namespace::Operation]))
            }
            (Some(OpenBrace | Semicolon | With), Some(Namespace::Field)) => {
                owner.unwrap_or(Subject::Any(&[Namespace::Field]))
            }
            (Some(OpenBrace), None) => Subject::Any(&[Namespace::Field]),
            (_, Some(Namespace::Type)) if next.kind != TokenKind::Symbol(DoubleSemicolon) => {
                Subject::Types
            }
            (Some(Let | Rec | And | Fun | For | Type | Operation), _) => return None,
            (None, _) if is_binder(token) => return None,
            (Some(OpenParen | Comma), _) if is_binder(next) => return None,
            _ if ends_term(token) => self.scope_from(atom),
            _ => self.scope_from(token.span.end),
        })
    }

    /// The scope of the first term that starts at or after an offset.
    fn scope_from(&self, offset: u32) -> Subject<'a> {
        let first = self.scopes.partition_point(|&(start, _)| start < offset);
        Subject::Scope(self.scopes.get(first).or(self.scopes.last()).and_then(|scope| scope.1))
    }

    /// The declared type of a variable that stands before a `.` or a `#`.
    fn type_before(&self, at: usize, sign: Symbol) -> Option<TypeId> {
        let before =
            self.tokens[..at].last().filter(|_| matches!(sign, Symbol::Dot | Symbol::Hash))?;
        let (_, item) = self.round.notes.mentions.iter().find(|(span, _)| *span == before.span)?;
        let (&Item::Variable(var), Some(typed)) = (item, &self.round.inferred.typed) else {
            return None;
        };
        let Skeleton::Named(id, _) = typed.program.skeletons[typed.program.vars[var].skeleton]
        else {
            return None;
        };
        let def = self.round.resolved.definitions.types.get(id)?;
        (def.kind != DefKind::Variant).then_some(id)
    }

    fn module_before(&self, dot: usize) -> Option<&'a str> {
        let before = &self.tokens[dot.checked_sub(1)?];
        let (TokenKind::Name(name) | TokenKind::Label(name)) = &before.kind else { return None };
        let is_module = self.round.notes.modules.iter().any(|(module, _)| module == name)
            || super::prelude::modules().contains(&name.as_str());
        (is_module && !self.named.contains_key(&before.span)).then_some(name)
    }
}

struct Menus<'a> {
    symbols: Symbols<'a>,
    round: &'a Round,
    table: Table<MenuId, Menu>,
    made: HashMap<Subject<'a>, MenuId>,
}

impl<'a> Menus<'a> {
    fn of(&mut self, subject: Subject<'a>) -> MenuId {
        if let Some(&made) = self.made.get(&subject) {
            return made;
        }
        let mut menu = self.make(subject);
        let (table, mut seen) = (&self.symbols.table, HashSet::new());
        let is_written = |id: SymbolId| table[id].binder.is_none_or(|span| span.start < span.end);
        menu.symbols.retain(|&it| is_written(it) && seen.insert(&table[it].name));
        let id = self.table.push(menu);
        self.made.insert(subject, id);
        id
    }

    fn make(&mut self, subject: Subject<'a>) -> Menu {
        use Namespace::*;
        let (notes, definitions) = (&self.round.notes, &self.round.resolved.definitions);
        let mut menu = Menu::default();
        match subject {
            Subject::Scope(Some(var)) => {
                let outer = self.of(Subject::Scope(notes.outer[&var]));
                (menu.outer, menu.prelude) = (Some(outer), self.table[outer].prelude);
                menu.symbols = vec![self.symbols.variable(var)];
            }
            Subject::Scope(None) => {
                menu.symbols = self.among(&notes.names, &[Variable, Effect, Label]);
                let mut modules: Vec<_> = notes.modules.iter().map(|(name, _)| name).collect();
                modules.sort();
                menu.symbols.extend(
                    modules.iter().map(|it| {
                        self.symbols.table.push(index::Symbol::unbound(it, Kind::Module))
                    }),
                );
                menu.prelude = Some(0);
            }
            Subject::Types => {
                menu.symbols = self.among(&notes.names, &[Type, Effect]);
                let instances =
                    definitions.vars.iter().filter(|(_, it)| it.kind == VarKind::Instance);
                menu.symbols.extend(instances.map(|(var, _)| self.symbols.variable(var)));
            }
            Subject::Members(owner) => {
                let names = definitions.types[owner].members.keys();
                menu.symbols = names.filter_map(|name| self.symbols.member(owner, name)).collect();
            }
            Subject::Any(namespaces) => menu.symbols = self.among(&notes.names, namespaces),
            Subject::Module(name) => {
                match notes.modules.iter().find(|(module, _)| module == name) {
                    Some((_, items)) => {
                        menu.symbols = self.among(items, &[Variable, Effect, Label, Type])
                    }
                    None => {
                        menu.prelude = super::prelude::modules().iter().position(|it| *it == name)
                    }
                }
            }
        }
        menu
    }

    /// Those of some items that are in these namespaces, in an order that is always the same.
    fn among(&mut self, items: &[Item], namespaces: &[Namespace]) -> Vec<SymbolId> {
        let rank = |item: &Item| namespaces.iter().position(|&it| it == item.namespace());
        let mut items: Vec<_> =
            items.iter().filter_map(|&item| Some((rank(&item)?, item))).collect();
        items.sort_by_key(|&(rank, item)| (rank, number(item)));
        items.into_iter().filter_map(|(_, item)| self.symbols.item(item)).collect()
    }
}

/// Tells an item from the others of its namespace.
fn number(item: Item) -> (u32, u32) {
    match item {
        Item::Variable(var) | Item::Effect(var) => (var.0, 0),
        Item::Type(TypeName::Ground(ground)) => (0, ground as u32),
        Item::Type(TypeName::Declared(id)) => (1, id.0),
        Item::Type(TypeName::Abbreviation(id)) => (2, id.0),
        Item::Member(_, owner, index) => (owner.0, index as u32),
    }
}
