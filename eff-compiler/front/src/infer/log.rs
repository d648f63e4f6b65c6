//! The errors of a program, gathered a phrase at a time so that one mistake gives one error.

use std::collections::HashSet;
use std::mem::take;

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::typed::TypeId;

use super::error::{Hint, TypeError};
use super::store::NodeId;
use crate::resolve::tree::Faults;
use crate::syntax::error::blame_layout;

/// An error that the terms around it may still explain or withdraw.
pub struct Pending {
    pub span: Span,
    pub error: TypeError,
    pub hint: Option<Hint>,
    /// For a mismatch, the type that is expected.
    pub expected: Option<NodeId>,
}

#[derive(Default)]
pub struct Log {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// The type in which each member was looked for, the last being the one that counts.
    pub owners: Vec<(Span, TypeId)>,
    /// Whether any phrase so far is set aside.
    pub has_gaps: bool,
    /// The current phrase's errors in types.
    pub pending: Vec<Pending>,
    /// Its errors in names.
    names: Vec<Diagnostic>,
    /// How many of its terms have gone wrong without an error of their own.
    silent: usize,
    /// Whether it is to be set aside, even if none of its terms has gone wrong.
    is_tainted: bool,
    is_misread: bool,
    /// The messages about unknown members so far.
    unknown: HashSet<String>,
}

impl Log {
    pub fn start_phrase(&mut self, faults: &Faults) {
        (self.is_tainted, self.is_misread) = (faults.any, faults.is_misread);
        self.names = faults.errors.clone();
    }

    /// Says whether the phrase is sound. `outdented` is a line in it that looks like another.
    pub fn end_phrase(&mut self, outdented: Option<Span>) -> bool {
        let is_sound = !take(&mut self.is_tainted) && self.faults() == 0;
        let types = self.pending.drain(..).map(|each| each.error.at(each.span, each.hint));
        let (names, types): (_, Vec<_>) = (take(&mut self.names), types.collect());
        match outdented {
            Some(line) => {
                let firsts = [names, types].into_iter().filter_map(|all| all.into_iter().next());
                let first = firsts.min_by_key(|error| error.span.start);
                self.errors.extend(first.map(|error| blame_layout(error, line, None)));
            }
            None => self.errors.extend(names.into_iter().chain(types)),
        }
        (self.silent, self.is_misread) = (0, false);
        self.has_gaps |= !is_sound;
        is_sound
    }

    /// Whether another error would be reported, and so is worth wording.
    pub fn has_room(&self) -> bool {
        !self.is_misread && self.errors.len() + self.pending.len() < limits::ERRORS
    }

    pub fn push(&mut self, pending: Pending) {
        if self.has_room() { self.pending.push(pending) } else { self.fail() }
    }

    /// Reports a member that means nothing, once for each name.
    pub fn unknown(&mut self, error: Diagnostic) {
        self.fail();
        if self.has_room() && self.unknown.insert(error.message.clone()) {
            self.names.push(error);
        }
    }

    /// Counts a term that is wrong for a reason that is given elsewhere.
    pub fn fail(&mut self) {
        self.silent += 1;
    }

    /// Has the phrase set aside, because it needs one that is.
    pub fn taint(&mut self) {
        self.is_tainted = true;
    }

    /// A count that grows with each fault in the phrase, whether that is reported or not.
    pub fn faults(&self) -> usize {
        self.pending.len() + self.silent
    }

    /// The one error since the first `since`, if it is about just this place.
    pub fn only_error_at(&mut self, since: usize, span: Span) -> Option<&mut Pending> {
        match &mut self.pending[since..] {
            [only] if only.span == span => Some(only),
            _ => None,
        }
    }

    /// For parts that must all have the type `shared`, whose errors start at `first`. If several
    /// differ from it in the same way, it is `shared` that is wrong, and one error is enough.
    pub fn merge_disputes(&mut self, shared: NodeId, first: usize) {
        for later in self.pending.split_off(first) {
            let is_like = |earlier: &Pending| {
                [earlier.expected, later.expected] == [Some(shared); 2]
                    && earlier.error == later.error
            };
            if !self.pending[first..].iter().any(is_like) {
                self.pending.push(later);
            }
        }
    }
}
