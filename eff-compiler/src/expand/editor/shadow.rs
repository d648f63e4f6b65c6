//! Dead Rust items that stand for Eff's names.
//!
//! Each symbol is a constant with its binder's span and its type as documentation. Each mention is
//! a path to that constant. Each menu is a module that imports its symbols.
//!
//! Mentions and menus stand in functions, because rust-analyzer reads a function's body only when it
//! is asked about that. It reads every `const _` after every edit, in search of `impl`s.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use backend::boundary::{self, RustTokens, parse_long};
use base::limits;
use base::source::{SourceId, Span};
use base::table::Table;
use base::typed::Program;
use front::query::{self, Index, Kind, MenuId, Symbol, SymbolId};
use front::syntax::token::{continues_name, starts_name};
use indexmap::IndexMap;
use proc_macro2::{Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::expand::cursor::Cursor;

/// rust-analyzer copies names along every `use …::*` at each edit, unless that is in a body. So
/// only one in so many of a chain of menus is a module that others import, and the rest are in bodies.
const STRIDE: usize = 4;

/// Stands for the word at the cursor, and must be at least as long as what has been typed of it.
const WORD: &str = "a_name_that_is_longer_than_most_that_are_typed";

pub struct Shadow<'a> {
    index: &'a Index,
    program: Option<&'a Program>,
    rust: &'a RustTokens,
    /// The module of each symbol's constant.
    homes: Table<SymbolId, String>,
    /// How many constants of each name there are. The next goes in the module with that number.
    counts: HashMap<&'a str, usize>,
}

/// What lets other modules name a module's symbols. It goes in the shared part.
pub fn reexport() -> TokenStream {
    quote!(
        pub use super::__eff_names as names;
    )
}

/// A module for each of the prelude's groups, which `eff-lang` holds for all calls.
pub fn prelude() -> TokenStream {
    let groups = limits::on_large_stack(|| query::prelude(true)).iter().enumerate();
    let groups = groups.map(|(place, group)| {
        let symbols = group.symbols.iter().filter(|symbol| is_identifier(&symbol.name));
        let items = symbols.map(|symbol| item(symbol, proc_macro2::Span::call_site()));
        home(&format!("group{place}"), items.collect())
    });
    quote!(#[allow(nonstandard_style)] pub mod names { pub struct Eff; #(#groups)* })
}

impl<'a> Shadow<'a> {
    pub fn new(index: &'a Index, program: Option<&'a Program>, rust: &'a RustTokens) -> Self {
        let mut shadow =
            Self { index, program, rust, homes: Table::default(), counts: HashMap::new() };
        for symbol in index.symbols.rows() {
            let home = match symbol.binder {
                Some(binder) if binder.source == SourceId::MAIN && symbol.is_shared => {
                    shared(binder)
                }
                _ => shadow.next_home(symbol),
            };
            shadow.homes.push(home);
        }
        shadow
    }

    fn next_home(&mut self, symbol: &'a Symbol) -> String {
        format!(
            "eff{}",
            self.counts.entry(spelling(symbol)).and_modify(|count| *count += 1).or_default()
        )
    }

    /// With a cursor, they end at its menu.
    pub fn items(mut self, cursor: Option<Cursor>) -> TokenStream {
        let (library, is_completing) = (&self.rust.library, cursor.is_some());
        let menus = self.menus(cursor);
        let (definitions, mentions) = if is_completing { Default::default() } else { self.names() };
        quote! {
            #[doc(hidden)]
            #[allow(nonstandard_style)]
            pub mod __eff_names {
                use #library::__private::names::{self as prelude, Eff};
                #menus #definitions
            }
            #mentions
        }
    }

    /// The constants in their modules, and items that mention them.
    fn names(&mut self) -> (TokenStream, TokenStream) {
        let index = self.index;
        let mut homes = IndexMap::<String, TokenStream>::new();
        let mut uses = IndexMap::<String, (TokenStream, Vec<TokenTree>)>::new();
        let mut defined = HashSet::new();
        for &(span, id) in &index.mentions {
            let (symbol, token) = (&index.symbols[id], self.token(span));
            if symbol.binder == Some(span) {
                defined.insert(id);
                homes.entry(self.homes[id].clone()).or_default().extend(item(symbol, token));
            } else if let Some((names, home)) = self.path(id) {
                let (key, home) = (format!("{names}{home}"), format_ident!("{home}"));
                let (_, uses) =
                    uses.entry(key).or_insert_with(|| (quote!(#names::#home), Vec::new()));
                uses.extend([ident(symbol, token).into(), Punct::new(';', Spacing::Alone).into()]);
            } else {
                // Its binder is not among Rust's tokens, so each mention stands for itself.
                homes.entry(self.next_home(symbol)).or_default().extend(item(symbol, token));
            }
        }
        for &id in
            index.menus.rows().flat_map(|menu| &menu.symbols).filter(|&&id| defined.insert(id))
        {
            let item = item(&index.symbols[id], proc_macro2::Span::call_site());
            homes.entry(self.homes[id].clone()).or_default().extend(item);
        }
        let uses = uses.into_values().enumerate().map(|(place, (home, uses))| {
            let (name, uses) = (format_ident!("__eff_uses{place}"), TokenStream::from_iter(uses));
            quote!(fn #name() { use #home::*; #uses })
        });
        let homes = homes.into_iter().map(|(name, items)| home(&name, items));
        (homes.collect(), quote!(const _: () = { #(#uses)* };))
    }

    /// The symbols of the call that holds a symbol's binder, and its module among them.
    fn path(&self, id: SymbolId) -> Option<(TokenStream, String)> {
        let binder = self.index.symbols[id].binder?;
        if binder.source == SourceId::MAIN {
            return Some((quote!(__eff_names), self.homes[id].clone()));
        }
        let (program, import) = (self.program?, self.program?.import_at(binder)?);
        let (path, call) = (&self.rust.imports[import].path, program.imports[import].sources.start);
        (binder.source == call).then(|| (quote!(#path::names), shared(binder)))
    }

    /// The token of a name, which for an operator may be in parentheses.
    fn token(&self, span: Span) -> proc_macro2::Span {
        self.rust.span(Span { start: (span.start + span.end - 1) / 2, ..span })
    }

    /// Each menu has a `use` at which rust-analyzer would offer just its symbols.
    fn menus(&self, cursor: Option<Cursor>) -> TokenStream {
        let (menus, offered) = (&self.index.menus, self.index.offered());
        let wanted = cursor.and_then(|it| Some((self.index.menu_at(it.offset)?, it.word)));
        let (mut text, mut depths) = (String::new(), menus.map(|_| 0));
        let extended: HashSet<_> = menus.rows().filter_map(|menu| menu.outer).collect();
        for (id, menu) in menus.iter() {
            depths[id] = menu.outer.map_or(0, |outer| depths[outer] + 1);
            let is_shared = |id: MenuId| depths[id] % STRIDE == 0 && extended.contains(&id);
            let mut imports = self.imports(id, &is_shared);
            if is_shared(id) {
                write!(text, "mod menu{} {{ pub use super::{{ {imports} }}; }}", id.0).ok();
                imports = format!("menu{}::*,", id.0);
            }
            // Of two globs with one name, rust-analyzer takes the first.
            imports.extend(menu.prelude.map(|group| format!("prelude::group{group}::*")));
            let header = format!("fn offer{}()", id.0);
            let start =
                format!("mod menu {{ pub use super::{{ {imports} }}; }} #[cfg(false)] use menu::");
            if let Some((_, word)) = wanted.as_ref().filter(|(wanted, _)| *wanted == id) {
                let (before, start) = (parse_long(&(text + &header)), parse_long(&start));
                return quote!(#before { #start #word; });
            } else if offered.contains(&id) {
                write!(text, "{header} {{ {start}{WORD}; }}").ok();
            }
        }
        parse_long(&text)
    }

    /// The paths of a menu's symbols and those of the outer ones, as far as the nearest shared one.
    fn imports(&self, first: MenuId, is_shared: &dyn Fn(MenuId) -> bool) -> String {
        let (mut text, mut seen, mut next) = (String::new(), HashSet::new(), Some(first));
        while let Some(id) = next {
            if id != first && is_shared(id) {
                write!(text, "menu{}::*,", id.0).ok();
                break;
            }
            let menu = &self.index.menus[id];
            for &symbol in &menu.symbols {
                let name = &self.index.symbols[symbol].name;
                if is_identifier(name) && seen.insert(name) {
                    write!(text, "{}::r#{name},", self.homes[symbol]).ok();
                }
            }
            next = menu.outer;
        }
        text
    }
}

/// The module of a symbol that other calls may mention, which they can tell from its binder.
fn shared(binder: Span) -> String {
    format!("eff_at{}", binder.start)
}

fn home(name: &str, items: TokenStream) -> TokenStream {
    let name = format_ident!("{name}");
    quote!(pub mod #name { use super::Eff; #items })
}

fn item(symbol: &Symbol, span: proc_macro2::Span) -> TokenStream {
    let docs = format!("```ocaml\n{}\n```\n\n{}", symbol.signature, symbol.docs);
    let name = ident(symbol, span);
    match symbol.kind {
        Kind::Type => quote!(#[doc = #docs] pub struct #name;),
        _ => quote!(#[doc = #docs] pub const #name: Eff;),
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && !matches!(name, "_" | "self" | "Self" | "super" | "crate" | "Eff")
}

fn spelling(symbol: &Symbol) -> &str {
    if is_identifier(&symbol.name) { &symbol.name } else { "operator" }
}

fn ident(symbol: &Symbol, span: proc_macro2::Span) -> Ident {
    boundary::ident(spelling(symbol), span)
}
