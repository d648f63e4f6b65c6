//! Attributes, with `cfg` and `cfg_attr` decided.
//!
//! A macro cannot see a crate's configuration. So a call that meets a new condition expands to a
//! `cfg_select!`, each arm of which calls the macro again with its answer in front.

use std::collections::HashMap;

use indexmap::IndexMap;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use super::error::CallError;
use super::string;
use super::trees::{arguments, flatten, is_punct, is_word};

/// The conditions that one `cfg_select!` decides. Its arms double with each, but each round counts
/// towards rustc's limit on recursion.
const AT_ONCE: usize = 4;

pub enum Attribute {
    /// A line of a `///` comment.
    Doc(String),
    /// Whether the condition holds.
    Cfg(bool),
    /// Any other, in its brackets.
    Other(Group),
}

#[derive(Default)]
pub struct Conditions {
    answers: HashMap<String, bool>,
    /// Until it has an answer, a condition counts as false.
    open: IndexMap<String, TokenStream>,
}

impl Conditions {
    /// Takes in what an arm of [`Conditions::question`] has put in front of the call.
    pub fn learn(&mut self, answers: &Group) {
        for pair in flatten(answers.stream()).chunks(2) {
            if let [TokenTree::Literal(text), holds] = pair
                && let Some(text) = string::read(text)
            {
                self.answers.insert(text.value, is_word(holds, "true"));
            }
        }
    }

    /// What the call must expand to, if it has met conditions that have no answer yet.
    pub fn question(&self, library: &TokenStream, input: &TokenStream) -> Option<TokenStream> {
        if self.open.is_empty() {
            return None;
        }
        let (texts, conditions): (Vec<_>, Vec<_>) = self.open.iter().take(AT_ONCE).unzip();
        // With the largest sets first, the first arm whose conditions all hold has all that do.
        let arms = (0..1 << texts.len()).rev().map(|set: u32| {
            let answers: Vec<_> = (0..texts.len()).map(|place| set >> place & 1 == 1).collect();
            let held = conditions.iter().zip(&answers).filter(|(_, holds)| **holds).map(|it| it.0);
            let test = if set == 0 { quote!(_) } else { quote!(all(#(#held),*)) };
            quote!(#test => { #library::__private::expand! { { #(#texts #answers)* } #input } })
        });
        Some(quote!(::core::cfg_select! { #(#arms)* }))
    }

    fn holds(&mut self, condition: &[TokenTree]) -> bool {
        let condition: TokenStream = condition.iter().cloned().collect();
        let text = spelling(condition.clone());
        self.answers.get(&text).copied().unwrap_or_else(|| {
            self.open.insert(text, condition);
            false
        })
    }

    /// What the attribute in these brackets comes to.
    pub fn decide(&mut self, brackets: &Group) -> Result<Vec<Attribute>, CallError> {
        let (mut pending, mut found) = (vec![brackets.clone()], Vec::new());
        while let Some(brackets) = pending.pop() {
            let trees = flatten(brackets.stream());
            let inside = match &trees[..] {
                [_, TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
                    arguments(list.stream())
                }
                _ => Vec::new(),
            };
            let is_whole = inside.iter().all(|part| !part.is_empty());
            match (&trees[..], &inside[..]) {
                ([name, ..], [condition]) if is_word(name, "cfg") && is_whole => {
                    found.push(Attribute::Cfg(self.holds(condition)));
                }
                ([name, ..], [condition, rest @ ..]) if is_word(name, "cfg_attr") && is_whole => {
                    if self.holds(condition) {
                        pending.extend(rest.iter().rev().map(|each| bracketed(each)));
                    }
                }
                ([name, ..], _) if is_word(name, "cfg") => return Err(CallError::MalformedCfg),
                ([name, ..], _) if is_word(name, "cfg_attr") => {
                    return Err(CallError::MalformedCfgAttr);
                }
                ([name, sign, TokenTree::Literal(line)], _)
                    if is_word(name, "doc")
                        && is_punct(sign, '=')
                        && let Some(line) = string::read(line) =>
                {
                    found.push(Attribute::Doc(line.value));
                }
                _ => found.push(Attribute::Other(brackets)),
            }
        }
        Ok(found)
    }
}

fn bracketed(trees: &[TokenTree]) -> Group {
    let mut brackets = Group::new(Delimiter::Bracket, trees.iter().cloned().collect());
    brackets.set_span(trees[0].span());
    brackets
}

/// A text for a condition that stays the same however macros pass its tokens on.
fn spelling(condition: TokenStream) -> String {
    let words = flatten(condition).into_iter().map(|tree| match tree {
        TokenTree::Group(group) => format!("({})", spelling(group.stream())),
        other => other.to_string(),
    });
    words.collect::<Vec<_>>().join(" ")
}
