//! The text of a generated program, as a tree that can be shrunk.

use std::collections::HashSet;
use std::fmt;

/// A variable. No two binders of a program have the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub id: usize,
    /// The letter that its name starts with.
    pub stem: char,
}

#[derive(Clone, Debug)]
pub enum Term {
    Binder(Var),
    Var(Var),
    /// Text with a hole for each part. The hole `$` takes an atom, and `%` takes any term.
    Form(&'static str, Vec<Term>),
}

const HOLES: [char; 2] = ['$', '%'];

pub fn form<const N: usize>(text: &'static str, parts: [Term; N]) -> Term {
    assert_eq!(text.matches(HOLES).count(), N, "{text}");
    Term::Form(text, parts.into())
}

pub fn word(text: &'static str) -> Term {
    form(text, [])
}

impl Term {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Form(_, parts) => parts,
            Self::Binder(_) | Self::Var(_) => &[],
        }
    }

    /// This term and all that it contains, each before its parts.
    pub fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    /// The variable of each occurrence, binders apart.
    pub fn occurrences(&self) -> impl Iterator<Item = Var> {
        self.subterms().filter_map(|term| if let Self::Var(var) = term { Some(*var) } else { None })
    }

    /// A copy in which each subterm that `replace` has an answer for is replaced.
    pub fn rewrite(&self, replace: &impl Fn(&Self) -> Option<Self>) -> Self {
        replace(self).unwrap_or_else(|| match self {
            Self::Form(text, parts) => {
                Self::Form(text, parts.iter().map(|part| part.rewrite(replace)).collect())
            }
            Self::Binder(_) | Self::Var(_) => self.clone(),
        })
    }

    fn is_atom(&self) -> bool {
        let Self::Form(text, _) = self else { return true };
        !text.contains(' ') || text.starts_with(['(', '[', '{'])
    }

    /// Whether it would swallow a `;` or a case that follows it.
    fn is_open(&self) -> bool {
        matches!(self, Self::Form(text, _) if text.ends_with('%'))
    }
}

/// Variables are numbered in the order of the text, and an unused one is `_`.
impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer { used: self.occurrences().collect(), named: Vec::new(), out }.term(self)
    }
}

struct Printer<'o, 'f> {
    used: HashSet<Var>,
    named: Vec<Var>,
    out: &'o mut fmt::Formatter<'f>,
}

impl Printer<'_, '_> {
    fn term(&mut self, term: &Term) -> fmt::Result {
        match term {
            Term::Binder(var) if !self.used.contains(var) => self.out.write_str("_"),
            Term::Binder(var) | Term::Var(var) => self.name(*var),
            Term::Form(text, parts) => self.form(text, parts),
        }
    }

    fn name(&mut self, var: Var) -> fmt::Result {
        let index = self.named.iter().position(|named| *named == var).unwrap_or_else(|| {
            self.named.push(var);
            self.named.len() - 1
        });
        write!(self.out, "{}{}", var.stem, index + 1)
    }

    fn form(&mut self, text: &str, parts: &[Term]) -> fmt::Result {
        const CLOSERS: [&str; 6] = [" in ", " with ", " done", ")", "}", ";;"];
        let mut pieces = text.split(HOLES);
        self.out.write_str(pieces.next().unwrap_or_default())?;
        for ((hole, part), after) in text.matches(HOLES).zip(parts).zip(pieces) {
            let is_closed = after.is_empty() || CLOSERS.iter().any(|end| after.starts_with(end));
            let is_bare = if hole == "$" { part.is_atom() } else { is_closed || !part.is_open() };
            let (open, close) = if is_bare { ("", "") } else { ("(", ")") };
            self.out.write_str(open)?;
            self.term(part)?;
            write!(self.out, "{close}{after}")?;
        }
        Ok(())
    }
}
