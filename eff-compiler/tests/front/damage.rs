//! Random tokens and damaged programs, for the property tests.
//!
//! The seed is fixed. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` run more.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::programs;

const WORDS: &str = r##"
    and as begin do done downto effect else end false finally for fun function handle handler if in
    let match mod new of operation rec then to true type val while with instance law pub perform
    rust succ x y f k ref int list std print lookup raise state map None Some Get _ 'a $x r#x #use
    0 1 1.5 99999999999999999999 "s" 'c' ( ) [ ] { } () , ; ;; : :: := # . = | -> => * - @ ^ ! ~ +
    +. && || < (* *) é \ " $ ' [] nat float empty absurd failure id fst ignore self
"##;

const GAPS: &[&str] = &[" ", " ", "\n", ""];

pub fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(0);
        config.cases = config.cases.max(1500);
    }
    config
}

fn word() -> impl Strategy<Value = &'static str> {
    select(WORDS.split_whitespace().collect::<Vec<_>>())
}

pub fn tokens() -> impl Strategy<Value = String> {
    let join = |words: Vec<_>| words.into_iter().flat_map(|(word, gap)| [word, gap]).collect();
    vec((word(), select(GAPS)), 0..12).prop_map(join)
}

/// A valid program without its comments, in the spelling that both lexers take, cut into words.
pub fn program() -> impl Strategy<Value = Vec<String>> {
    let folders = [
        "tests/cases/run",
        "tests/cases/paper",
        "tests/cases/reject",
        "tests/programs",
        "tests/laws",
        "benches/speed",
        "benches/larger",
    ];
    let all = folders.into_iter().flat_map(programs);
    select(all.map(|(_, text)| words(&text)).collect::<Vec<_>>())
}

fn words(text: &str) -> Vec<String> {
    let code = text.split("(* ").enumerate().map(|(index, piece)| match index {
        0 => piece,
        _ => piece.split_once("*)").map_or("", |(_, after)| after),
    });
    let spaced = ["(", ")", "[", "]", ",", "#"]
        .iter()
        .fold(code.collect::<String>(), |text, sign| text.replace(sign, &format!(" {sign} ")));
    let spaced = spaced.replace('#', ".").replace("\nlet ", " LET ").replace("\ntype ", " TYPE ");
    spaced.split_whitespace().map(String::from).collect()
}

/// The text of a program. `LET` and `TYPE` start a phrase, and get `visibility` before them.
pub fn text(words: &[String], visibility: &str) -> String {
    let spell = |word: &String| match word.as_str() {
        "LET" | "TYPE" => format!("\n{visibility}{} ", word.to_lowercase()),
        _ => format!("{word} "),
    };
    words.iter().map(spell).collect()
}

/// A change at one place, which may take something from another.
#[derive(Clone, Debug)]
pub struct Edit {
    kind: Kind,
    at: Index,
    other: Index,
    word: &'static str,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Remove,
    Replace,
    Insert,
    Copy,
    Swap,
}

pub fn edit() -> impl Strategy<Value = Edit> {
    use Kind::*;
    let kind = select([Remove, Replace, Replace, Insert, Copy, Copy, Copy, Swap].as_slice());
    (kind, any::<Index>(), any::<Index>(), word()).prop_map(|(kind, at, other, word)| Edit {
        kind,
        at,
        other,
        word,
    })
}

impl Edit {
    pub fn apply(&self, words: &mut Vec<String>) {
        let (at, other) = (self.at.index(words.len()), self.other.index(words.len()));
        let (here, there) = (group(words, at), group(words, other));
        match self.kind {
            Kind::Remove => words[here].iter_mut().for_each(String::clear),
            Kind::Replace => drop(words.splice(here, [self.word.into()])),
            Kind::Insert => words.insert(at, self.word.into()),
            Kind::Copy => drop(words.splice(here, words[there].to_vec())),
            Kind::Swap => words.swap(at, other),
        }
    }
}

/// The word at a place, with all that it opens if it is a `(` that is closed.
fn group(words: &[String], at: usize) -> Range<usize> {
    let mut depth = 0;
    let length = words[at..].iter().position(|word| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        depth <= 0
    });
    at..at + length.unwrap_or(0) + 1
}
