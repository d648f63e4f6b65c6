//! Reading Rust's token trees, through the invisible groups that `macro_rules!` puts in them.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub fn is_punct(tree: &TokenTree, character: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

/// Removes the invisible group around a fragment of one token.
pub fn unwrap_fragment(mut tree: TokenTree) -> TokenTree {
    while let TokenTree::Group(group) = &tree
        && group.delimiter() == Delimiter::None
        && let mut inside = group.stream().into_iter()
        && let (Some(only), None) = (inside.next(), inside.next())
    {
        tree = only;
    }
    tree
}

/// The trees of a stream, with each fragment among them opened.
pub fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let (mut open, mut trees) = (vec![stream.into_iter()], Vec::new());
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter());
            }
            Some(tree) => trees.push(tree),
            None => _ = open.pop(),
        }
    }
    trees
}

/// The parts between commas. The last comma is optional.
pub fn arguments(stream: TokenStream) -> Vec<Vec<TokenTree>> {
    let trees = flatten(stream);
    let mut parts: Vec<_> = trees.split(|tree| is_punct(tree, ',')).map(<[_]>::to_vec).collect();
    parts.pop_if(|last| last.is_empty());
    parts
}

/// Whether these are a Rust visibility, which may be empty.
pub fn is_visibility(trees: &[TokenTree]) -> bool {
    match &flatten(trees.iter().cloned().collect())[..] {
        [] => true,
        [word] | [word, TokenTree::Group(_)] => is_word(word, "pub"),
        _ => false,
    }
}
