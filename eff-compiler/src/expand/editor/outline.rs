//! Generated code without the bodies of its functions, which rust-analyzer would only spend time on.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use crate::expand::trees::{is_punct, is_word};

/// These hold the user's Rust blocks and `$name`s.
const KEPT: [&str; 2] = ["__eff_host", "__eff_start"];

/// What the next braces hold.
#[derive(Clone, Copy)]
enum Next {
    Body,
    Items,
    Other,
}

pub fn outline(items: TokenStream) -> TokenStream {
    let (mut trees, mut next): (Vec<_>, _) = (items.into_iter().collect(), Next::Other);
    for at in 0..trees.len() {
        next = match (&trees[at], next) {
            (TokenTree::Group(braces), _) if braces.delimiter() == Delimiter::Brace => {
                let inside = match next {
                    Next::Body => quote!(loop {}),
                    Next::Items => outline(braces.stream()),
                    Next::Other => continue,
                };
                trees[at] = Group::new(Delimiter::Brace, inside).into();
                Next::Other
            }
            (tree, _) if is_punct(tree, ';') => Next::Other,
            (TokenTree::Ident(word), Next::Other) => {
                match (&*word.to_string(), trees.get(at + 1)) {
                    ("mod" | "impl" | "trait", _) => Next::Items,
                    ("const", Some(name)) if is_word(name, "_") => Next::Items,
                    ("fn", Some(TokenTree::Ident(name))) if !KEPT.iter().any(|it| name == it) => {
                        Next::Body
                    }
                    _ => Next::Other,
                }
            }
            _ => next,
        };
    }
    trees.into_iter().collect()
}
