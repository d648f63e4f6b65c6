//! Going on after an error, so that one build shows all that are independent.
//!
//! A phrase with an error is set aside. Each variable that it defines is assumed to have every type
//! and no dirt, so no use of it is wrong. A phrase that needs one of its declarations is set aside
//! too, in silence. Inference is run again on what is left, which gives the effect system a tree
//! without holes.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{Sources, Span};
use base::typed::Program;

use super::Infer;
use super::store::Ty;
use crate::syntax::archive::Imported;
use crate::syntax::ast::{Phrase, PhraseKind};
use crate::syntax::remains::Remains;

/// One finds the errors, one what needs their declarations, and one gives the tree.
const ROUNDS: usize = 3;

pub struct Inferred {
    /// The phrases that are not set aside, if inference got to the end of those.
    pub program: Option<Program>,
    pub errors: Vec<Diagnostic>,
    /// Whether it holds every phrase.
    pub is_whole: bool,
}

/// What a round knows of the phrases that are set aside.
#[derive(Default)]
pub struct Gaps<'a> {
    /// Names that mean nothing for certain, even if the prelude has them.
    lost: Set<&'a str>,
    /// Names that are no error if they are unknown.
    excused: Set<&'a str>,
    /// How many declarations so far lack their names. Each excuses the next unknown name.
    nameless: usize,
    /// The names that those have excused.
    taken_for_nameless: Vec<String>,
    pub any: bool,
    /// Places where a phrase went wrong, perhaps without an error of its own.
    silent: Vec<Span>,
}

/// Sets aside the phrases that have errors, and infers the rest.
///
/// Each of `imports` comes after those it uses, and `uses` indexes those that the program names.
pub fn infer(
    mut phrases: Vec<Phrase>,
    imports: (&[Imported], &[usize]),
    sources: &Sources,
) -> Inferred {
    let mut errors = Vec::new();
    for _ in 0..ROUNDS {
        let mut round = Infer::new(sources, Gaps::new(&phrases));
        if let Some(program) = round.program(&phrases, imports) {
            return Inferred { program: Some(program), errors, is_whole: !round.gaps.any };
        }
        let mut faults = round.errors.mapped(|error| error.span);
        faults.append(&mut round.gaps.silent);
        errors.append(&mut round.errors);
        if errors.len() >= limits::ERRORS || !round.store.can_afford(ROUNDS) {
            break;
        }
        faults.order_by(|&fault| fault);
        for phrase in &mut phrases {
            let start = Span { end: phrase.span.start, ..phrase.span };
            let next = faults.get(faults.partition_point(|&fault| fault < start));
            if next.is_some_and(|next| next.source == start.source && next.start < phrase.span.end)
            {
                phrase.kind = PhraseKind::Broken(Remains::of_phrase(&phrase.kind));
            }
        }
    }
    Inferred { program: None, errors, is_whole: false }
}

impl<'a> Gaps<'a> {
    fn new(phrases: &'a [Phrase]) -> Self {
        let mut gaps = Self::default();
        for phrase in phrases {
            let PhraseKind::Broken(remains) = &phrase.kind else { continue };
            gaps.any = true;
            for name in &remains.declared {
                gaps.lost.insert(name);
                gaps.excused.insert(name);
            }
            for name in &remains.mentioned {
                gaps.excused.insert(name);
            }
        }
        gaps
    }

    pub fn has_lost(&self, name: &str) -> bool {
        self.lost.contains(name)
    }

    pub fn excuses(&mut self, name: &str) -> bool {
        if self.excused.contains(name) || self.taken_for_nameless.iter().any(|each| each == name) {
            return true;
        }
        let is_wanted = self.taken_for_nameless.len() < self.nameless;
        if is_wanted {
            self.taken_for_nameless.push(name.into());
        }
        is_wanted
    }

    /// Has the phrase around this place set aside, even if nothing is reported there.
    pub fn fail(&mut self, span: Span) {
        self.silent.push(span);
    }

    pub fn has_failed(&self) -> bool {
        !self.silent.is_empty()
    }
}

impl<'a> Infer<'a> {
    /// Gives each variable of a phrase that is set aside the type `'a`.
    pub(super) fn assume(&mut self, remains: &'a Remains, span: Span) {
        self.gaps.nameless += usize::from(remains.lacks_name);
        for name in &remains.variables {
            self.assume_variable(name, span);
        }
    }

    pub(super) fn assume_variable(&mut self, name: &'a str, span: Span) {
        self.store.level += 1;
        let ty = self.store.fresh();
        self.store.level -= 1;
        let var = self.new_var(name, span, ty);
        self.schemes[var] = self.store.generalise(&[ty], false);
        self.program.assumed.insert(var);
        self.scope.bind(name, var);
    }

    /// A count that grows with each fault, whether that is reported or not.
    pub(super) fn faults(&self) -> usize {
        self.errors.len() + self.gaps.silent.len()
    }

    /// For parts that must all have the type `shared`, whose errors start at `first`. If several
    /// differ from it in the same way, it is `shared` that is wrong, and one error is enough.
    pub(super) fn merge_disputes(&mut self, shared: Ty, first: usize) {
        let mut at = first;
        while let Some(error) = self.errors.get(at) {
            let disputes = |error: &Diagnostic| self.disputed.contains(&(error.span, shared));
            let is_like = |other| disputes(other) && other.message == error.message;
            if disputes(error) && self.errors[first..at].iter().any(is_like) {
                self.errors.remove(at);
            } else {
                at += 1;
            }
        }
    }

    /// Says no more of the current phrase, which needs something that is set aside.
    pub(super) fn give_up(&mut self, span: Span) {
        self.gaps.fail(span);
        self.misread = true;
    }
}
