//! Takes a macro call apart: the path to the library, a module's header, and the phrases.

use backend::Options;
use backend::boundary::{ModuleHeader, RustTokens, unraw};
use base::collections::*;
use base::source::{Source, SourceId, Span};
use base::typed::Module;
use front::check::Call;
use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::lexer::{self, Use, unwrap_fragment};
use super::report::compile_error;

/// The part of a call that can go to another thread, and the part that cannot.
pub fn read(input: TokenStream) -> Result<(Call, Options, RustTokens, Vec<Use>), TokenStream> {
    let trees = input.into_iter().collect_vec();
    let end = trees.iter().position(|tree| is_punct(tree, ';')).unwrap_or(trees.len());
    let (library, mut trees) =
        (trees[..end].iter().cloned().collect(), trees.get(end + 1..).unwrap_or_default());
    let options = options(&mut trees)?;
    let (header, send, body) = match module(trees)? {
        Some((header, send, body)) => (Some(header), send, body),
        None => (None, false, trees.iter().cloned().collect()),
    };
    let mut lexed = lexer::lex(header.as_ref().map(|header| &header.name), body);
    let module = header.as_ref().map(|header| {
        // The name keeps its origin and location, for errors about the whole, but is not parsed.
        lexed.tokens.remove(0);
        Module {
            name: unraw(&header.name),
            span: Span { source: SourceId::MAIN, start: 0, end: 1 },
            send,
        }
    });
    let source = Source::from_tokens(lexed.origins[0].last.file(), lexed.locations);
    let (tokens, errors) = (lexed.tokens, lexed.errors);
    let call = Call { source, tokens, errors, module, imports: Vec::new(), uses: Vec::new() };
    Ok((call, options, RustTokens::new(library, header, lexed.origins), lexed.uses))
}

fn is_punct(tree: &TokenTree, character: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

/// Whether this can stand between a module's attributes and its `mod`.
fn is_visibility(trees: &[TokenTree]) -> bool {
    match trees {
        [] => true,
        [TokenTree::Group(fragment)] if fragment.delimiter() == Delimiter::None => {
            is_visibility(&fragment.stream().into_iter().collect_vec())
        }
        [word] | [word, TokenTree::Group(_)] => is_word(word, "pub"),
        _ => false,
    }
}

/// Takes the attributes off the front, `#![...]` if `inner` and else `#[...]`.
fn attributes(trees: &mut &[TokenTree], inner: bool) -> Vec<Group> {
    let mut found = Vec::new();
    while let Some((sign, [TokenTree::Group(group), rest @ ..])) =
        trees.split_at_checked(1 + usize::from(inner))
        && sign.iter().zip(&['#', '!']).all(|(tree, &character)| is_punct(tree, character))
        && group.delimiter() == Delimiter::Bracket
    {
        found.push(group.clone());
        *trees = rest;
    }
    found
}

/// Takes `#![optimize(false)]` off the front.
fn options(trees: &mut &[TokenTree]) -> Result<Options, TokenStream> {
    let mut options = Options::default();
    for group in attributes(trees, true) {
        options.optimize = match group.stream().to_string().replace(' ', "").as_str() {
            "optimize(true)" => true,
            "optimize(false)" => false,
            _ => {
                let message = "expected `#![optimize(false)]` or `#![optimize(true)]`";
                return Err(compile_error(group.span(), group.span(), message));
            }
        };
    }
    Ok(options)
}

/// The header of the module form, whether it is marked `#[send]`, and its phrases.
fn module(
    mut trees: &[TokenTree],
) -> Result<Option<(ModuleHeader, bool, TokenStream)>, TokenStream> {
    let mut groups = attributes(&mut trees, false);
    let keyword = trees.iter().take(3).position(|tree| is_word(tree, "mod"));
    let Some(keyword) = keyword.filter(|&at| is_visibility(&trees[..at])) else { return Ok(None) };
    let after = trees[keyword + 1..].iter().cloned().map(unwrap_fragment).collect_vec();
    let (name, body) = match &after[..] {
        [TokenTree::Ident(name), TokenTree::Group(body)]
            if body.delimiter() == Delimiter::Brace =>
        {
            (name, body)
        }
        [TokenTree::Ident(_), TokenTree::Group(_), extra, ..] => {
            let message = "expected nothing after the module\n\
                           help: each module has an `eff!` of its own, \
                           and its phrases go inside the braces";
            return Err(compile_error(extra.span(), extra.span(), message));
        }
        _ => {
            let span = trees[keyword].span();
            return Err(compile_error(span, span, "expected `mod name { phrases }`"));
        }
    };
    let body = body.stream().into_iter().collect_vec();
    let mut phrases = &body[..];
    groups.push_all(attributes(&mut phrases, true));
    let (send, others): (Vec<_>, Vec<_>) =
        groups.into_iter().partition(|group| group.stream().to_string() == "send");
    let attributes = others.into_iter().map(|group| {
        let mut hash = Punct::new('#', Spacing::Alone);
        hash.set_span(group.span());
        quote!(#hash #group)
    });
    let visibility = trees[..keyword].iter().cloned().collect();
    let header =
        ModuleHeader { attributes: attributes.collect_vec(), visibility, name: name.clone() };
    Ok(Some((header, !send.is_empty(), phrases.iter().cloned().collect())))
}
