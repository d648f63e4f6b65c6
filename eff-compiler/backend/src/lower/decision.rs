//! Decision trees, which test each part of a value once where they can afford to.
//!
//! A row that does not look at what is tested goes down every branch, so a tree can be exponentially
//! large. One that outgrows its patterns is built again without copying rows: it tries those that
//! make the test, and then the rest.

use std::collections::HashMap;

use base::limits::MATCH_TESTS;
use base::typed::{self, CaseArm, LabelId, Literal, Pattern, PatternKind, Term, VarId};
use indexmap::IndexMap;

use super::Lowerer;
use super::built::{Question, opened};
use super::term::integer;
use crate::error::Refusal;
use crate::ir::*;

/// More integers or strings than this are searched by halves.
const TRIED_IN_TURN: usize = 8;

/// A tree that copies rows may have so many tests for each part of its patterns.
const TESTS_PER_PART: usize = 4;

/// What an arm asks of the subjects.
pub struct Clause<'a> {
    pub patterns: Vec<&'a Pattern>,
    pub guard: Option<&'a Term>,
}

impl<'a> Clause<'a> {
    pub fn of_arm(arm: &'a typed::Arm) -> Self {
        Self { patterns: vec![&arm.pattern], guard: arm.guard.as_deref() }
    }

    pub fn of_case(arm: &'a CaseArm) -> Self {
        Self { patterns: vec![&arm.parameter, &arm.second], guard: arm.guard.as_deref() }
    }
}

/// The size of a tree, and how it may grow.
struct Tally {
    tests: usize,
    /// If rows may be copied, the most tests that are worth it.
    allowance: Option<usize>,
    /// For each arm, how many leaves reach it.
    leaves: Vec<usize>,
    /// The function for each or-pattern that is matched on its own.
    matchers: HashMap<*const Pattern, FnId>,
}

impl Tally {
    fn is_overgrown(&self) -> bool {
        self.allowance.is_some_and(|allowance| self.tests > allowance)
    }
}

pub enum Tree {
    /// An arm, the values of its variables, and what follows if its guard fails.
    Leaf(usize, IndexMap<VarId, Atom>, Box<Tree>),
    Fail,
    After(Code, Box<Tree>),
    Switch(Atom, Vec<(Option<Tag>, Vec<Var>, Tree)>),
    /// The second, wherever the first fails.
    Either(Box<Tree>, Box<Tree>),
}

/// An arm that may still match.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    is_guarded: bool,
    /// What it has left to match. None of these patterns is a wildcard, a variable or a wrapper.
    tests: Vec<(Atom, &'a Pattern)>,
    /// Its or-patterns, which wait for the other tests so as not to multiply them.
    choices: Vec<(Atom, &'a Pattern)>,
    bound: IndexMap<VarId, Atom>,
}

impl<'a> Row<'a> {
    fn new(arm: usize, subjects: &[Atom], clause: &Clause<'a>) -> Self {
        let (tests, choices, bound) = Default::default();
        let mut row = Self { arm, is_guarded: clause.guard.is_some(), tests, choices, bound };
        for (&subject, pattern) in subjects.iter().zip(&clause.patterns) {
            row.require(subject, pattern);
        }
        row
    }

    /// Adds a row for each alternative if one or-pattern is all that is left, and otherwise itself.
    /// A guard runs only once, so its row stays whole.
    fn expand(mut self, rows: &mut Vec<Self>) {
        let (&[(subject, choice)], [], false) =
            (&self.choices[..], &self.tests[..], self.is_guarded)
        else {
            return rows.push(self);
        };
        self.choices.clear();
        for alternative in choice.parts() {
            let mut row = self.clone();
            row.require(subject, alternative);
            row.expand(rows);
        }
    }

    fn test(&self, subject: Atom) -> Option<&'a PatternKind> {
        self.tests.iter().find(|test| test.0 == subject).map(|test| &test.1.kind)
    }

    fn require(&mut self, subject: Atom, pattern: &'a Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(Literal::Unit) => {}
            PatternKind::Var(var) => _ = self.bound.insert(*var, subject),
            PatternKind::Annotated(inner, _) => self.require(subject, inner),
            PatternKind::As(inner, var) => {
                self.bound.insert(*var, subject);
                self.require(subject, inner);
            }
            PatternKind::Or(_) => self.choices.push((subject, pattern)),
            _ => self.tests.push((subject, pattern)),
        }
    }
}

/// The rows that remain once something is known of the subject.
///
/// `refine` says whether a pattern for the subject can still match, and adds what that requires.
fn remaining<'r, 'a: 'r>(
    rows: impl IntoIterator<Item = &'r Row<'a>>,
    subject: Atom,
    refine: &dyn Fn(&mut Row<'a>, &'a Pattern) -> bool,
) -> Vec<Row<'a>> {
    let keep = |row: &Row<'a>| {
        let (these, others): (Vec<_>, _) = row.tests.iter().partition(|test| test.0 == subject);
        let (choices, bound) = (row.choices.clone(), row.bound.clone());
        let mut kept = Row { tests: others, choices, bound, ..*row };
        these.into_iter().all(|(_, pattern)| refine(&mut kept, pattern)).then_some(kept)
    };
    rows.into_iter().filter_map(keep).collect()
}

impl<'a> Lowerer<'a> {
    /// The tree for these arms, and how many of its leaves reach each.
    pub(super) fn decision(
        &mut self,
        subjects: &[Atom],
        arms: &[Clause<'a>],
    ) -> (Tree, Vec<usize>) {
        let rows =
            || arms.iter().enumerate().map(|(arm, it)| Row::new(arm, subjects, it)).collect();
        let parts: usize = arms.iter().flat_map(|arm| &arm.patterns).map(|it| size(it)).sum();
        let allowance = Some(MATCH_TESTS.min(TESTS_PER_PART * parts));
        let leaves = vec![0; arms.len()];
        let mut tally = Tally { tests: 0, allowance, leaves, matchers: HashMap::new() };
        let mut tree = self.decide(rows(), &mut tally);
        if tally.is_overgrown() {
            tally = Tally { tests: 0, allowance: None, leaves: vec![0; arms.len()], ..tally };
            tree = self.decide(rows(), &mut tally);
        }
        (tree, tally.leaves)
    }

    fn decide(&mut self, whole: Vec<Row<'a>>, tally: &mut Tally) -> Tree {
        if whole.is_empty() || self.is_over_a_limit || tally.is_overgrown() {
            return Tree::Fail;
        }
        let mut rows = Vec::with_capacity(whole.len());
        whole.into_iter().for_each(|row| row.expand(&mut rows));
        let Some(&(subject, pattern)) = rows[0].tests.first().or(rows[0].choices.first()) else {
            let Row { arm, is_guarded, bound, .. } = rows.remove(0);
            tally.leaves[arm] += 1;
            tally.tests += usize::from(is_guarded);
            let otherwise = if is_guarded { self.decide(rows, tally) } else { Tree::Fail };
            return Tree::Leaf(arm, bound, otherwise.into());
        };
        let is_copied = |row: &Row| match pattern.kind {
            PatternKind::Tuple(_) | PatternKind::Record(_) => false,
            PatternKind::Or(_) => true,
            _ => row.test(subject).is_none(),
        };
        if tally.allowance.is_none()
            && let Some(before) = rows[1..].iter().position(is_copied)
        {
            let rest = rows.split_off(1 + before);
            return Tree::Either(self.decide(rows, tally).into(), self.decide(rest, tally).into());
        }
        tally.tests += 1;
        if tally.tests > MATCH_TESTS && tally.allowance.is_none() && !pattern.span.in_prelude() {
            self.give_up(Refusal::TooManyTests.at(pattern.span));
        }
        match &pattern.kind {
            PatternKind::Tuple(_) | PatternKind::Record(_) => self.after(|this| {
                let fields = this.unpack(subject);
                let rows = remaining(&rows, subject, &|row, pattern| {
                    if let PatternKind::Tuple(parts) | PatternKind::Record(parts) = &pattern.kind {
                        for (&field, part) in fields.iter().zip(parts) {
                            row.require(field, part);
                        }
                    }
                    true
                });
                this.decide(rows, tally)
            }),
            PatternKind::Or(_) => self.decide_choice(rows, tally),
            PatternKind::Built(..) => self.decide_built(&rows, subject, pattern, tally),
            PatternKind::Label(..) => self.decide_label(&rows, subject, tally),
            PatternKind::Literal(literal) => match median(&rows, subject) {
                Some(median) => self.decide_half(&rows, subject, median, tally),
                None => self.decide_literal(&rows, subject, literal, tally),
            },
            _ => self.decide_literal(&rows, subject, &Literal::Integer(0), tally),
        }
    }

    /// A tree that first runs the code that `decide` adds.
    fn after(&mut self, decide: impl FnOnce(&mut Self) -> Tree) -> Tree {
        let outer = std::mem::take(&mut self.current.code);
        let tree = decide(self);
        Tree::After(std::mem::replace(&mut self.current.code, outer), Box::new(tree))
    }

    /// Makes one test of the first or-pattern of the first row.
    fn decide_choice(&mut self, mut rows: Vec<Row<'a>>, tally: &mut Tally) -> Tree {
        let (subject, choice) = rows[0].choices.remove(0);
        let matcher =
            *tally.matchers.entry(choice).or_insert_with(|| self.matcher(choice, subject.ty()));
        self.after(|this| {
            let ty = this.program.functions[matcher].result;
            let matched = this.bind(ty, Expr::call(matcher, vec![subject]));
            let fields = this.program.field_vars(ty.data(), 1);
            let (mut vars, others) = (Vec::new(), rows[1..].to_vec());
            choice.for_each_var(&mut |var| vars.push(var));
            rows[0].bound.extend(vars.into_iter().zip(atoms(&fields)));
            let (yes, no) = (this.decide(rows, tally), this.decide(others, tally));
            Tree::Switch(matched, vec![(Some(1), fields, yes), (Some(0), Vec::new(), no)])
        })
    }

    fn decide_label(&mut self, rows: &[Row<'a>], subject: Atom, tally: &mut Tally) -> Tree {
        let data = subject.ty().data();
        self.fill(data);
        let (mut labels, mut untested) = (IndexMap::<LabelId, Vec<_>>::new(), Vec::new());
        for (at, row) in rows.iter().enumerate() {
            match row.test(subject) {
                Some(&PatternKind::Label(label, _)) => labels.entry(label).or_default().push(at),
                _ => untested.push(at),
            }
        }
        labels.sort_keys();
        let mut branches = Vec::new();
        for (&label, tested) in labels.iter() {
            let mut places = [&tested[..], &untested].concat();
            places.sort_unstable();
            let rows = places.into_iter().map(|at| &rows[at]);
            let tag = self.source.labels[label].index;
            let fields = self.program.field_vars(data, tag);
            let tree = self.after(|this| {
                let payload = this.payload(label, atoms(&fields));
                let rows = remaining(rows, subject, &|row, pattern| match &pattern.kind {
                    PatternKind::Label(found, inner) if *found == label => {
                        for (payload, inner) in payload.into_iter().zip(inner) {
                            row.require(payload, inner);
                        }
                        true
                    }
                    _ => false,
                });
                this.decide(rows, tally)
            });
            branches.push((Some(tag), fields, tree));
        }
        if labels.len() < self.program.data[data].variants.len() {
            let others = self.decide(remaining(rows, subject, &|_, _| false), tally);
            branches.push((None, Vec::new(), others));
        }
        Tree::Switch(subject, branches)
    }

    /// Tests for one of Rust's constructors. Those of other names differ from it, but for constants.
    fn decide_built(
        &mut self,
        rows: &[Row<'a>],
        subject: Atom,
        first: &'a Pattern,
        tally: &mut Tally,
    ) -> Tree {
        let tested = opened(first).0;
        let is_same = |pattern: &Pattern| matches!(&pattern.kind, PatternKind::Built(other, _) if other.name().text == tested.name().text);
        let may_overlap = |pattern: &Pattern| !matches!(&pattern.kind, PatternKind::Built(other, _) if !other.is_constant() && !tested.is_constant());
        self.after(|this| {
            let matches = this.ask(Question { pattern: first, field: None }, subject);
            let yes = this.after(|this| {
                let tests = rows
                    .iter()
                    .flat_map(|row| &row.tests)
                    .filter(|test| test.0 == subject && is_same(test.1));
                let fields: HashMap<*const Pattern, _> =
                    tests.map(|test| (test.1 as _, this.fields_of(test.1, subject))).collect();
                let rows = remaining(rows, subject, &|row, pattern| {
                    match fields.get(&(pattern as _)) {
                        Some(fields) => {
                            fields.iter().for_each(|&(field, part)| row.require(field, part))
                        }
                        None => row.tests.insert(0, (subject, pattern)),
                    }
                    is_same(pattern) || may_overlap(pattern)
                });
                this.decide(rows, tally)
            });
            let rows = remaining(rows, subject, &|row, pattern| {
                row.tests.insert(0, (subject, pattern));
                !is_same(pattern)
            });
            let no = this.decide(rows, tally);
            Tree::Switch(matches, vec![(Some(1), Vec::new(), yes), (Some(0), Vec::new(), no)])
        })
    }

    fn decide_half(
        &mut self,
        rows: &[Row<'a>],
        subject: Atom,
        median: &Literal,
        tally: &mut Tally,
    ) -> Tree {
        self.after(|this| {
            let constant = this.literal(median, subject.ty());
            let less = this.prim(Ty::BOOL, Prim::Test(Relation::Less), &[subject, constant]);
            let branches = [true, false].map(|is_less| {
                let stays = |row: &&Row| match row.test(subject) {
                    Some(PatternKind::Literal(literal)) => (key(literal) < key(median)) == is_less,
                    _ => true,
                };
                (
                    Some(Tag::from(is_less)),
                    Vec::new(),
                    this.decide(rows.iter().filter(stays).cloned().collect(), tally),
                )
            });
            Tree::Switch(less, branches.into())
        })
    }

    /// Tests for one literal. A `Succ` pattern is decided by testing for zero.
    fn decide_literal(
        &mut self,
        rows: &[Row<'a>],
        subject: Atom,
        literal: &Literal,
        tally: &mut Tally,
    ) -> Tree {
        self.after(|this| {
            let ty = subject.ty();
            let constant = this.literal(literal, ty);
            let equal = this.prim(Ty::BOOL, Prim::Test(Relation::Equal), &[subject, constant]);
            let refine =
                |row: &mut Row<'a>, pattern: &'a Pattern, is_equal: bool, predecessor: Atom| {
                    match &pattern.kind {
                        PatternKind::Literal(other) if other == literal => return is_equal,
                        PatternKind::Literal(_) if is_equal => return false,
                        PatternKind::Literal(Literal::Bool(_)) => {}
                        PatternKind::Succ(_) if *literal == Literal::Integer(0) && is_equal => {
                            return false;
                        }
                        PatternKind::Succ(inner) if *literal == Literal::Integer(0) || is_equal => {
                            row.require(predecessor, inner)
                        }
                        _ => row.tests.insert(0, (subject, pattern)),
                    }
                    true
                };
            let predecessor = match ty {
                Ty::NAT => {
                    this.prim(ty, Prim::Wrapping(Arithmetic::Subtract), &[subject, integer(1, ty)])
                }
                _ => subject,
            };
            let branches = [true, false].map(|is_equal| {
                let rows = remaining(rows, subject, &|row, pattern| {
                    refine(row, pattern, is_equal, predecessor)
                });
                (Some(Tag::from(is_equal)), Vec::new(), this.decide(rows, tally))
            });
            Tree::Switch(equal, branches.into())
        })
    }
}

fn size(pattern: &Pattern) -> usize {
    1 + pattern.parts().iter().map(size).sum::<usize>()
}

/// Orders the integers, or the strings, as the program does.
fn key(literal: &Literal) -> Option<(i128, &str)> {
    match literal {
        Literal::Integer(value) => Some((*value, "")),
        Literal::Char(value) => Some((u32::from(*value).into(), "")),
        Literal::String(text) => Some((0, text)),
        _ => None,
    }
}

/// The middle one of the literals that the subject is tested for, if there are many.
fn median<'a>(rows: &[Row<'a>], subject: Atom) -> Option<&'a Literal> {
    let literals = rows.iter().filter_map(|row| match row.test(subject)? {
        PatternKind::Literal(literal) => Some((key(literal)?, literal)),
        _ => None,
    });
    let mut sorted: IndexMap<_, _> = literals.collect();
    sorted.sort_keys();
    sorted.values().nth(sorted.len() / 2).copied().filter(|_| sorted.len() > TRIED_IN_TURN)
}
