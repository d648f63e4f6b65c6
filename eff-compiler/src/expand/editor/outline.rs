//! Generated code as rust-analyzer should see it: without the bodies of its functions, on which it
//! would only spend time, and with no name of its own at a place in the user's text.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

use crate::expand::hygiene;
use crate::expand::trees::{is_punct, is_word};

/// These hold the user's Rust blocks and `$name`s.
const KEPT: [&str; 2] = ["__eff_host", "__eff_start"];

/// What the next braces hold.
#[derive(Clone, Copy)]
enum Next {
    Body,
    Kept,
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
                    Next::Kept => displace(braces.stream()),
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
                    ("fn", Some(name)) if KEPT.iter().any(|kept| is_word(name, kept)) => Next::Kept,
                    ("fn", Some(TokenTree::Ident(_))) => Next::Body,
                    _ => Next::Other,
                }
            }
            _ => next,
        };
    }
    trees.into_iter().collect()
}

/// Moves the macro's own names to its call. They stand at the user's tokens for the sake of rustc's
/// errors, and hover would show them all.
pub fn displace(code: TokenStream) -> TokenStream {
    fn walk(code: TokenStream, own: &[String; 2]) -> TokenStream {
        let displaced = code.into_iter().map(|mut tree| {
            match &mut tree {
                TokenTree::Group(group) => {
                    let span = group.span();
                    *group = Group::new(group.delimiter(), walk(group.stream(), own));
                    group.set_span(span);
                }
                TokenTree::Ident(name) if own.contains(&hygiene::of(name.span())) => {
                    name.set_span(name.span().located_at(Span::call_site()));
                }
                _ => {}
            }
            tree
        });
        displaced.collect()
    }
    walk(code, &[Span::call_site(), Span::mixed_site()].map(hygiene::of))
}
