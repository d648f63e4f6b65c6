//! Dead Rust items that stand for Eff's names.
//!
//! Each symbol is a constant with its binder's span and its type as documentation. Each mention is
//! a path to that constant.
//!
//! Every token that a macro writes costs time at every edit. So mentions and menus stand in
//! functions, whose bodies rust-analyzer reads only when it is asked about them, and what they
//! repeat is left to `macro_rules!`. It reads every `const _` at once, in search of `impl`s.

use std::collections::{HashMap, HashSet};

use backend::boundary::{self, RustTokens};
use base::limits;
use base::source::{SourceId, Span};
use base::table::Table;
use base::typed::{ImportId, Program};
use front::query::{self, Index, Kind, Symbol, SymbolId};
use front::syntax::template;
use indexmap::IndexMap;
use proc_macro2::{Ident, Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::menus::{is_identifier, menus};
use crate::expand::cursor::Cursor;
use crate::expand::string;

pub struct Shadow<'a> {
    index: &'a Index,
    program: Option<&'a Program>,
    rust: &'a RustTokens,
    /// The module of each symbol's constant.
    homes: Table<SymbolId, String>,
}

/// Where a symbol's constant is: among this call's names, or those of a module that it uses.
#[derive(PartialEq, Eq, Hash)]
struct Home {
    import: Option<ImportId>,
    module: String,
}

/// The mentions that one function holds.
#[derive(PartialEq, Eq, Hash)]
enum Together<'a> {
    Uses(Home),
    /// Of a symbol that has no home. Each is an item of its own.
    Apart {
        is_type: bool,
        signature: &'a str,
        docs: &'a str,
    },
    /// In this string of a `format`, which rust-analyzer reads as it does Rust's.
    Format(Span),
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
        module(&format!("group{place}"), items.collect())
    });
    quote!(#[allow(nonstandard_style)] pub mod names { pub struct Eff; #(#groups)* })
}

impl<'a> Shadow<'a> {
    pub fn new(index: &'a Index, program: Option<&'a Program>, rust: &'a RustTokens) -> Self {
        // The next constant of a name goes in the module whose number is the count of those so far.
        let mut counts = HashMap::<&str, usize>::new();
        let homes = index.symbols.rows().map(|symbol| match symbol.binder {
            Some(binder) if binder.source == SourceId::MAIN && symbol.is_shared => shared(binder),
            _ => {
                let count = counts.entry(spelling(symbol)).and_modify(|it| *it += 1).or_default();
                format!("eff{count}")
            }
        });
        Self { index, program, rust, homes: homes.collect() }
    }

    /// With a cursor, they end at its menu.
    pub fn items(&self, cursor: Option<Cursor>) -> TokenStream {
        let (library, is_completing) = (&self.rust.library, cursor.is_some());
        let menus = menus(self.index, &self.homes, cursor);
        let (constants, mentions) = if is_completing { Default::default() } else { self.names() };
        quote! {
            #[doc(hidden)]
            #[allow(nonstandard_style)]
            pub mod __eff_names {
                use #library::__private::names::*;
                #menus #constants
            }
            #mentions
        }
    }

    /// The constants in their modules, and the functions that mention them.
    fn names(&self) -> (TokenStream, TokenStream) {
        let Index { symbols, mentions, menus, .. } = self.index;
        let mut homes = IndexMap::<&str, TokenStream>::new();
        let mut bodies = IndexMap::<Together, Vec<TokenTree>>::new();
        let mut defined = HashSet::new();
        for &(span, id) in mentions {
            let (symbol, token) = (&symbols[id], self.token(span));
            let name = || ident(symbol, token).into();
            let (together, tokens) = if symbol.binder == Some(span) {
                defined.insert(id);
                homes.entry(&self.homes[id]).or_default().extend(item(symbol, token));
                continue;
            } else if self.rust.literal(span).is_some() {
                (Together::Format(span), Vec::from_iter(self.captured(id, token)))
            } else if let Some(home) = self.home(id) {
                (Together::Uses(home), vec![name(), Punct::new(';', Spacing::Alone).into()])
            } else {
                let Symbol { kind, signature, docs, .. } = symbol;
                (Together::Apart { is_type: *kind == Kind::Type, signature, docs }, vec![name()])
            };
            bodies.entry(together).or_default().extend(tokens);
        }
        for &id in menus.rows().flat_map(|menu| &menu.symbols).filter(|&&id| defined.insert(id)) {
            let item = item(&symbols[id], proc_macro2::Span::call_site());
            homes.entry(&self.homes[id]).or_default().extend(item);
        }
        let functions = bodies.into_iter().enumerate().map(|(place, (together, tokens))| {
            let name = format_ident!("__eff_uses{place}");
            let body = self.body(together, TokenStream::from_iter(tokens));
            quote!(fn #name() { #body })
        });
        let library = &self.rust.library;
        let functions = quote!(#[allow(nonstandard_style)] const _: () = {
            use #library::__private::names::Eff;
            macro_rules! apart {
                (const $docs:literal $($name:ident)*) => { $({ #[doc = $docs] const $name: Eff; })* };
                (struct $docs:literal $($name:ident)*) => { $({ #[doc = $docs] struct $name; })* };
            }
            #(#functions)*
        };);
        (homes.into_iter().map(|(name, items)| module(name, items)).collect(), functions)
    }

    fn body(&self, together: Together, mentions: TokenStream) -> TokenStream {
        match together {
            Together::Uses(home) => {
                let home = self.path(&home);
                quote!(use #home::*; #mentions)
            }
            Together::Apart { is_type, signature, docs } => {
                let kind = if is_type { quote!(struct) } else { quote!(const) };
                let docs = markdown(signature, docs);
                quote!(apart! { #kind #docs #mentions })
            }
            Together::Format(span) => {
                let string = self.rust.literal(span);
                let arguments = vec![0_usize; string.and_then(arguments).unwrap_or_default()];
                quote!(#mentions ::core::format_args!(#string #(, #arguments)*);)
            }
        }
    }

    /// An item that puts a symbol in scope for a string that names it.
    fn captured(&self, id: SymbolId, string: proc_macro2::Span) -> TokenStream {
        let symbol = &self.index.symbols[id];
        let Some(home) = self.home(id) else { return item(symbol, string) };
        let (home, name) = (self.path(&home), ident(symbol, proc_macro2::Span::call_site()));
        quote!(use #home::#name;)
    }

    /// A symbol has none if its binder is not among Rust's tokens.
    fn home(&self, id: SymbolId) -> Option<Home> {
        let binder = self.index.symbols[id].binder?;
        if binder.source == SourceId::MAIN {
            return Some(Home { import: None, module: self.homes[id].clone() });
        }
        let (program, import) = (self.program?, self.program?.import_at(binder)?);
        let is_in_call = binder.source == program.imports[import].sources.start;
        is_in_call.then(|| Home { import: Some(import), module: shared(binder) })
    }

    fn path(&self, Home { import, module }: &Home) -> TokenStream {
        let module = format_ident!("{module}");
        match import.map(|import| &self.rust.imports[import].path) {
            Some(call) => quote!(#call::names::#module),
            None => quote!(__eff_names::#module),
        }
    }

    /// The token of a name, which for an operator may be in parentheses.
    fn token(&self, span: Span) -> proc_macro2::Span {
        self.rust.span(Span { start: (span.start + span.end - 1) / 2, ..span })
    }
}

/// How many arguments the string of a `format` takes.
fn arguments(string: &Literal) -> Option<usize> {
    Some(template::parse(&string::read(string)?.value, &|_| ()).ok()?.arguments)
}

/// The module of a symbol that other calls may mention, which they can tell from its binder.
fn shared(binder: Span) -> String {
    format!("eff_at{}", binder.start)
}

fn module(name: &str, items: TokenStream) -> TokenStream {
    let name = format_ident!("{name}");
    quote!(pub mod #name { use super::Eff; #items })
}

fn markdown(signature: &str, docs: &str) -> String {
    format!("```ocaml\n{signature}\n```\n\n{docs}")
}

fn item(symbol: &Symbol, span: proc_macro2::Span) -> TokenStream {
    let (docs, name) = (markdown(&symbol.signature, &symbol.docs), ident(symbol, span));
    match symbol.kind {
        Kind::Type => quote!(#[doc = #docs] pub struct #name;),
        _ => quote!(#[doc = #docs] pub const #name: Eff;),
    }
}

fn spelling(symbol: &Symbol) -> &str {
    if is_identifier(&symbol.name) { &symbol.name } else { "operator" }
}

fn ident(symbol: &Symbol, span: proc_macro2::Span) -> Ident {
    boundary::ident(spelling(symbol), span)
}
