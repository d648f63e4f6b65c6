//! Takes a macro call apart: what earlier rounds have found, the path to the library, a module's
//! header, and the phrases.

use backend::Options;
use backend::boundary::ModuleHeader;
use base::diagnostic::{Level, Lints};
use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::cfg::{Attribute, Conditions};
use super::error::CallError;
use super::string;
use super::trees::{flatten, is_punct, is_visibility, is_word, unwrap_fragment};

pub struct Input {
    /// Those of the modules that it uses, as far as they have been fetched.
    pub archives: Vec<String>,
    pub conditions: Conditions,
    pub library: TokenStream,
    pub options: Options,
    pub module: Option<Module>,
    pub phrases: TokenStream,
}

pub struct Module {
    pub header: ModuleHeader,
    pub send: bool,
    /// Whether each `cfg` on it holds.
    pub is_enabled: bool,
}

pub fn read(input: TokenStream) -> Result<Input, TokenStream> {
    let trees: Vec<_> = input.into_iter().collect();
    let (mut trees, mut archives, mut conditions) = (&trees[..], Vec::new(), Conditions::default());
    while let [first, rest @ ..] = trees {
        match first {
            TokenTree::Literal(text) => archives.extend(string::read(text).map(|text| text.value)),
            TokenTree::Group(answers) if answers.delimiter() == Delimiter::Brace => {
                conditions.learn(answers)
            }
            _ => break,
        }
        trees = rest;
    }
    archives.reverse();
    let end = trees.iter().position(|tree| is_punct(tree, ';')).unwrap_or(trees.len());
    let library = trees[..end].iter().cloned().collect();
    let mut trees = trees.get(end + 1..).unwrap_or_default();
    let mut phrases = TokenStream::new();
    let options = options(&attributes(&mut trees, true), &mut conditions, &mut phrases)?;
    let module = module(trees, &mut conditions, &mut phrases)?;
    if module.is_none() {
        phrases.extend(trees.iter().cloned());
    }
    Ok(Input { archives, conditions, library, options, module, phrases })
}

/// Takes the attributes off the front, `#![...]` if `inner` and else `#[...]`.
fn attributes(trees: &mut &[TokenTree], inner: bool) -> Vec<Group> {
    let mut found = Vec::new();
    while let Some((sign, [TokenTree::Group(group), rest @ ..])) =
        trees.split_at_checked(1 + usize::from(inner))
        && sign.iter().zip(['#', '!']).all(|(tree, character)| is_punct(tree, character))
        && group.delimiter() == Delimiter::Bracket
    {
        found.push(group.clone());
        *trees = rest;
    }
    found
}

/// Each attribute that the groups come to, with the place where it is written.
fn decide(
    groups: &[Group],
    conditions: &mut Conditions,
) -> Result<Vec<(Attribute, proc_macro2::Span)>, TokenStream> {
    let mut all = Vec::new();
    for group in groups {
        let decided = conditions.decide(group).map_err(|error| error.on(group.span()))?;
        all.extend(decided.into_iter().map(|attribute| (attribute, group.span())));
    }
    Ok(all)
}

/// The names in `[allow(...)]` and the like.
pub fn levelled(brackets: &Group) -> Option<Vec<TokenTree>> {
    match &flatten(brackets.stream())[..] {
        [level, TokenTree::Group(names)] if Level::named(&level.to_string()).is_some() => {
            Some(flatten(names.stream()))
        }
        _ => None,
    }
}

/// Levels of Eff's warnings are a phrase of the program, wherever they are written.
fn as_phrase(brackets: &Group) -> TokenStream {
    let hash = quote_spanned!(brackets.span()=> #!);
    quote!(#hash #brackets)
}

/// Reads `#![optimize(false)]`, and adds any levels of warnings to `phrases`.
fn options(
    groups: &[Group],
    conditions: &mut Conditions,
    phrases: &mut TokenStream,
) -> Result<Options, TokenStream> {
    let mut options = Options::default();
    for (attribute, span) in decide(groups, conditions)? {
        let Attribute::Other(group) = attribute else {
            return Err(CallError::UnknownOption.on(span));
        };
        if levelled(&group).is_some() {
            phrases.extend(as_phrase(&group));
            continue;
        }
        options.optimize = match group.stream().to_string().replace(' ', "").as_str() {
            "optimize(true)" => true,
            "optimize(false)" => false,
            _ => return Err(CallError::UnknownOption.on(span)),
        };
    }
    Ok(options)
}

/// The header of the module form. What is inside goes to `all`.
fn module(
    mut trees: &[TokenTree],
    conditions: &mut Conditions,
    all: &mut TokenStream,
) -> Result<Option<Module>, TokenStream> {
    let mut groups = attributes(&mut trees, false);
    let keyword = trees.iter().take(3).position(|tree| is_word(tree, "mod"));
    let Some(keyword) = keyword.filter(|&at| is_visibility(&trees[..at])) else { return Ok(None) };
    let after: Vec<_> = trees[keyword + 1..].iter().cloned().map(unwrap_fragment).collect();
    let (name, body) = match &after[..] {
        [TokenTree::Ident(name), TokenTree::Group(body)]
            if body.delimiter() == Delimiter::Brace =>
        {
            (name.clone(), body.stream().into_iter().collect::<Vec<_>>())
        }
        [TokenTree::Ident(_), TokenTree::Group(_), extra, ..] => {
            return Err(CallError::AfterModule.on(extra.span()));
        }
        _ => return Err(CallError::MalformedModule.on(trees[keyword].span())),
    };
    let mut phrases = &body[..];
    groups.extend(attributes(&mut phrases, true));
    let visibility = trees[..keyword].iter().cloned().collect();
    let header = ModuleHeader { attributes: Vec::new(), visibility, name };
    let mut module = Module { header, send: false, is_enabled: true };
    let is_effs =
        |name: &TokenTree| matches!(Lints::named(&name.to_string()), Some(Lints::Only(_)));
    for (attribute, span) in decide(&groups, conditions)? {
        let mut hash = Punct::new('#', Spacing::Alone);
        hash.set_span(span);
        match attribute {
            Attribute::Cfg(holds) => module.is_enabled &= holds,
            Attribute::Doc(line) => module.header.attributes.push(quote!(#hash [doc = #line])),
            Attribute::Other(group)
                if levelled(&group).is_some_and(|it| it.iter().any(is_effs)) =>
            {
                all.extend(as_phrase(&group));
            }
            Attribute::Other(group) => match &flatten(group.stream())[..] {
                [word] if is_word(word, "send") => module.send = true,
                _ => module.header.attributes.push(quote!(#hash #group)),
            },
        }
    }
    all.extend(phrases.iter().cloned());
    Ok(Some(module))
}
