//! A search for programs that the checker accepts and in which an operation escapes.
//!
//! One grammar makes small programs in which local instances travel. [`random`] samples it and
//! [`enumerate`] walks through it. Neither asks the checker anything, so two checkers can be
//! compared on the same programs.

mod chooser;
mod grammar;
mod library;
mod shrink;
mod term;
mod verdict;

use std::collections::{BTreeSet, HashSet};

use self::chooser::{Chooser, Dice, Odometer};
pub use self::grammar::Idiom;
use self::term::Term;
pub use self::verdict::{Ending, Judgement, Verdict, is_find};

/// A generated program. It has a skeleton, but its operations may escape.
pub struct Program {
    term: Term,
    pub idioms: BTreeSet<Idiom>,
}

impl Program {
    fn new(chooser: &mut dyn Chooser) -> Self {
        let (term, idioms) = grammar::generate(chooser);
        Self { term, idioms }
    }

    pub fn source(&self) -> String {
        source(&self.term)
    }

    /// The smallest source that is `wanted` among those that cuts of this program lead to.
    pub fn shrunk(&self, mut wanted: impl FnMut(&str) -> bool) -> String {
        source(&shrink::shrink(self.term.clone(), |term| wanted(&source(term))))
    }
}

fn source(term: &Term) -> String {
    library::with_declarations(&term.to_string())
}

/// The program that a seed gives.
pub fn random(seed: u64) -> Program {
    Program::new(&mut Dice::new(seed))
}

/// Every program up to `size`, each once and the smallest first. A program's size is the number of
/// choices at which it departs from the grammar's likeliest option.
pub fn enumerate(size: usize) -> impl Iterator<Item = Program> {
    let mut seen = HashSet::new();
    (0..=size).flat_map(of_size).filter(move |program| seen.insert(program.term.to_string()))
}

fn of_size(size: usize) -> impl Iterator<Item = Program> {
    let (mut odometer, mut has_more) = (Odometer::default(), true);
    std::iter::from_fn(move || {
        while has_more {
            let program = Program::new(&mut odometer);
            let fits = odometer.size() == size;
            has_more = odometer.advance(size);
            if fits {
                return Some(program);
            }
        }
        None
    })
}
