//! Types as text, in the syntax of annotations.
//!
//! `'d` is a dirt variable and `'r` a region variable. Hidden parameters, and sets that may be
//! anything, are left out as they may be in an annotation.

mod sets;
mod variables;

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use base::source::{Sources, Span};
use base::typed::{ParamId, Skeleton, SkeletonId, VarId};
use sets::{Holder, Shown, ShownSet};
pub use variables::Types;

use super::graph::Tables;
use super::layout::Layouts;
use super::member::Node;
use super::rules::Typed;
use super::solve::Solution;

/// The type of a top-level variable or term.
#[derive(Clone)]
pub struct Signature {
    /// The variable, or nothing for a term.
    pub var: Option<VarId>,
    /// The variable as a pattern, or `-` for a term.
    pub name: String,
    pub span: Span,
    /// Valid as its annotation, unless it has variables.
    pub ty: String,
}

/// What printing needs of a checked program.
pub struct Solved {
    pub tables: Tables,
    pub typed: Vec<Typed>,
    pub solution: Solution,
    /// If the types are read from inside functions, what those are given is a variable. These are
    /// the exceptions, which an annotation states.
    pub stated: Option<HashSet<Node>>,
}

impl Solved {
    pub fn signatures(
        &self,
        layouts: &Layouts,
        sources: &Sources,
        wanted: &dyn Fn(Option<VarId>) -> bool,
    ) -> Vec<Signature> {
        let program = layouts.declarations.program;
        let declared = program.instances.iter().map(|instance| instance.var);
        let mut in_scope: HashMap<&str, VarId> =
            declared.map(|var| (&*program.vars[var].name, var)).collect();
        let mut signatures = Vec::new();
        for typed @ &Typed { var, span, skeleton, .. } in &self.typed {
            if !span.in_prelude() && wanted(var) {
                let sets = self.sets(layouts, typed);
                let has_variable = sets.iter().flatten().flatten().any(Shown::is_variable);
                let mut printer = Printer {
                    layouts,
                    in_scope: &in_scope,
                    selector: if sources.is_inline(span) { '.' } else { '#' },
                    polymorphic: has_variable || has_parameter(layouts, skeleton),
                    sets: &sets,
                    names: Names::default(),
                };
                let name = var.map_or("-".to_owned(), |var| as_pattern(&program.vars[var].name));
                let ty = printer.dirty(skeleton, Some(0), Level::Arrow, false);
                signatures.push(Signature { name, var, span, ty });
            }
            in_scope.extend(var.map(|var| (&*program.vars[var].name, var)));
        }
        signatures
    }
}

fn has_parameter(layouts: &Layouts, skeleton: SkeletonId) -> bool {
    let has = |part: &SkeletonId| has_parameter(layouts, *part);
    match &layouts.declarations.program.skeletons[skeleton] {
        Skeleton::Ground(_) => false,
        Skeleton::Param(_) => true,
        Skeleton::Tuple(parts) | Skeleton::Named(_, parts) => parts.iter().any(has),
        Skeleton::Function(from, to) | Skeleton::Handler(from, to) => has(from) || has(to),
    }
}

/// How tightly a type must bind to stand without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    /// The right of an arrow, where a handler type would be ambiguous.
    Result,
    Tuple,
    Atom,
}

/// Variables, in the order of their first appearance.
#[derive(Default)]
struct Names {
    types: Vec<ParamId>,
    regions: Vec<usize>,
    dirts: Vec<usize>,
}

struct Printer<'a> {
    layouts: &'a Layouts<'a>,
    in_scope: &'a HashMap<&'a str, VarId>,
    selector: char,
    /// If so, the text need not be an annotation, and may name any instance.
    polymorphic: bool,
    /// One for each slot of the dirty type, unless it is to be left out.
    sets: &'a [Option<ShownSet>],
    names: Names,
}

/// The first slot of a part of the type. An argument that its type never uses has none.
type Offset = Option<usize>;

impl<'a> Printer<'a> {
    fn after(&self, at: Offset, skeleton: SkeletonId) -> Offset {
        Some(at? + self.layouts.generic(skeleton).len())
    }

    fn set_at(&self, at: Offset) -> Option<&'a ShownSet> {
        self.sets[at?].as_ref()
    }

    fn pure(&mut self, skeleton: SkeletonId, mut at: Offset, level: Level) -> String {
        let declarations = &self.layouts.declarations;
        let (text, own) = match &declarations.program.skeletons[skeleton] {
            Skeleton::Ground(ground) => (ground.name().to_owned(), Level::Atom),
            Skeleton::Param(param) => {
                // `'d` is kept for dirt.
                const LETTERS: &[u8] = b"abcefghijklm";
                let index = place(&mut self.names.types, *param);
                (
                    variable(LETTERS[index % LETTERS.len()] as char, index / LETTERS.len()),
                    Level::Atom,
                )
            }
            Skeleton::Tuple(parts) => {
                let mut texts = Vec::new();
                for &part in parts {
                    texts.push(self.pure(part, at, Level::Atom));
                    at = self.after(at, part);
                }
                (texts.join(" * "), Level::Tuple)
            }
            Skeleton::Named(id, arguments) => {
                let end = self.after(at, skeleton).filter(|_| declarations.is_effect(*id));
                let level = if arguments.len() == 1 { Level::Atom } else { Level::Arrow };
                let mut texts = Vec::new();
                // Of an argument that is both read and written, it shows what is read.
                for (&part, copies) in arguments.iter().zip(&declarations.types[*id].copies) {
                    texts.push(self.pure(part, at.filter(|_| !copies.is_empty()), level));
                    at = copies.iter().fold(at, |at, _| self.after(at, part));
                }
                let mut text = match &texts[..] {
                    [] => String::new(),
                    [only] => format!("{only} "),
                    all => format!("({}) ", all.join(", ")),
                };
                text += &declarations.program.types[*id].name;
                if let Some(region) = self.set_at(end.map(|end| end - 1))
                    && !region.is_empty()
                    && (self.is_nameable(region) || region.iter().any(Shown::is_variable))
                {
                    let _ = write!(text, "^{}", self.set(region));
                }
                (text, Level::Atom)
            }
            &Skeleton::Function(from, to) => {
                let parameter = self.pure(from, at, Level::Tuple);
                let result = self.dirty(to, self.after(at, from), Level::Result, true);
                (format!("{parameter} -> {result}"), Level::Result)
            }
            &Skeleton::Handler(from, to) => {
                let ingoing = self.dirty(from, at, Level::Tuple, false);
                let at = self.after(at, from).map(|dirt| dirt + 1);
                (format!("{ingoing} => {}", self.dirty(to, at, Level::Tuple, false)), Level::Arrow)
            }
        };
        if own < level { format!("({text})") } else { text }
    }

    /// A curried function does not show that it is pure until its last argument.
    fn dirty(&mut self, skeleton: SkeletonId, at: Offset, level: Level, is_result: bool) -> String {
        let is_arrow = matches!(
            self.layouts.declarations.program.skeletons[skeleton],
            Skeleton::Function(..) | Skeleton::Handler(..)
        );
        let dirt = self.set_at(self.after(at, skeleton));
        let dirt = dirt.filter(|dirt| !(is_result && is_arrow && dirt.is_empty()));
        let value = self.pure(skeleton, at, if dirt.is_some() { Level::Atom } else { level });
        match dirt {
            None => value,
            Some(dirt) if self.polymorphic || self.is_nameable(dirt) => {
                format!("{value} ! {}", self.set(dirt))
            }
            // No annotation can name these instances, so only the reader is told.
            Some(dirt) if self.selector == '#' => format!("{value} (* ! {} *)", self.set(dirt)),
            Some(dirt) => format!("{value} /* ! {} */", self.set(dirt)),
        }
    }

    fn is_nameable(&self, set: &ShownSet) -> bool {
        let vars = &self.layouts.declarations.program.vars;
        set.iter().all(|member| match *member {
            Shown::Of(Holder::Instance { var: Some(var), .. }, _) => {
                self.in_scope.get(&*vars[var].name) == Some(&var)
            }
            _ => false,
        })
    }

    fn set(&mut self, set: &ShownSet) -> String {
        let mut members: Vec<String> = set.iter().map(|member| self.member(member)).collect();
        let variables = set.iter().filter(|member| matches!(member, Shown::Dirt(..))).count();
        members[set.len() - variables..].sort();
        let mut seen = HashSet::new();
        members.retain(|member| seen.insert(member.clone()));
        match set.first() {
            Some(Shown::Dirt(..) | Shown::Of(Holder::Variable(_), None)) if set.len() == 1 => {
                members.remove(0)
            }
            _ => format!("{{{}}}", members.join(", ")),
        }
    }

    fn member(&mut self, member: &Shown) -> String {
        let program = self.layouts.declarations.program;
        match member {
            Shown::Of(holder, operation) => {
                let instance = match *holder {
                    Holder::Instance { var, .. } => {
                        var.map_or("new", |var| &program.vars[var].name).to_owned()
                    }
                    Holder::Variable(class) => variable('r', place(&mut self.names.regions, class)),
                };
                // `effect Log` declares an instance and an operation, and one name stands for both.
                let operation = operation.map(|operation| &program.operations[operation].name);
                match operation
                    .filter(|&name| *name != instance || !name.starts_with(char::is_uppercase))
                {
                    Some(name) => format!("{instance}{}{name}", self.selector),
                    None => instance,
                }
            }
            Shown::Dirt(class, less) => {
                let name = variable('d', place(&mut self.names.dirts, *class));
                if less.is_empty() { name } else { format!("({name} - {})", self.set(less)) }
            }
        }
    }
}

fn as_pattern(name: &str) -> String {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    match name {
        _ if is_word && name != "mod" => name.to_owned(),
        // Without the spaces, `(*` would open a comment.
        _ if name.contains('*') => format!("( {name} )"),
        _ => format!("({name})"),
    }
}

fn place<T: PartialEq>(seen: &mut Vec<T>, item: T) -> usize {
    seen.iter().position(|each| *each == item).unwrap_or_else(|| {
        seen.push(item);
        seen.len() - 1
    })
}

fn variable(letter: char, index: usize) -> String {
    if index == 0 { format!("'{letter}") } else { format!("'{letter}{}", index + 1) }
}
