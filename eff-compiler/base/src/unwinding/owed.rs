//! A case owes its continuation the clean-up inside it, until it calls that or hands it on.
//!
//! So what it computes before then runs the clean-up if it is left, and a branch that has no use for
//! the continuation starts by running it.

use super::Rewriter;
use super::build::prepend;
use super::walk::{children_mut, mentions};
use crate::typed::{CaseArm, Statement, Term, TermKind, VarId};

/// A place in a case at which the continuation may be lost.
enum Risk<'a> {
    /// The term may be left by an exception or a cancellation.
    Left(&'a mut Term),
    /// From this term on, nothing mentions the continuation.
    Unused(&'a mut Term),
}

pub fn mentions_continuation(arm: &CaseArm) -> bool {
    arm.terms().any(|term| mentions(term, &continuation(arm)))
}

/// Whether the case may end, or be left, with its continuation untouched.
pub fn may_leave(arm: &CaseArm) -> bool {
    !risks(&mut arm.clone()).is_empty()
}

impl Rewriter {
    /// `replying` is the continuation that takes a reply.
    pub(super) fn settle_owed(&mut self, arm: &mut CaseArm, replying: &Term) {
        for risk in risks(arm) {
            match risk {
                Risk::Left(term) => self.delay_into("holding", vec![replying.clone()], term),
                Risk::Unused(term) => {
                    let unit = self.unit();
                    let abandon = self.call("abandon", vec![replying.clone()], unit, term.span);
                    prepend(vec![Statement::Do(abandon)], term);
                }
            }
        }
    }
}

fn continuation(arm: &CaseArm) -> Vec<VarId> {
    let mut vars = Vec::new();
    arm.second.for_each_var(&mut |var| vars.push(var));
    vars
}

fn risks(arm: &mut CaseArm) -> Vec<Risk<'_>> {
    let mut search = Search { continuation: continuation(arm), risks: Vec::new() };
    search.arm(arm.guard.as_deref_mut(), &mut arm.body, true);
    search.risks
}

struct Search<'a> {
    continuation: Vec<VarId>,
    risks: Vec<Risk<'a>>,
}

impl<'a> Search<'a> {
    fn is_used(&self, term: &Term) -> bool {
        mentions(term, &self.continuation)
    }

    /// Looks through a term that runs while the continuation is owed. If `is_last`, nothing after it mentions that.
    fn term(&mut self, term: &'a mut Term, is_last: bool) {
        if !self.is_used(term) {
            if is_last {
                self.risks.push(Risk::Unused(term));
            } else if may_call(term) {
                self.risks.push(Risk::Left(term));
            }
            return;
        }
        match term.kind {
            TermKind::If(..) | TermKind::Match(..) => self.branches(term, is_last),
            // These hand the continuation to code that may run at any time, or any number of times.
            TermKind::Function(_)
            | TermKind::Handler(_)
            | TermKind::With(..)
            | TermKind::While(..)
            | TermKind::For(_)
            | TermKind::New(_) => {}
            _ => {
                let mut children = children_mut(term);
                // A continuation that is called is still owed while its argument is computed.
                if let [Term { kind: TermKind::Var(var, _), .. }, _, ..] = &children[..]
                    && self.continuation.contains(var)
                {
                    return self.term(children.swap_remove(1), false);
                }
                self.in_order(children, is_last);
            }
        }
    }

    fn in_order(&mut self, mut terms: Vec<&'a mut Term>, is_last: bool) {
        let Some(first) = terms.iter().position(|term| self.is_used(term)) else { return };
        let is_last = is_last && !terms.drain(first + 1..).any(|later| self.is_used(later));
        for (place, term) in terms.into_iter().enumerate().take(first + 1) {
            self.term(term, is_last && place == first);
        }
    }

    fn branches(&mut self, term: &'a mut Term, is_last: bool) {
        let (subject, arms): (_, Vec<_>) = match &mut term.kind {
            TermKind::If(test, yes, no) => (test, vec![(None, &mut **yes), (None, no)]),
            TermKind::Match(subject, arms) => (
                subject,
                arms.iter_mut().map(|it| (it.guard.as_deref_mut(), &mut it.body)).collect(),
            ),
            _ => unreachable!("the caller has matched it"),
        };
        let is_touched = self.is_used(subject);
        self.term(subject, false);
        if !is_touched {
            for (guard, body) in arms {
                if !self.arm(guard, body, is_last) {
                    break;
                }
            }
        }
    }

    /// Says whether the continuation is still owed if the guard fails.
    fn arm(&mut self, guard: Option<&'a mut Term>, body: &'a mut Term, is_last: bool) -> bool {
        let is_owed = !guard.as_ref().is_some_and(|guard| self.is_used(guard));
        if let Some(guard) = guard {
            self.term(guard, false);
        }
        if is_owed {
            self.term(body, is_last);
        }
        is_owed
    }
}

/// Whether evaluating the term may call an operation.
fn may_call(term: &Term) -> bool {
    if term.is_value() {
        return false;
    }
    let mut may = matches!(term.kind, TermKind::Apply(..) | TermKind::With(..));
    term.for_each_child(&mut |child| may = may || may_call(child));
    may
}
