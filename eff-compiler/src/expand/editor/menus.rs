//! The places at which rust-analyzer completes Eff's names.
//!
//! Each menu is a module that imports the constants of its symbols, and a `use` of something in it.

use std::collections::HashSet;
use std::fmt::Write;

use backend::boundary::parse_long;
use base::table::Table;
use front::query::{Index, MenuId, SymbolId};
use front::syntax::token::{continues_name, starts_name};
use proc_macro2::TokenStream;
use quote::quote;

use crate::expand::cursor::Cursor;

/// rust-analyzer copies names along every `use …::*` at each edit, unless that is in a body. So
/// only one in so many of a chain of menus is a module that others import, and the rest are in bodies.
const STRIDE: usize = 4;

/// Stands for the word at the cursor, and must be at least as long as what has been typed of it.
const WORD: &str = "a_name_that_is_longer_than_most_that_are_typed";

const OFFER: &str = "macro_rules! offer {
    ($word:ident $($module:ident $name:tt)*) => {
        mod menu { pub use super::{ $($module::$name),* }; }
        #[cfg(false)] use menu::$word;
    };
}";

/// A name, or `*`, in a module.
struct Import {
    module: String,
    name: String,
}

impl Import {
    fn all(module: String) -> Self {
        Self { module, name: "*".into() }
    }
}

/// `homes` has the module of each symbol's constant. With a cursor, they end at its menu.
pub fn menus(
    index: &Index,
    homes: &Table<SymbolId, String>,
    cursor: Option<Cursor>,
) -> TokenStream {
    let (menus, offered) = (&index.menus, index.offered());
    let wanted = cursor.and_then(|it| Some((index.menu_at(it.offset)?, it.word)));
    let (mut text, mut depths) = (OFFER.to_owned(), menus.map(|_| 0));
    let extended: HashSet<_> = menus.rows().filter_map(|menu| menu.outer).collect();
    for (id, menu) in menus.iter() {
        depths[id] = menu.outer.map_or(0, |outer| depths[outer] + 1);
        let is_shared = |id: MenuId| depths[id] % STRIDE == 0 && extended.contains(&id);
        let mut imports = imports(index, homes, id, &is_shared);
        if is_shared(id) {
            let paths = spelt(&imports, "::", ",");
            write!(text, "mod {} {{ pub use super::{{ {paths} }}; }}", shared(id)).ok();
            imports = vec![Import::all(shared(id))];
        }
        // Of two globs with one name, rust-analyzer takes the first.
        imports.extend(menu.prelude.map(|group| Import::all(format!("group{group}"))));
        let (header, imports) = (format!("fn offer{}()", id.0), spelt(&imports, " ", " "));
        if let Some((_, word)) = wanted.as_ref().filter(|(wanted, _)| *wanted == id) {
            let (before, imports) = (parse_long(&(text + &header)), parse_long(&imports));
            return quote!(#before { offer! { #word #imports } });
        } else if offered.contains(&id) {
            write!(text, "{header} {{ offer! {{ {WORD} {imports} }} }}").ok();
        }
    }
    parse_long(&text)
}

/// A menu's symbols and those of the outer ones, as far as the nearest shared one.
fn imports(
    index: &Index,
    homes: &Table<SymbolId, String>,
    first: MenuId,
    is_shared: &dyn Fn(MenuId) -> bool,
) -> Vec<Import> {
    let (mut imports, mut seen, mut next) = (Vec::new(), HashSet::new(), Some(first));
    while let Some(id) = next {
        if id != first && is_shared(id) {
            imports.push(Import::all(shared(id)));
            break;
        }
        let menu = &index.menus[id];
        for &symbol in &menu.symbols {
            let name = &index.symbols[symbol].name;
            if is_identifier(name) && seen.insert(name) {
                imports.push(Import { module: homes[symbol].clone(), name: format!("r#{name}") });
            }
        }
        next = menu.outer;
    }
    imports
}

/// Whether a constant can have this name, and so be in a menu.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && !matches!(name, "_" | "self" | "Self" | "super" | "crate" | "Eff")
}

fn shared(menu: MenuId) -> String {
    format!("menu{}", menu.0)
}

fn spelt(imports: &[Import], between: &str, after: &str) -> String {
    imports.iter().flat_map(|Import { module, name }| [module, between, name, after]).collect()
}
