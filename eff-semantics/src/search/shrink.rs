//! Shrinking a program by cutting its tree.
//!
//! A cut need not keep the program's types, since the checker refuses what has none. So it can go
//! further than a change of the grammar's choices could.

use std::collections::HashSet;

use super::term::{Term, word};

/// Cuts `term` until no cut of it is `wanted`.
pub fn shrink(mut term: Term, mut wanted: impl FnMut(&Term) -> bool) -> Term {
    let mut tried = HashSet::new();
    loop {
        let (before, mut place) = (size(&term), 0);
        while place < term.subterms().count() {
            let is_new = |cut: &Term| is_closed(cut) && tried.insert(cut.to_string());
            let smaller = cuts(&term, place).filter(is_new).find(&mut wanted);
            match smaller {
                Some(smaller) => term = smaller,
                None => place += 1,
            }
        }
        if size(&term) == before {
            return term;
        }
    }
}

/// `()` is smaller than any other term.
fn size(term: &Term) -> usize {
    term.subterms().map(|each| if matches!(each, Term::Form("()", _)) { 1 } else { 2 }).sum()
}

/// The smaller terms that differ from `whole` in its subterm number `place`, smallest first.
fn cuts(whole: &Term, place: usize) -> impl Iterator<Item = Term> {
    let old = whole.subterms().nth(place).expect("the place is in the term");
    let inner = old.subterms().filter(|each| !matches!(each, Term::Binder(_))).cloned();
    let mut all: Vec<_> = inner.chain(inlined(old)).chain(["()", "ignore"].map(word)).collect();
    all.retain(|new| size(new) < size(old) && !matches!(old, Term::Binder(_)));
    all.sort_by_key(size);
    all.into_iter()
        .map(move |new| whole.rewrite(&|each| std::ptr::eq(each, old).then(|| new.clone())))
}

/// The body of a `let`, with the bound term in the place of the variable.
fn inlined(term: &Term) -> Option<Term> {
    let [Term::Binder(bound), value, body] = term.parts() else { return None };
    Some(
        body.rewrite(&|each| matches!(each, Term::Var(var) if var == bound).then(|| value.clone())),
    )
}

fn is_closed(term: &Term) -> bool {
    let is_bound = |var| term.subterms().any(|each| matches!(each, Term::Binder(it) if *it == var));
    term.occurrences().all(is_bound)
}
