//! What is known of the phrases that do not parse or are misread, so that their absence causes no other errors.

use std::collections::{HashMap, HashSet};

use crate::syntax::ast::{Phrase, PhraseKind};

#[derive(Default)]
pub struct Gaps<'a> {
    /// Names that mean nothing for certain, even if the prelude has them.
    lost: HashSet<&'a str>,
    /// Names that are no error if they are unknown.
    excused: HashSet<&'a str>,
    /// How many declarations so far lack their names. Each excuses the next unknown name.
    pub nameless: usize,
    /// For a line like `name x = ...` that is read as a part of a phrase, the index of that phrase.
    pub run_on: HashMap<&'a str, usize>,
    /// Those phrases whose `name` is used later, and so was meant as a definition.
    pub lacking_let: Vec<usize>,
}

impl<'a> Gaps<'a> {
    pub fn new(phrases: &'a [Phrase]) -> Self {
        let mut gaps = Self::default();
        for phrase in phrases {
            let PhraseKind::Broken(remains) = &phrase.kind else { continue };
            gaps.lost.extend(remains.declared.iter().map(String::as_str));
            gaps.excused.extend(remains.mentioned.iter().map(String::as_str));
        }
        gaps
    }

    pub fn has_lost(&self, name: &str) -> bool {
        !self.lost.is_empty() && self.lost.contains(name)
    }

    pub fn excuses(&mut self, name: &'a str) -> bool {
        if let Some(phrase) = self.run_on.remove(name) {
            self.lacking_let.push(phrase);
            self.excused.insert(name);
        } else if !self.excused.contains(name) && self.nameless > 0 {
            self.nameless -= 1;
            self.excused.insert(name);
        }
        self.excused.contains(name)
    }
}
