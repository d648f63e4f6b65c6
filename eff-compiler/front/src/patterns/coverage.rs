//! Which rows of a matrix of patterns can match first, and which values none matches.
//!
//! The matrix is split on the constructors of one column at a time, after Maranget's "Warnings for
//! pattern matching". Where a column leaves a constructor out, the rows with a wildcard there are
//! judged under that constructor alone, which saves the usual matrices from exponential time. The
//! alternatives of an or-pattern leave the same rows behind, so such a matrix is searched only once.

use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, Hasher};

use base::limits;
use base::source::Span;
use base::typed::*;
use indexmap::{IndexMap, IndexSet};

use super::example::{Constructor, Example};

pub struct Coverage {
    /// For each row, whether some value reaches it.
    pub reached: Vec<bool>,
    /// A value for each column, which together no row matches.
    pub missed: Option<Vec<Example>>,
    /// What must hold for `missed` to be all.
    pub left_to_rustc: Vec<Obligation>,
}

/// The name in a pattern, and constructors of Rust's that must cover its type.
pub type Obligation = (Span, Vec<base::typed::Constructor>);

/// The coverage of one row or more, unless the fuel runs out. Each comes with whether it has a
/// guard, and so may let through all that it matches.
pub fn of<'a>(
    rows: impl Iterator<Item = (&'a [&'a Pattern], bool)>,
    program: &Program,
    fuel: &mut usize,
) -> Option<Coverage> {
    let row = |(index, (patterns, is_guarded)): (usize, (&[&'a Pattern], bool))| Row {
        index,
        is_guarded,
        judged: true,
        cells: patterns.iter().rev().map(|each| Cell::of(each)).collect(),
    };
    let rows: Vec<_> = rows.enumerate().map(row).collect();
    let mut search = Search {
        program,
        fuel,
        depth: 0,
        reached: vec![false; rows.len()],
        left_to_rustc: Vec::new(),
        searched: None,
    };
    let missed = search.split(rows[0].cells.len(), rows, true);
    let missed = missed.map(|examples| examples.into_iter().rev().collect());
    (*search.fuel > 0).then_some(Coverage {
        reached: search.reached,
        missed,
        left_to_rustc: search.left_to_rustc,
    })
}

#[derive(Clone, Copy)]
enum Cell<'a> {
    Any,
    /// An integer literal, less the `succ`s that have been taken off.
    Integer(i128),
    Pattern(&'a Pattern),
}

impl<'a> Cell<'a> {
    fn of(pattern: &'a Pattern) -> Self {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Literal(Literal::Unit) => {
                Self::Any
            }
            PatternKind::As(inner, _) | PatternKind::Annotated(inner, _) => Self::of(inner),
            PatternKind::Literal(Literal::Integer(number)) => Self::Integer(*number),
            _ => Self::Pattern(pattern),
        }
    }

    fn built(self) -> Option<(&'a base::typed::Constructor, &'a [Pattern])> {
        match self {
            Self::Pattern(Pattern { kind: PatternKind::Built(constructor, parts), .. }) => {
                Some((constructor, parts))
            }
            _ => None,
        }
    }

    fn identity(self) -> (Option<i128>, *const Pattern) {
        match self {
            Self::Any => (None, std::ptr::null()),
            Self::Integer(number) => (Some(number), std::ptr::null()),
            Self::Pattern(pattern) => (None, pattern),
        }
    }

    /// Its constructor and what is under that. `peano` reads a number as `0` or `succ n`.
    fn open(self, peano: bool) -> Option<(Constructor, Vec<Self>)> {
        let pattern = match self {
            Self::Any => return None,
            Self::Integer(n @ 1..) if peano => {
                return Some((Constructor::Succ, vec![Self::Integer(n - 1)]));
            }
            Self::Integer(n) => return Some((Constructor::Integer(n), Vec::new())),
            Self::Pattern(pattern) => pattern,
        };
        let (constructor, parts): (_, &[Pattern]) = match &pattern.kind {
            PatternKind::Literal(Literal::Bool(value)) => (Constructor::Bool(*value), &[]),
            // Adding zero makes one value of `0.0` and `-0.0`.
            PatternKind::Literal(Literal::Float(value)) => {
                (Constructor::Float((value + 0.0).to_bits()), &[])
            }
            PatternKind::Literal(Literal::Char(value)) => (Constructor::Char(*value), &[]),
            PatternKind::Literal(Literal::String(text)) => (Constructor::String(text.clone()), &[]),
            PatternKind::Succ(less) => (Constructor::Succ, std::slice::from_ref(less)),
            PatternKind::Label(label, None) => (Constructor::Label(*label), &[]),
            PatternKind::Label(label, Some(payload)) => {
                (Constructor::Label(*label), std::slice::from_ref(payload))
            }
            PatternKind::Tuple(parts) | PatternKind::Record(parts) => {
                (Constructor::Product(pattern.skeleton), parts)
            }
            _ => return None,
        };
        Some((constructor, parts.iter().rev().map(Self::of).collect()))
    }
}

/// A pattern is the same only as itself.
impl PartialEq for Cell<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Hash for Cell<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

#[derive(Clone, PartialEq, Hash)]
struct Row<'a> {
    index: usize,
    is_guarded: bool,
    /// Whether this branch of the search has to find out if the row is reached.
    judged: bool,
    /// The next column is last.
    cells: Vec<Cell<'a>>,
}

impl Row<'_> {
    fn matches_all(&self) -> bool {
        self.cells.iter().all(|cell| matches!(cell, Cell::Any))
    }

    /// Adds a row for each alternative in its next column.
    fn expand(mut self, rows: &mut Vec<Self>) {
        let Some(&Cell::Pattern(Pattern { kind: PatternKind::Or(alternatives), .. })) =
            self.cells.last()
        else {
            return rows.push(self);
        };
        for alternative in alternatives {
            self.cells.pop();
            self.cells.push(Cell::of(alternative));
            self.clone().expand(rows);
        }
    }
}

struct Search<'s> {
    program: &'s Program,
    fuel: &'s mut usize,
    depth: usize,
    reached: Vec<bool>,
    left_to_rustc: Vec<Obligation>,
    /// From the first or-pattern on, the hash of each matrix in which there was nothing to report.
    searched: Option<HashSet<u64>>,
}

/// The rows that have one constructor in the column, each with what is under it.
struct Branch<'a> {
    arity: usize,
    rows: Vec<Row<'a>>,
}

impl Search<'_> {
    fn pay(&mut self, steps: usize) -> bool {
        *self.fuel =
            if self.depth > limits::TYPE_SIZE { 0 } else { self.fuel.saturating_sub(steps) };
        *self.fuel > 0
    }

    /// Marks the rows that are reached and, if `seek`, finds what they miss, last column first.
    fn split(&mut self, width: usize, mut rows: Vec<Row>, mut seek: bool) -> Option<Vec<Example>> {
        rows.dedup();
        let tried = rows.iter().take_while(|row| row.is_guarded && row.matches_all()).count();
        rows.drain(..tried).for_each(|row| self.reached[row.index] = true);
        if let Some(last) = rows.iter().position(|row| !row.is_guarded && row.matches_all()) {
            rows.truncate(last + 1);
            seek = false;
        }
        while !seek && rows.pop_if(|row| !row.judged || self.reached[row.index]).is_some() {}
        match &rows[..] {
            [] => return seek.then(|| vec![Example::Any; width]),
            [only] if only.matches_all() => self.reached[only.index] = true,
            _ if self.pay(rows.len() * (width + 8)) => {
                let hash = self.searched.as_ref().map(|all| all.hasher().hash_one((&rows, seek)));
                if self.searched.as_ref().zip(hash).is_some_and(|(all, it)| all.contains(&it)) {
                    return None;
                }
                let asked = self.left_to_rustc.len();
                self.depth += 1;
                let missed = self.split_column(width - 1, rows, seek);
                self.depth -= 1;
                if missed.is_none() && self.left_to_rustc.len() == asked {
                    self.searched.iter_mut().for_each(|all| all.extend(hash));
                }
                return missed;
            }
            _ => {}
        }
        None
    }

    /// `width` counts the columns after this one.
    fn split_column(&mut self, width: usize, whole: Vec<Row>, seek: bool) -> Option<Vec<Example>> {
        let (mut rows, count) = (Vec::new(), whole.len());
        whole.into_iter().for_each(|row| row.expand(&mut rows));
        if rows.len() > count {
            self.searched.get_or_insert_default();
        }
        if !self.pay((rows.len() - count) * (width + 8)) {
            return None;
        }
        if let Some((first, _)) = rows.iter().find_map(|row| row.cells[width].built()) {
            self.split_built(width, first.name().span, rows, seek);
            return None;
        }
        let mut patterns = rows.iter().filter_map(|row| match row.cells[width] {
            Cell::Pattern(pattern) => Some(pattern),
            _ => None,
        });
        let first = patterns.next();
        let peano = first.is_some_and(|pattern| matches!(pattern.kind, PatternKind::Succ(_)));
        let (mut branches, mut wildcards) = (IndexMap::new(), Vec::new());
        for mut row in rows {
            let Some((constructor, parts)) = row.cells.pop().and_then(|cell| cell.open(peano))
            else {
                wildcards.push(row);
                continue;
            };
            let branch = branches
                .entry(constructor)
                .or_insert(Branch { arity: parts.len(), rows: Vec::new() });
            row.cells.extend(parts);
            branch.rows.push(row);
        }
        branches.sort_keys();
        let absent = Example::absent(
            &|constructor| branches.contains_key(constructor),
            branches.keys().next(),
            peano,
            first,
            self.program,
        );
        let (complete, mut missed) = (absent.is_none(), None);
        for (constructor, Branch { arity, mut rows }) in branches {
            if !self.pay(wildcards.len() * (width + arity + 8)) {
                return None;
            }
            rows.extend(wildcards.iter().map(|row| Row {
                judged: row.judged && complete,
                cells: [&row.cells[..], &vec![Cell::Any; arity]].concat(),
                ..*row
            }));
            rows.sort_by_key(|row| row.index);
            if let Some(mut examples) =
                self.split(width + arity, rows, seek && complete && missed.is_none())
            {
                let mut parts = examples.split_off(width);
                parts.reverse();
                examples.push(Example::Built(constructor, parts));
                missed = Some(examples);
            }
        }
        let Some(absent) = absent else { return missed };
        let mut examples = self.split(width, wildcards, seek)?;
        examples.push(absent);
        Some(examples)
    }

    /// Only rustc knows all the constructors of a Rust type. Unless the other rows cover everything,
    /// it is asked whether those are all under which nothing is missed.
    fn split_built(&mut self, width: usize, first: Span, rows: Vec<Row>, seek: bool) {
        let (mut branches, mut others) = (IndexMap::<_, Vec<_>>::new(), Vec::new());
        for mut row in rows {
            let cell = row.cells.pop().unwrap_or(Cell::Any);
            match cell.built() {
                Some(built) => branches.entry(&built.0.name().text).or_default().push((built, row)),
                None => {
                    row.is_guarded |= !matches!(cell, Cell::Any);
                    others.push(row);
                }
            }
        }
        let asked = self.left_to_rustc.len();
        let seek = self.split(width, others.clone(), seek).is_some();
        self.left_to_rustc.truncate(asked);
        let mut covered = Vec::new();
        for branch in branches.into_values() {
            let fields = |&(constructor, parts): &(&base::typed::Constructor, &'_ [Pattern])| {
                let names = constructor.field_names().into_iter();
                names.zip(parts.iter().map(|part| part.skeleton)).collect::<Vec<_>>()
            };
            let columns: IndexSet<_> = branch.iter().flat_map(|(built, _)| fields(built)).collect();
            let (constructor, wider) = (branch[0].0.0, width + columns.len());
            if !self.pay((others.len() + branch.len()) * (wider + 8)) {
                return;
            }
            let mut rows: Vec<_> =
                others.iter().map(|row| Row { judged: false, ..row.clone() }).collect();
            rows.iter_mut().for_each(|row| row.cells.resize(wider, Cell::Any));
            for (built, mut row) in branch {
                row.cells.resize(wider, Cell::Any);
                for (field, part) in fields(&built).iter().zip(built.1) {
                    let column = columns.get_index_of(field).expect("each field has a column");
                    row.cells[width + column] = Cell::of(part);
                }
                rows.push(row);
            }
            rows.sort_by_key(|row| row.index);
            if self.split(wider, rows, seek).is_none() {
                covered.push(constructor.clone());
            }
        }
        self.left_to_rustc.extend(seek.then_some((first, covered)));
    }
}
