//! Which of a block's variables it only looks at.
//!
//! A block owns a copy of each string and array that it sees. If its tokens show that it could not
//! tell a reference from that copy, it gets the reference.

use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};

use super::{RustTokens, unraw};

/// The methods of `str` and of slices that `String` and `Vec` either lack or agree on.
const READING: &str = "as_bytes binary_search bytes char_indices chars chunks chunks_exact contains \
    ends_with eq_ignore_ascii_case find first get is_ascii is_char_boundary is_empty iter last len \
    lines match_indices matches parse repeat replace rfind rsplit rsplit_once split split_at \
    split_first split_last split_once split_whitespace splitn starts_with strip_prefix strip_suffix \
    to_lowercase to_uppercase trim trim_end trim_end_matches trim_matches trim_start \
    trim_start_matches windows";

/// What a block needs of a variable, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// A `&str` or a slice.
    Contents,
    /// A `&String` or a `&Vec`, which it passes on.
    Reference,
    Value,
}

pub fn need(code: TokenStream, name: &str) -> Need {
    need_within(code, name, false)
}

fn need_within(code: TokenStream, name: &str, is_call: bool) -> Need {
    let trees = Vec::from_iter(code);
    let needs = trees.iter().enumerate().map(|(at, tree)| match (tree, &trees[at + 1..]) {
        (TokenTree::Group(group), _) => need_within(group.stream(), name, is_arguments(&trees, at)),
        (TokenTree::Ident(word), _) if word == "move" => Need::Value,
        (TokenTree::Ident(word), _) if unraw(word) != name => Need::Contents,
        (TokenTree::Punct(_) | TokenTree::Literal(_), _) => Need::Contents,
        (_, [TokenTree::Group(index), ..]) if index.delimiter() == Delimiter::Bracket => {
            Need::Contents
        }
        (_, [dot, TokenTree::Ident(method), ..]) if is(dot, '.') => {
            match method.to_string().as_str() {
                "as_str" | "as_slice" => Need::Reference,
                method if READING.split(' ').any(|known| known == method) => Need::Contents,
                _ => Need::Value,
            }
        }
        _ if is_call && is_borrowed_argument(&trees, at) => Need::Reference,
        _ => Need::Value,
    });
    needs.max().unwrap_or(Need::Contents)
}

/// Turns each `f(&name)` into `f(&*name)`, which has the type that it had.
pub fn reborrow(group: &Group, name: &str, rust: &RustTokens) -> Group {
    let (trees, mut changed) = (Vec::from_iter(group.stream()), Vec::new());
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(inner) => changed.push(reborrow(inner, name, rust).into()),
            TokenTree::Ident(word) if unraw(word) == name && is_borrowed_argument(&trees, at) => {
                let mut ampersand = Punct::new('&', Spacing::Alone);
                ampersand.set_span(rust.at(trees[at - 1].span()));
                let mut star = Punct::new('*', Spacing::Alone);
                star.set_span(ampersand.span());
                changed.pop();
                changed.extend([ampersand.into(), star.into(), tree.clone()]);
            }
            _ => changed.push(tree.clone()),
        }
    }
    let mut changed = Group::new(group.delimiter(), changed.into_iter().collect());
    changed.set_span(group.span());
    changed
}

fn is(tree: &TokenTree, character: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == character)
}

/// Whether the group follows the name of a function, and so is no pattern.
fn is_arguments(trees: &[TokenTree], at: usize) -> bool {
    let [.., TokenTree::Ident(callee), TokenTree::Group(group)] = &trees[..=at] else {
        return false;
    };
    let callee = callee.to_string();
    group.delimiter() == Delimiter::Parenthesis
        && callee.starts_with(char::is_lowercase)
        && !["let", "for"].contains(&callee.as_str())
}

/// Whether `&name` is all that stands between two commas.
fn is_borrowed_argument(trees: &[TokenTree], at: usize) -> bool {
    let ends = |tree: Option<&TokenTree>| tree.is_none_or(|tree| is(tree, ','));
    let [before @ .., sign] = &trees[..at] else { return false };
    is(sign, '&') && ends(before.last()) && ends(trees.get(at + 1))
}
