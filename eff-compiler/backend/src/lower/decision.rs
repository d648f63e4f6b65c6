//! Decision trees, which test each part of a value at most once.

use base::limits::MATCH_TESTS;
use base::typed::{LabelId, Literal, Pattern, PatternKind, VarId};
use indexmap::IndexMap;

use super::Lowerer;
use super::term::integer;
use crate::error::Refusal;
use crate::ir::*;

/// More integers or strings than this are searched by halves.
const TRIED_IN_TURN: usize = 8;

/// The size of a tree.
pub struct Tally {
    tests: usize,
    /// For each arm, how many leaves reach it.
    pub leaves: Vec<usize>,
}

impl Tally {
    pub fn new(arms: usize) -> Self {
        Self { tests: 0, leaves: vec![0; arms] }
    }
}

pub enum Tree {
    /// An arm, and the values of its variables.
    Leaf(usize, IndexMap<VarId, Atom>),
    Fail,
    After(Code, Box<Tree>),
    Switch(Atom, Vec<(Option<Tag>, Vec<Var>, Tree)>),
}

/// An arm that may still match.
#[derive(Clone)]
pub struct Row<'a> {
    arm: usize,
    /// What it has left to match. None of these patterns is a wildcard, a variable or a wrapper.
    tests: Vec<(Atom, &'a Pattern)>,
    bound: IndexMap<VarId, Atom>,
}

impl<'a> Row<'a> {
    pub fn new(arm: usize, subjects: &[Atom], patterns: &[&'a Pattern]) -> Self {
        let mut row = Self { arm, tests: Vec::new(), bound: IndexMap::new() };
        for (&subject, pattern) in subjects.iter().zip(patterns) {
            row.require(subject, pattern);
        }
        row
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
        let mut kept = Row { arm: row.arm, tests: others, bound: row.bound.clone() };
        these.into_iter().all(|(_, pattern)| refine(&mut kept, pattern)).then_some(kept)
    };
    rows.into_iter().filter_map(keep).collect()
}

impl<'a> Lowerer<'a> {
    pub(super) fn decide(&mut self, mut rows: Vec<Row<'a>>, tally: &mut Tally) -> Tree {
        let Some(first) = rows.first().filter(|_| !self.is_over_a_limit) else {
            return Tree::Fail;
        };
        let Some(&(subject, pattern)) = first.tests.first() else {
            tally.leaves[first.arm] += 1;
            return Tree::Leaf(first.arm, rows.swap_remove(0).bound);
        };
        tally.tests += 1;
        if tally.tests > MATCH_TESTS && !pattern.span.in_prelude() {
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

    fn decide_label(&mut self, rows: &[Row<'a>], subject: Atom, tally: &mut Tally) -> Tree {
        let data = subject.ty().data();
        self.fill(data);
        let (mut labels, mut untested) = (IndexMap::<LabelId, Vec<_>>::new(), Vec::new());
        for row in rows {
            match row.test(subject) {
                Some(&PatternKind::Label(label, _)) => labels.entry(label).or_default().push(row),
                _ => untested.push(row),
            }
        }
        labels.sort_keys();
        let mut branches = Vec::new();
        for (&label, tested) in labels.iter() {
            let mut rows = [&tested[..], &untested].concat();
            rows.sort_by_key(|row| row.arm);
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

/// Orders the integers, or the strings, as the program does.
fn key(literal: &Literal) -> Option<(i128, &str)> {
    match literal {
        Literal::Integer(value) => Some((*value, "")),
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
